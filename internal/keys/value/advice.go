package value

import (
	"bytes"
	"cmp"
	"math/bits"
	"slices"

	"gsort/internal/base/diag"
)

// A Column is the values of one key in many records, trimmed, without the missing values.
// Advice looks at a Column because an option that suits one value may put the other values in a wrong order.
type Column [][]byte

// all reports whether a test holds for every value.
func (c Column) all(test func(text []byte) bool) bool {
	return !slices.ContainsFunc(c, func(text []byte) bool { return !test(text) })
}

// Explain says why a value of a column cannot be read in this syntax. The result follows the value in a message.
func (s Syntax) Explain(text []byte, traits Traits, column Column) diag.Text {
	t := TypeOf(s.Type)
	own := ""
	if t.explain != nil {
		own = t.explain(traits, column)
	}
	switch {
	case len(text) > MaxBytes:
		return diag.Textf("is too long for %s, which may have %d bytes", t.Noun, MaxBytes)
	case bytes.IndexByte(text, 0) >= 0:
		return diag.Textf("is not %s; if the file is UTF-16, use --csv or --tsv", t.Noun)
	case own != "":
		return diag.Textf("%s", own)
	case s.TimeFormat != "":
		return diag.Textf("is not %s of the form %s", t.Noun, diag.Quote(s.TimeFormat))
	case traits&(ShowsPoint|ShowsComma) != 0:
		return diag.Textf("is not %s with --decimal=%c", t.Noun, s.Decimal)
	}
	if other := Suggest(column...); other != "" && other != s.Type {
		return diag.Textf("is not %s, but the type %s would read it", t.Noun, other)
	}
	return diag.Textf("is not %s%s", t.Noun, t.unknownForm)
}

// Suggest returns the name of the type that is sure to put the values of a column in their right order, or "".
// That type reads every value without a guess, and no other type that reads every value gives another order.
func Suggest(values ...[]byte) string {
	column := make(Column, len(values))
	for i, text := range values {
		column[i] = Trim(text)
	}
	var trials []trial
	for _, t := range types {
		if tried, ok := t.try(column); ok {
			trials = append(trials, tried)
		}
	}
	slices.SortFunc(trials, func(a, b trial) int { return cmp.Compare(a.keyType.adviceRank, b.keyType.adviceRank) })
	best := slices.IndexFunc(trials, func(t trial) bool { return t.isSure })
	if best < 0 {
		return ""
	}
	slices.SortFunc(column, trials[best].reader.Compare)
	for _, rival := range trials {
		if !slices.IsSortedFunc(column, rival.reader.Compare) {
			return ""
		}
	}
	return trials[best].keyType.Name
}

// A trial is the result of reading a whole column as one type.
type trial struct {
	keyType *Type
	reader  Reader
	isSure  bool
}

// try reads a column as a sort by this type would, with no options. It fails if the sort would stop.
func (t *Type) try(column Column) (_ trial, ok bool) {
	if t.adviceRank == 0 {
		return trial{}, false
	}
	reader := t.settledReader(column)
	var seen Traits
	for _, text := range column {
		traits, ok := reader.Check(text)
		if !ok {
			return trial{}, false
		}
		seen |= traits
	}
	if slices.ContainsFunc(t.Conflicts, func(c Conflict) bool { return bits.OnesCount32(uint32(seen&c.Traits)) > 1 }) {
		return trial{}, false
	}
	guesses := slices.ContainsFunc(t.Guesses, func(g Guess) bool { return g.Matters(seen) })
	return trial{t, reader, !guesses && (t.isSureOf == nil || t.isSureOf(column))}, true
}

// settledReader returns the type's reader, with its Choice settled by the first value of the column that shows a reading.
func (t *Type) settledReader(column Column) Reader {
	s := Syntax{Type: t.Name}
	reader, _ := t.newReader(s) // only options can be invalid
	for _, text := range column {
		if traits, _ := reader.Check(text); traits&ShowsChoice != 0 {
			reader, _ = t.newReader(s.SettledBy(traits))
			break
		}
	}
	return reader
}
