// Package columns turns the values of -k into keys, given the names in a header.
package columns

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"gsort/internal/base/diag"
	"gsort/order"
)

// A Header is the names of the columns. It is empty if there is no header.
type Header []string

// Key resolves the value of -k for CSV: a position as in sort, NAME, or WHERE:HOW.
func (h Header) Key(spec string) (order.Key, error) {
	if key, err := order.ParseKey(spec); err == nil {
		return h.position(spec, key)
	}
	where, key, err := h.split(spec)
	if err != nil {
		return key, err
	}
	first, last, isRange := parseRange(where)
	if !isRange || len(h.named(where)) > 0 {
		first, err = h.column(where)
		last = first
	} else if first, err = h.within(first); err == nil {
		last, err = h.within(last)
	}
	key.Start = order.Position{Field: first, Char: 1}
	key.End = order.Position{Field: last}
	key.Whole = key.Reading.Type != "" || first < 0 || last < 0
	return key, err
}

// IsQuoted tells whether a name still has the quotes that CSV would take off.
func (h Header) IsQuoted() bool {
	return slices.ContainsFunc(h, func(name string) bool { return len(name) > 1 && name[0] == '"' && name[len(name)-1] == '"' })
}

// split returns WHERE, and a key with what HOW says. A name may have colons of its own.
func (h Header) split(spec string) (where string, key order.Key, err error) {
	for end := len(spec); end > 0; end = strings.LastIndexByte(spec[:end], ':') {
		where = spec[:end]
		if len(h.named(where)) > 0 {
			key, err = parseHow(where, spec[end:])
			return where, key, err
		}
	}
	where, _, _ = strings.Cut(spec, ":")
	if _, _, isRange := parseRange(where); !isRange {
		return where, key, nil // it is unknown, and that is the thing to say
	}
	key, err = parseHow(where, spec[len(where):])
	return where, key, err
}

// within checks a position against the header. One beyond its width can only be a name.
func (h Header) within(field int) (int, error) {
	if len(h) == 0 || max(field, -field) <= len(h) {
		return field, nil
	}
	return h.column(strconv.Itoa(field))
}

// position checks a key in sort's own form. A number beyond the header's width can only be a name.
func (h Header) position(spec string, key order.Key) (_ order.Key, err error) {
	if len(h) == 0 {
		return key, nil
	}
	if _, err := strconv.Atoi(spec); err != nil && slices.Contains(h, spec) {
		return key, diag.Errorf("%s is both a position and the name of a column; write %s for the column", diag.Quote(spec), diag.Quote(spec+":"))
	}
	if key.Start.Field > len(h) && key.End.Field == 0 {
		key.End.Field = key.Start.Field
	}
	for _, field := range []*int{&key.Start.Field, &key.End.Field} {
		if *field, err = h.within(*field); err != nil {
			return key, err
		}
	}
	return key, nil
}

// column returns the number of the column with a name, or else at a position.
func (h Header) column(where string) (int, error) {
	matches := h.named(where)
	number, err := strconv.Atoi(where)
	isPosition := err == nil && number > 0
	switch {
	case len(matches) > 1:
		return 0, diag.Errorf("columns %d and %d are both named %s; choose one by number", matches[0], matches[1], diag.Quote(where))
	case len(matches) == 1:
		return matches[0], nil
	case isPosition && (number <= len(h) || len(h) == 0):
		return number, nil
	case err == nil:
		return 0, diag.Errorf("there is no column %d; the %d columns are %s", number, len(h), diag.List(h))
	case len(h) == 0:
		return 0, diag.Errorf("unknown column %s: there is no header", diag.Quote(where))
	}
	return 0, diag.Errorf("unknown column %s; the columns are %s", diag.Quote(where), diag.List(h))
}

// named returns the numbers of the columns with just that name, or else with a similar one.
func (h Header) named(name string) []int {
	var exact, alike []int
	for i, known := range h {
		if known == name {
			exact = append(exact, i+1)
		}
		if similar(known, name) {
			alike = append(alike, i+1)
		}
	}
	if len(exact) > 0 {
		return exact
	}
	return alike
}

// similar tells whether two names differ at most in case, in spacing, or in being Latin-1 and UTF-8.
func similar(a, b string) bool {
	plain := func(s string) string { return strings.Join(strings.Fields(inUTF8(s)), " ") }
	return strings.EqualFold(plain(a), plain(b))
}

// inUTF8 lets a name typed in UTF-8 find a column of a file in a Western code page.
func inUTF8(s string) string {
	if utf8.ValidString(s) {
		return s
	}
	runes := make([]rune, len(s))
	for i := range len(s) {
		runes[i] = rune(s[i])
	}
	return string(runes)
}

// Same tells whether two headers name the same columns in the same order. Nameless columns at the end do not count.
func Same(a, b Header) bool {
	trimmed := func(h Header) Header {
		for len(h) > 0 && strings.TrimSpace(h[len(h)-1]) == "" {
			h = h[:len(h)-1]
		}
		return h
	}
	return slices.EqualFunc(trimmed(a), trimmed(b), similar)
}
