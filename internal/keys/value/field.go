package value

import (
	"bytes"
)

// A FieldReader reads values from fields as they stand in records: it unquotes and trims a field, tests whether
// the value is missing, and parses the value. Orders and their checks both use a FieldReader, so they cannot
// disagree about a field. It is safe for concurrent use.
type FieldReader struct {
	// Quick reads the commonest fields in one step. Where Quick fails, use Open.
	Quick Shortcut

	keyType *Type
	reader  Reader
	// unquoteJSON is nil unless the fields are JSON values.
	unquoteJSON func(quoted []byte) []byte
	// jsonNumbers reads the JSON values that are not strings. Their decimal mark is a point, whatever the strings use.
	jsonNumbers Reader
}

// FieldReader returns the reader of fields in this syntax. If the fields are JSON values,
// unquoteJSON must return the text of a JSON string; otherwise unquoteJSON must be nil.
func (s Syntax) FieldReader(unquoteJSON func(quoted []byte) []byte) (*FieldReader, error) {
	reader, err := s.Reader()
	if err != nil {
		return nil, err
	}
	f := &FieldReader{Quick: reader.Quick, keyType: TypeOf(s.Type), reader: reader, unquoteJSON: unquoteJSON}
	if unquoteJSON == nil {
		return f, nil
	}
	s.Decimal = '.'
	f.jsonNumbers, err = s.Reader()
	f.Quick = f.quickJSON
	return f, err
}

func isJSONString(field []byte) bool { return len(field) > 1 && field[0] == '"' }

// isJSONMissing tells whether a member is absent, or null.
func isJSONMissing(field []byte) bool { return len(field) == 0 || field[0] == 'n' }

// quickJSON need not undo escapes, because no shortcut reads a backslash.
func (f *FieldReader) quickJSON(dst, field []byte) ([]byte, Traits, bool) {
	if isJSONString(field) {
		return f.reader.Quick(dst, field[1:len(field)-1])
	}
	if isJSONMissing(field) {
		return dst, 0, false
	}
	key, traits, ok := f.jsonNumbers.Quick(dst, field)
	return key, withoutMarks(traits), ok
}

// withoutMarks hides the decimal point of a JSON number, which says nothing about the strings in its column.
func withoutMarks(traits Traits) Traits {
	const marks = ShowsPoint | ShowsComma | HasPoint | HasComma
	if traits&marks == 0 {
		return traits
	}
	return traits&^(marks|Ambiguous) | Unscaled
}

// Open returns the text of a field's value and the Reader for that text. Both are nil if the value is missing.
func (f *FieldReader) Open(field []byte) (text []byte, reader *Reader) {
	text, reader = field, &f.reader
	switch {
	case f.unquoteJSON == nil:
	case isJSONMissing(field):
		return nil, nil
	case isJSONString(field):
		text = f.unquoteJSON(field)
	default:
		reader = &f.jsonNumbers
	}
	if f.keyType.ReadsAnyText {
		return text, reader
	}
	text = Trim(text)
	if Missing(text) && !f.isListed(text) {
		return nil, nil
	}
	return text, reader
}

func (f *FieldReader) isListed(text []byte) (ok bool) {
	if f.keyType.TakesList {
		_, ok = f.reader.Check(text)
	}
	return ok
}

// Check returns the traits of a field's value, and whether the value is readable or missing.
func (f *FieldReader) Check(field []byte) (Traits, bool) {
	if _, traits, ok := f.Quick(nil, field); ok {
		return traits, true
	}
	text, reader := f.Open(field)
	if reader == nil {
		return 0, true
	}
	traits, ok := reader.Check(text)
	if reader == &f.jsonNumbers {
		traits = withoutMarks(traits)
	}
	return traits, ok
}

// Trim removes a leading byte-order mark, and the white space and quotes around a value.
func Trim(text []byte) []byte {
	if len(text) == 0 || isPlain(text[0]) && isPlain(text[len(text)-1]) {
		return text
	}
	text = bytes.TrimSpace(bytes.TrimPrefix(text, []byte("\ufeff")))
	if last := len(text) - 1; last > 0 && text[0] == '"' && text[last] == '"' {
		return bytes.TrimSpace(text[1:last])
	}
	return text
}

// Missing reports whether trimmed text says that there is no value. A key of several fields is missing if each field is.
func Missing(text []byte) bool {
	for len(text) > 0 && !isDigit(text[0]) {
		end := bytes.IndexAny(text, ",;|\t ")
		if end < 0 {
			return saysMissing(text)
		}
		if end > 0 && !saysMissing(text[:end]) {
			return false
		}
		text = text[end+1:]
	}
	return len(text) == 0
}

// missingMarks are what programs and people write in place of a value, in lower case.
// Dashes and points, such as -- or VCF's single point, are recognized by saysMissing itself.
var missingMarks = []string{
	"na", "n/a", "n.a.", "nan", "nat", "null", "none", "nil", "?", "–", "—",
	"#n/a", "#na", // spreadsheets
	`\n`, "(null)", // databases
	"<na>", "<nil>", "<none>", "<unknown>", // R, Go and kubectl
}

// saysMissing reports whether a word, which must not be empty, stands for a missing value.
func saysMissing(word []byte) bool {
	if first := word[0]; first == '-' || first == '.' {
		return bytes.Count(word, word[:1]) == len(word)
	}
	for _, mark := range missingMarks {
		if isWord(word, mark) {
			return true
		}
	}
	return false
}
