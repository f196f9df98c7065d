package order

import (
	"bytes"
	"cmp"

	"gsort/internal/keys/value"
)

// The types of a [Reading].
const (
	AsTime   = value.Time   // ISO 8601, RFC 2822, the forms of logs, and dates as people write them
	AsNumber = value.Number // exact, with digit groups, currencies, percent and accountants' signs
	AsSize   = value.Size   // 900K, 1.2 GB or 512Mi
	AsIP     = value.IP     // IPv4, then IPv6
	AsSemver = value.Semver // Semantic Versioning's precedence
	AsLength = value.Length // in characters of UTF-8
)

// A Reading orders a key by what it means. Empty keys, NA, N/A, NaN, null and - go last in both directions,
// and so do keys that cannot be read, or that can be in two ways between which the Reading does not choose.
// All of those tie, except that a unique order tells the unreadable ones apart.
type Reading struct {
	Type string
	// TimeFormat, in strptime's letters, replaces the forms that AsTime knows.
	TimeFormat string `json:",omitempty"`
	// DayFirst or MonthFirst says what 01/02/2024 is.
	DayFirst, MonthFirst bool `json:",omitempty"`
	// Decimal is '.' or ',', and says what 1,200 is.
	Decimal byte `json:",omitempty"`
}

// A typedKey is the level of a key with a Reading.
type typedKey struct {
	value.Reader
	// everyText is set for a type that has no missing values.
	everyText bool
	reverse   bool
	unique    bool
	// numbers, if set, says that fields are JSON values, and reads those that are numbers.
	numbers *value.Reader
}

func (t *textOrder) typedLevel(k Key) (Level, error) {
	syntax := value.Syntax(k.Reading)
	reader, err := syntax.Reader()
	key := &typedKey{Reader: reader, everyText: syntax.Type == AsLength, reverse: k.Flags&Reverse != 0, unique: t.Unique}
	if k.Path != "" {
		syntax.Decimal = '.'
		numbers, _ := syntax.Reader() // it fails only if the other has
		key.numbers = &numbers
	}
	return Level{Compare: key.compare, Encode: key.encode}, err
}

// open returns the text of a field and its reader, which is nil for a missing value.
func (k *typedKey) open(field []byte) ([]byte, *value.Reader) {
	reader := &k.Reader
	if k.numbers != nil {
		switch kindOf(field) {
		case jsonNull:
			return nil, nil
		case jsonNumber:
			reader = k.numbers
		}
		field = textOf(field)
	}
	if k.everyText {
		return field, reader
	}
	field = value.Trim(field)
	if value.Missing(field) {
		return nil, nil
	}
	return field, reader
}

func (k *typedKey) encode(dst, field []byte, limit int) []byte {
	if dst != nil {
		quick, text := k.Quick, field
		if k.numbers != nil && len(field) > 1 && field[0] == '"' {
			text = field[1 : len(field)-1]
		} else if k.numbers != nil {
			quick = k.numbers.Quick
		}
		if key, _, ok := quick(dst, text); ok {
			return key
		}
	}
	return k.encodeAny(dst, field, limit)
}

func (k *typedKey) encodeAny(dst, field []byte, limit int) []byte {
	text, reader := k.open(field)
	if reader != nil {
		if key, ok := reader.AppendKey(dst, text); ok {
			return key
		}
	}
	if k.reverse {
		dst = append(dst, value.BelowAll)
	} else {
		dst = append(dst, value.AboveAll)
	}
	if k.unique {
		dst = append(dst, text[:min(len(text), limit)]...)
	}
	return dst
}

func (k *typedKey) compare(a, b []byte) int {
	x, readerX := k.open(a)
	y, readerY := k.open(b)
	lackX, lackY := k.lack(x, readerX), k.lack(y, readerY)
	switch {
	case lackX != lackY:
		return cmp.Compare(lackX, lackY)
	case lackX != 0 && k.unique:
		return bytes.Compare(x, y)
	case lackX != 0:
		return 0
	case readerX != readerY: // a JSON number and a string, which may differ in their decimal marks
		keyX, _ := readerX.AppendKey(nil, x)
		keyY, _ := readerY.AppendKey(nil, y)
		return bytes.Compare(keyX, keyY)
	}
	return readerX.Compare(x, y)
}

// lack is 0 for a value, and otherwise has the sign that puts the text last.
func (k *typedKey) lack(text []byte, reader *value.Reader) int {
	if reader != nil {
		if _, ok := reader.Check(text); ok {
			return 0
		}
	}
	if k.reverse {
		return -1
	}
	return 1
}
