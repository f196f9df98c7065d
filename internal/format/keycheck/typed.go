package keycheck

import (
	"math/bits"
	"sync/atomic"

	"gsort/internal/base/diag"
	"gsort/internal/keys/jsonline"
	"gsort/internal/keys/value"
	"gsort/order"
)

// A typedKey checks the values of one key. What it checks, and the words of its messages, come from the key's type.
type typedKey struct {
	// index is the key's place among the order's keys.
	index   int
	keyType *value.Type
	field   func(record []byte) []byte
	// unquoteJSON is nil unless the fields are JSON values.
	unquoteJSON func(quoted []byte) []byte
	syntax      value.Syntax
	reader      *value.FieldReader

	// sampled is set once settle has seen a sample.
	sampled bool
	// sampleTraits has the traits of the values that settle looked at.
	sampleTraits value.Traits
	// witness is the value that settled the type's Choice, or nil.
	witness []byte
	// markAssumed is set if the sample had only numbers such as 1,200, all with the same mark. Such numbers are
	// in the same order under both readings, so the sort can go on until a number of another form comes.
	markAssumed bool
	// pointGuessed is set if the sample showed no decimal mark, and the point was taken because commas separate the fields.
	pointGuessed bool

	// forms has, for each of the type's Conflicts, the trait that the column showed first.
	forms sharedTraits
	// passed has the traits of the values that have passed. A value with no other traits needs no further check.
	passed sharedTraits
}

// sharedTraits is a set of traits that several threads add to.
type sharedTraits struct{ bits atomic.Uint32 }

func (s *sharedTraits) get() value.Traits { return value.Traits(s.bits.Load()) }

// add adds traits to the set, and returns the set as it was before.
func (s *sharedTraits) add(t value.Traits) value.Traits { return value.Traits(s.bits.Or(uint32(t))) }

// addUnlessMixed adds traits to the set, unless the set would then have several of the exclusive traits.
func (s *sharedTraits) addUnlessMixed(t, exclusive value.Traits) (added bool) {
	for {
		before := s.bits.Load()
		after := before | uint32(t&exclusive)
		if bits.OnesCount32(after&uint32(exclusive)) > 1 {
			return false
		}
		if after == before || s.bits.CompareAndSwap(before, after) {
			return true
		}
	}
}

// newTypedKey requires a key that order.New has accepted. A nil field stands for the whole record.
func newTypedKey(index int, key order.Key, field func(record []byte) []byte) *typedKey {
	k := &typedKey{index: index, keyType: value.TypeOf(key.Reading.Type), field: field}
	if field == nil {
		k.field = func(record []byte) []byte { return record }
	}
	if key.Path != "" {
		k.unquoteJSON = jsonline.Unquote
	}
	k.setSyntax(value.Syntax(key.Reading))
	return k
}

func (k *typedKey) setSyntax(s value.Syntax) {
	k.syntax = s
	k.reader, _ = s.FieldReader(k.unquoteJSON) // order.New has checked the options
}

// settle takes the reading that the syntax leaves open from the first value that shows a reading.
func (k *typedKey) settle(records [][]byte, commaSeparated bool) {
	k.sampled = true
	s := k.syntax
	s.TimeZone = value.PinZone(s.TimeZone)
	var seen value.Traits
	for _, record := range records {
		field := k.field(record)
		traits, _ := k.reader.Check(field)
		if traits&^seen != 0 {
			k.conflictOf(traits) // the first form is the column's, whichever thread inspects first
		}
		seen |= traits
		if traits&value.ShowsChoice != 0 && s.IsOpen() {
			text, _ := k.reader.Open(field)
			k.witness = append(k.witness, text...)
			s = s.SettledBy(traits)
			break
		}
	}
	k.sampleTraits = seen
	switch {
	case !s.IsOpen() || !k.keyType.TakesDecimal:
	case commaSeparated: // where the comma is the decimal mark, programs separate fields with semicolons
		s.Decimal = '.'
		k.pointGuessed = true
	case seen&value.Unscaled == 0:
		s.Decimal = onlyMark(seen)
		k.markAssumed = s.Decimal != 0
	}
	k.setSyntax(s)
}

// onlyMark returns the mark that all ambiguous numbers have, or 0 if there are none or they differ.
func onlyMark(traits value.Traits) byte {
	switch traits & (value.HasPoint | value.HasComma) {
	case value.HasPoint:
		return '.'
	case value.HasComma:
		return ','
	}
	return 0
}

