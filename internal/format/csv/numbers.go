package csv

import (
	"bytes"
	"strings"
	"unicode"

	"gsort/internal/base/diag"
	types "gsort/internal/keys/value"
	"gsort/order"
)

// groupSize is the digits between two thousands separators.
const groupSize = 3

func leadingDigits(text []byte) (n int) {
	for n < len(text) && text[n]-'0' < 10 {
		n++
	}
	return n
}

// checkNumber refuses a numeric key that would be misread. If asked to, it doubts one that is read only in part.
func (in *inspector) checkNumber(key *order.Key, row []byte, mayDoubt bool) (doubt, err error) {
	before := key.Start.Field - 1
	if key.Start.Field < 0 {
		before = in.cells.Count(row) + key.Start.Field
	}
	before = max(before, 0)
	if key.Reading.Type != "" {
		return nil, in.checkSplit(row, before)
	}
	value := in.cells.ValueAt(row, before)
	number := value[min(max(key.Start.Char-1, 0), len(value)):]
	read, foreignMark := in.read(number, key.Flags)
	switch {
	case foreignMark != 0:
		return nil, misread(value, foreignMark, key.Flags)
	case read < len(number) && mayDoubt && key.End.Char == 0 && changesValue(number[read:], read > 0, key.Flags):
		return diag.Errorf("warning: the numeric key %s is not read in full; %s", diag.Quote(string(value)), remedy(value, key.Flags)), nil
	case read == len(number) && read > 0 && in.format.Separator == ',':
		return nil, in.checkSplit(row, before)
	}
	return nil, nil
}

// checkSplit refuses a row in which a comma seems to have split the value that so many cells come before.
func (in *inspector) checkSplit(row []byte, before int) error {
	if !in.overflows(row) {
		return nil
	}
	cell, rest, _ := in.cells.Column(row, before)
	next, _, _ := in.cells.Cut(rest)
	if len(cell) == 0 || leadingDigits(cell[len(cell)-1:]) == 0 || leadingDigits(bytes.TrimLeft(next, " ")) == 0 {
		return nil
	}
	return diag.Errorf("the row has more cells than the header; is %s one value, such as a number with a decimal comma or a thousands separator? Then quote it",
		diag.Quote(string(cell)+","+string(next)))
}

// read returns how much of a text its key reads, and any comma or point within the number that the locale lacks.
func (in *inspector) read(text []byte, flags order.Flags) (size int, foreignMark byte) {
	general := flags&order.General != 0
	at := 0
	for at < len(text) && (text[at] == ' ' || text[at] == '\t') {
		at++
	}
	if at < len(text) && (text[at] == '-' || text[at] == '+' && general) {
		at++
	}
	start := at
	at += leadingDigits(text[at:])
	for inFraction := false; at < len(text) && (text[at] == ',' || text[at] == '.'); {
		mark, digits := text[at], leadingDigits(text[at+1:])
		groups := int(mark) == in.Thousands && digits == groupSize && !general && !inFraction
		if digits > 0 && mark != in.Decimal && !groups {
			return at, mark
		}
		if inFraction {
			break
		}
		inFraction = mark == in.Decimal
		at += 1 + digits
	}
	switch {
	case at == start:
		return 0, 0
	case general:
		return at + exponentOrHex(text[start:at], text[at:]), 0
	case flags&order.Human != 0 && at < len(text) && strings.IndexByte("kKMGTPEZYRQ", text[at]) >= 0:
		return at + 1, 0
	}
	return at, 0
}

// exponentOrHex returns how much of the rest of a number strtold reads after its digits.
func exponentOrHex(digits, rest []byte) int {
	switch {
	case len(rest) < 2:
		return 0
	case string(digits) == "0" && rest[0]|0x20 == 'x':
		return len(rest)
	case rest[0]|0x20 != 'e':
		return 0
	}
	marker := 1
	if rest[1] == '-' || rest[1] == '+' {
		marker++
	}
	if n := leadingDigits(rest[marker:]); n > 0 {
		return marker + n
	}
	return 0
}

// changesValue tells whether the part of a key that is not read would have given it another value.
func changesValue(unread []byte, afterNumber bool, flags order.Flags) bool {
	if bytes.ContainsFunc(unread, unicode.IsDigit) {
		return true
	}
	word := strings.ToLower(string(bytes.TrimSpace(unread)))
	if !afterNumber {
		word = strings.TrimLeft(word, "+-")
		return word == "∞" || flags&order.General == 0 && (word == "inf" || word == "infinity")
	}
	switch word {
	case "-", "bn", "mn", "mm", "mio", "mrd", "thousand", "million", "billion", "trillion":
		return true
	case "b": // billions, or under h bytes
		return flags&order.Human == 0
	}
	unit := strings.TrimSuffix(strings.TrimSuffix(word, "b"), "i")
	return len(unit) == 1 && strings.Contains("kmgtpe", unit)
}

// remedy names the type that would read a text, or else what the letters do read.
func remedy(text []byte, flags order.Flags) string {
	switch name := types.Suggest(text); {
	case name != "":
		return "the type " + name + " would read it, as in -k COLUMN:" + name
	case flags&order.General != 0:
		return "g reads only decimals, exponents and inf"
	case flags&order.Human != 0:
		return "h reads only decimals with a unit right after them, such as 1.2G"
	}
	return "n reads only plain decimals, and g also 1e3, +1 and inf"
}

// overflows tells whether a row has more cells than the header, as when a decimal comma splits a number in two.
func (in *inspector) overflows(row []byte) bool {
	if !in.hasHeader || bytes.Count(row, []byte{in.format.Separator}) < in.width {
		return false
	}
	cells := 0
	var last []byte
	for last = range in.cells.Values(row) {
		cells++
	}
	return cells > in.width && len(last) > 0
}

// misread names each reading of a mark that the value allows, with the locale for it.
func misread(value []byte, mark byte, flags order.Flags) error {
	name, asDecimal, asGroups := "comma", "de_DE.UTF-8", "en_US.UTF-8"
	if mark == '.' {
		name = "point"
		asDecimal = "C"
		asGroups = "de_DE.UTF-8"
	}
	if flags&order.General != 0 {
		asGroups += " and n instead of g"
	}
	decimal := diag.Textf("if it is a decimal %s, set LC_NUMERIC=%s", name, asDecimal)
	groups := diag.Textf("if it separates thousands, set LC_NUMERIC=%s", asGroups)
	advice := diag.Textf("%s; %s", groups, decimal)
	if after := value[bytes.LastIndexByte(value, mark)+1:]; leadingDigits(after) != groupSize {
		advice = decimal
	}
	return diag.Errorf("the numeric key %s has a %s that this locale would misread; %s; or use the type number, as in -k COLUMN:number", diag.Quote(string(value)), name, advice)
}
