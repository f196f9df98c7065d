package columns

import (
	"strconv"
	"strings"

	"gsort/internal/base/diag"
	"gsort/internal/keys/jsonline"
	"gsort/internal/keys/value"
	"gsort/order"
)

// parseHow parses the [:HOW][:r] that follows WHERE in a key. HOW is ordering letters or a type.
func parseHow(where, suffix string) (key order.Key, err error) {
	how, reverse := strings.CutSuffix(suffix, ":r")
	how = strings.TrimPrefix(how, ":")
	switch _, isType := value.Lookup(how); {
	case isType:
		key.Reading.Type = how
	case strings.Trim(how, "bdfghiMnRrV") == "":
		key, err = order.ParseKey("1" + how)
	default:
		err = diag.Errorf("invalid options %s for column %s; use letters of bdfghiMnRrV, or a type: %s",
			diag.Quote(how), diag.Quote(where), strings.Join(value.Names(nil), ", "))
	}
	if reverse {
		key.Flags |= order.Reverse
	}
	return order.Key{Flags: key.Flags, Reading: key.Reading}, err
}

// parseRange reads 3, 4,5 or -1.
func parseRange(where string) (first, last int, ok bool) {
	from, to, found := strings.Cut(where, ",")
	if !found {
		to = from
	}
	first, errFirst := strconv.Atoi(from)
	last, errLast := strconv.Atoi(to)
	backwards := last < first && last < 0 == (first < 0)
	return first, last, errFirst == nil && errLast == nil && first != 0 && last != 0 && !backwards
}

// IsPosition tells whether a value of -k that is not in sort's form names fields by number: 3:n, 4,5:time or -1.
func IsPosition(spec string) bool {
	where, _, found := strings.Cut(spec, ":")
	first, last, ok := parseRange(where)
	return ok && (found || first < 0 || last < 0)
}

// HasType reports whether a value of -k ends in a type, and returns the type's name.
func HasType(spec string) (string, bool) {
	spec = strings.TrimSuffix(spec, ":r")
	i := strings.LastIndexByte(spec, ':')
	_, isType := value.Lookup(spec[i+1:])
	return spec[i+1:], i >= 0 && isType
}

// PathKey resolves the value of -k for JSON: PATH or PATH:HOW.
func PathKey(spec string) (order.Key, error) {
	if !strings.HasPrefix(spec, ".") {
		return order.Key{}, diag.Errorf("invalid key %s: under --jsonl a key is a path, such as .user.id or .tags[0]", diag.Quote(spec))
	}
	_, suffix, err := jsonline.CutPath(spec)
	if err != nil {
		return order.Key{}, err
	}
	path := spec[:len(spec)-len(suffix)]
	key, err := parseHow(path, suffix)
	key.Path = path
	return key, err
}
