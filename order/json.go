package order

import (
	"bytes"
	"cmp"
	"maps"
	"slices"
	"strconv"

	"gsort/internal/base/diag"
	"gsort/internal/keys/jsonline"
	"gsort/internal/keys/value"
)

// A jsonKind is the rank of a kind of value, as in jq. It starts the value's key.
type jsonKind byte

const (
	endOfItems jsonKind = iota // in keys only
	jsonNull                   // or missing
	jsonFalse
	jsonTrue
	jsonNaN
	jsonNumber
	jsonString
	jsonArray
	jsonObject
)

func kindOf(raw []byte) jsonKind {
	if len(raw) == 0 {
		return jsonNull
	}
	switch raw[0] {
	case '"':
		return jsonString
	case 'n':
		return jsonNull
	case 'f':
		return jsonFalse
	case 't':
		return jsonTrue
	case 'N':
		return jsonNaN
	case '[':
		return jsonArray
	case '{':
		return jsonObject
	}
	return jsonNumber
}

// textOf returns a string without its quoting, nothing for null, and any other value as it is written.
func textOf(raw []byte) []byte {
	switch kindOf(raw) {
	case jsonString:
		return jsonline.Unquote(raw)
	case jsonNull:
		return nil
	}
	return raw
}

// numberOf takes a number whose exponent is beyond all bounds for the infinity or the zero that it is near.
func numberOf(raw []byte) value.Decimal {
	d, ok := value.ParseDecimal(raw)
	switch {
	case ok:
		return d
	case bytes.Contains(bytes.ToLower(raw), []byte("e-")):
		return value.Decimal{}
	case raw[0] == '-':
		return value.Infinity(-1)
	}
	return value.Infinity(1)
}

// pathField returns what finds the value of a key with a path: its text if the key has ordering letters, or else its JSON.
func pathField(k Key) (func(line []byte) []byte, error) {
	path, rest, err := jsonline.CutPath(k.Path)
	switch {
	case err != nil:
		return nil, err
	case rest != "":
		return nil, diag.Errorf("invalid path %s", diag.Quote(k.Path))
	case k.Flags&^Reverse == 0:
		return path.Find, nil
	}
	return func(line []byte) []byte {
		raw := path.Find(line)
		if k.Flags&(Numeric|Human) != 0 && kindOf(raw) == jsonNumber && bytes.ContainsAny(raw, "eE") {
			f, _ := strconv.ParseFloat(string(raw), 64) // these letters know no exponents
			return strconv.AppendFloat(nil, f, 'f', -1, 64)
		}
		return textOf(raw)
	}, nil
}

// jsonLevel orders values as jq does. Strings go by text, unless they are within an array or an object.
func jsonLevel(text Level) Level {
	level := Level{Lossy: text.Lossy}
	level.Compare = func(a, b []byte) int {
		if kindOf(a) == jsonString && kindOf(b) == jsonString {
			return text.Compare(jsonline.Unquote(a), jsonline.Unquote(b))
		}
		return compareJSON(a, b, jsonline.MaxDepth)
	}
	level.Encode = func(dst, raw []byte, limit int) []byte {
		if kindOf(raw) != jsonString {
			return appendJSON(dst, raw, jsonline.MaxDepth)
		}
		dst = append(dst, byte(jsonString))
		plain := jsonline.Unquote(raw)
		if text.Encode == nil {
			return append(dst, plain[:min(len(plain), limit)]...)
		}
		return text.Encode(dst, plain, limit)
	}
	if text.Refine != nil {
		level.Refine = func(dst, raw []byte) ([]byte, bool) {
			if kindOf(raw) != jsonString {
				return dst, true
			}
			return text.Refine(dst, jsonline.Unquote(raw))
		}
	}
	return level
}

// itemsOf returns what a container is ordered by: the elements of an array, or the sorted names of an object and their values.
// Beyond the limits of size and depth there are none.
func itemsOf(raw []byte, depth int) (names []string, values [][]byte) {
	if depth == 0 || len(raw) > value.MaxBytes {
		return nil, nil
	}
	if kindOf(raw) == jsonArray {
		return nil, slices.Collect(jsonline.Elements(raw))
	}
	members := map[string][]byte{}
	for name, member := range jsonline.Members(raw) {
		members[string(jsonline.Unquote(name))] = member
	}
	names = slices.Sorted(maps.Keys(members))
	for _, name := range names {
		values = append(values, members[name])
	}
	return names, values
}

func compareJSON(a, b []byte, depth int) int {
	kind := kindOf(a)
	switch {
	case kind != kindOf(b) || kind < jsonNumber:
		return cmp.Compare(kind, kindOf(b))
	case kind == jsonNumber:
		return numberOf(a).Compare(numberOf(b))
	case kind == jsonString:
		return bytes.Compare(jsonline.Unquote(a), jsonline.Unquote(b))
	}
	namesA, valuesA := itemsOf(a, depth)
	namesB, valuesB := itemsOf(b, depth)
	if c := slices.Compare(namesA, namesB); c != 0 {
		return c
	}
	return slices.CompareFunc(valuesA, valuesB, func(x, y []byte) int { return compareJSON(x, y, depth-1) })
}

// appendJSON appends a key that compares as compareJSON does, and is the start of no other.
func appendJSON(dst, raw []byte, depth int) []byte {
	kind := kindOf(raw)
	dst = append(dst, byte(kind))
	switch {
	case kind < jsonNumber:
		return dst
	case kind == jsonNumber:
		if key, ok := value.AppendPlainKey(dst, raw); ok {
			return key
		}
		return numberOf(raw).AppendKey(dst)
	case kind == jsonString:
		return appendDelimited(dst, jsonline.Unquote(raw))
	}
	names, values := itemsOf(raw, depth)
	for _, name := range names {
		dst = appendDelimited(append(dst, byte(jsonString)), []byte(name))
	}
	dst = append(dst, byte(endOfItems))
	for _, item := range values {
		dst = appendJSON(dst, item, depth-1)
	}
	return append(dst, byte(endOfItems))
}

// appendDelimited ends text with two NULs, and follows each of its own with a 1.
func appendDelimited(dst, text []byte) []byte {
	dst = append(dst, bytes.ReplaceAll(text, []byte{0}, []byte{0, 1})...)
	return append(dst, 0, 0)
}
