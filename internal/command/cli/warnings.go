package cli

import (
	"errors"
	"fmt"
	"slices"

	"gsort/internal/keys/locale"
	"gsort/order"
)

const numbers = order.Numeric | order.Human | order.General

// debugWarnings returns what --debug says about the options.
func (c *command) debugWarnings() (warnings []string) {
	if errors.Is(c.localeErr, locale.ErrNotInstalled) {
		warnings = append(warnings, c.localeErr.Error())
	}
	rules := "simple byte comparison"
	if name := c.locale.Names.Collate; name != "" {
		rules = c.spec.Style.Quote(name) + " sorting rules"
	}
	warnings = append(warnings, "text ordering performed using "+rules)
	if _, hasOwnKeys := c.sortOptions(); hasOwnKeys { // the rest is about keys in sort's form
		return warnings
	}

	text, _ := c.sortOptions()
	var used, spanning order.Flags
	for i, key := range text.ResolvedKeys() {
		used |= key.Flags
		if len(text.Keys) == 0 {
			break
		}
		warnings = append(warnings, c.keyWarnings(i, key)...)
		if key.Flags&numbers != 0 && (key.End.Field == 0 || key.End.Field > key.Start.Field) {
			spanning |= key.Flags
			warnings = append(warnings, fmt.Sprintf("key %d is numeric and spans multiple fields", i+1))
		}
	}
	return slices.Concat(warnings, c.numberWarnings(used, spanning), c.unusedWarnings())
}

func (c *command) keyWarnings(index int, key order.Key) (warnings []string) {
	if slices.Contains(c.obsolete, index-len(c.spec.By.Per)) {
		old := fmt.Sprintf("+%d", key.Start.Field-1)
		modern := fmt.Sprintf("-k %d", key.Start.Field)
		if key.End.Field != 0 {
			old += fmt.Sprintf(" -%d", key.End.Field)
			modern += fmt.Sprintf(",%d", key.End.Field)
		}
		warnings = append(warnings, fmt.Sprintf("obsolescent key %s used; consider %s instead", c.spec.Style.Quote(old), c.spec.Style.Quote(modern)))
	}
	skipsItself := key.Flags&(numbers|order.Month) != 0
	switch {
	case key.End.Field != 0 && key.End.Field < key.Start.Field:
		return append(warnings, fmt.Sprintf("key %d has zero width and will be ignored", index+1))
	case c.spec.By.Separator != "" || key.End.Field == 1 && key.End.Char != 0:
	case key.Flags&order.Blanks == 0 && (!skipsItself || key.Start.Char > 1), key.Flags&order.EndBlanks == 0 && key.End.Char != 0:
		return append(warnings, fmt.Sprintf("leading blanks are significant in key %d; consider also specifying 'b'", index+1))
	}
	return warnings
}

func (c *command) numberWarnings(used, spanning order.Flags) (warnings []string) {
	separator, l, explained := -1, c.locale, false
	if c.spec.By.Separator != "" {
		separator = int(c.spec.By.Separator[0])
	}
	// With no -t, blanks separate.
	separates := func(b int) bool { return b >= 0 && (b == separator || separator < 0 && l.Blank[b]) }
	treated := func(b int, as string) {
		warnings = append(warnings, fmt.Sprintf("field separator %s is treated as a %s in numbers", c.spec.Style.Quote(string([]byte{byte(b)})), as))
	}
	if spanning&(order.Numeric|order.Human) != 0 && separates(l.Thousands) {
		treated(l.Thousands, "group separator")
		explained = true
	}
	switch {
	case spanning&numbers == 0:
	case separates(int(l.Decimal)):
		treated(int(l.Decimal), "decimal point")
		explained = true
	case separator == '-':
		treated('-', "minus sign")
	case separator == '+' && spanning&order.General != 0:
		treated('+', "plus sign")
	}
	if used&numbers != 0 && !explained {
		note := "note "
		if separator == int(l.Decimal) {
			note = ""
		}
		warnings = append(warnings, note+"numbers use "+c.spec.Style.Quote(string([]byte{l.Decimal}))+" as a decimal point in this locale")
	}
	if used&(order.Numeric|order.Human) != 0 && l.WideThousands {
		warnings = append(warnings, "the multi-byte number group separator in this locale is not supported")
	}
	return warnings
}

// unusedWarnings names the global options that no key has.
func (c *command) unusedWarnings() (warnings []string) {
	text, _ := c.sortOptions()
	effective := func(f order.Flags) order.Flags {
		if f&order.Dictionary != 0 {
			return f &^ order.Printable
		}
		return f
	}
	keys, unused := text.ResolvedKeys(), effective(text.Flags)
	if unused&order.Blanks != 0 {
		unused |= order.EndBlanks
	}
	for _, key := range keys {
		unused &^= effective(key.Flags)
	}
	if len(keys) == 0 {
		return nil
	}
	lastResort := unused&order.Reverse != 0 && !text.Stable && !text.Unique
	if lastResort {
		unused &^= order.Reverse
	}
	if unused != 0 {
		letters := unused.String()
		if len(letters) == 1 {
			warnings = append(warnings, "option '-"+letters+"' is ignored")
		} else {
			warnings = append(warnings, "options '-"+letters+"' are ignored")
		}
	}
	if lastResort {
		warnings = append(warnings, "option '-r' only applies to last-resort comparison")
	}
	return warnings
}