// conflictOf notes the form of a value, and returns the Conflict between that form and the column's, or nil.
func (k *typedKey) conflictOf(traits value.Traits) *value.Conflict {
	for i := range k.keyType.Conflicts {
		if conflict := &k.keyType.Conflicts[i]; !k.forms.addUnlessMixed(traits, conflict.Traits) {
			return conflict
		}
	}
	return nil
}

// longestShown is the most bytes of a value in a message, which keeps the message to a line or two.
const longestShown = 80

func quoted(text []byte) diag.Text {
	if len(text) > longestShown {
		return diag.Textf("%s (of %d bytes)", diag.Quote(string(text[:longestShown])), len(text))
	}
	return diag.Quote(string(text))
}

// fault returns why a value stops the sort, or nil. column is called only to word an error, as it takes time.
func (k *typedKey) fault(text []byte, traits value.Traits, readable, badLast bool, column func() value.Column) error {
	choice := k.keyType.Choice
	switch {
	case k.markAssumed && k.breaksAssumption(traits):
		return diag.Errorf("%s comes after numbers such as 1%c200, which %s; %s", quoted(text), k.syntax.Decimal, choice.Open, choice.Advice(column()))
	case readable:
		if conflict := k.conflictOf(traits); conflict != nil {
			return diag.Errorf("%s %s", quoted(text), conflict.Message)
		}
		return nil
	case traits&value.Ambiguous != 0 && !k.sampled:
		return diag.Errorf("%s %s, and the key's Reading does not say which; %s", quoted(text), choice.Open, choice.Field)
	case traits&value.Ambiguous != 0:
		return diag.Errorf("%s %s, and no %s in the first megabyte tells; %s", quoted(text), choice.Open, choice.Witness, choice.Advice(column()))
	case traits&value.ShowsChoice != 0 && k.witness != nil:
		return diag.Errorf("%s %s %s; to take one form alone, use %s and --bad-keys=last", quoted(text), choice.Contradicts, quoted(k.witness), choice.Option)
	case traits&value.ShowsChoice != 0 && k.pointGuessed:
		return diag.Errorf("%s has a decimal comma, but no number in the first megabyte has, so the point was taken; if all have the comma, use --decimal=,", quoted(text))
	case badLast:
		return nil
	case traits&value.ShowsChoice != 0 && !k.sampled:
		return diag.Errorf("%s %s the key's Reading says", quoted(text), choice.Contradicts)
	}
	return diag.Errorf("%s %s; %s", quoted(text), k.syntax.Explain(text, traits, column()), useBadKeys)
}

// breaksAssumption reports whether a number's place depends on the decimal mark that settle assumed.
func (k *typedKey) breaksAssumption(traits value.Traits) bool {
	if k.syntax.Decimal == '.' {
		return traits&(value.Unscaled|value.ShowsComma|value.HasComma) != 0
	}
	return traits&(value.Unscaled|value.ShowsPoint|value.HasPoint) != 0
}

// pass notes the traits of a value that has no fault. It returns the guesses that the value is the first to rest on.
func (k *typedKey) pass(text []byte, traits value.Traits) (guesses []diag.Text) {
	before := k.passed.add(traits)
	after := before | traits
	for _, guess := range k.keyType.Guesses {
		if guess.Matters(before) || !guess.Matters(after) || k.sampleTraits&guess.Unless != 0 {
			continue
		}
		message := guess.Message
		if guess.Advice != nil {
			message += "; " + guess.Advice(text)
		}
		guesses = append(guesses, diag.Textf("%s %s", quoted(text), message))
	}
	if k.pointGuessed && !k.orderRestsOnMark(before) && k.orderRestsOnMark(after) {
		guesses = append(guesses, diag.Textf("%s is read with the point as the decimal separator, as commas separate the fields "+
			"and no number shows otherwise; --decimal=. or --decimal=, states it", quoted(text)))
	}
	return guesses
}

// orderRestsOnMark reports whether numbers with these traits could be in another order under the other decimal mark.
func (k *typedKey) orderRestsOnMark(passed value.Traits) bool {
	seen := passed | k.sampleTraits
	hasSeveralForms := seen&value.Unscaled != 0 || onlyMark(seen) == 0
	return passed&value.Ambiguous != 0 && hasSeveralForms && seen&value.ShowsPoint == 0
}
