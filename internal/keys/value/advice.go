package value

import (
	"bytes"

	"gsort/internal/base/diag"
)

// Explain says why a value cannot be read in this syntax. The result follows the value in a message.
func (s Syntax) Explain(text []byte, traits Traits) diag.Text {
	t := TypeOf(s.Type)
	other := Suggest(text)
	switch {
	case len(text) > MaxBytes:
		return diag.Textf("is too long for %s, which may have %d bytes", t.Noun, MaxBytes)
	case bytes.IndexByte(text, 0) >= 0:
		return diag.Textf("is not %s; if the file is UTF-16, use --csv or --tsv", t.Noun)
	case s.TimeFormat != "":
		return diag.Textf("is not %s of the form %s", t.Noun, diag.Quote(s.TimeFormat))
	case traits&(ShowsPoint|ShowsComma) != 0:
		return diag.Textf("is not %s with --decimal=%c", t.Noun, s.Decimal)
	case other != "" && other != s.Type:
		return diag.Textf("is not %s, but the type %s would read it", t.Noun, other)
	case t.explain != nil:
		return diag.Textf("%s", t.explain(s, traits))
	}
	return diag.Textf("is not %s", t.Noun)
}

// Suggest returns the name of a type that would read a value, or "".
func Suggest(text []byte) string {
	best := new(Type)
	for _, t := range types {
		if t.adviceRank == 0 || best.adviceRank != 0 && best.adviceRank < t.adviceRank {
			continue
		}
		reader, _ := t.newReader(Syntax{Type: t.Name}) // only options can be invalid
		if traits, ok := reader.Check(Trim(text)); ok || traits&Ambiguous != 0 {
			best = t
		}
	}
	return best.Name
}
