package order

import (
	"bytes"
	"cmp"

	"gsort/internal/keys/jsonline"
	"gsort/internal/keys/value"
)

// The types of a [Reading].
const (
	AsTime     = value.Time     // ISO 8601, RFC 2822, the forms of logs, and dates as people write them
	AsDuration = value.Duration // 250ms, 1h30m, 4:13, PT1H30M or 2 weeks ago
	AsNumber   = value.Number   // exact, with digit groups, currencies, percent and accountants' signs
	AsSize     = value.Size     // 900K, 1.2 GB or 512Mi
	AsIP       = value.IP       // IPv4, then IPv6; then by prefix length, then by port
	AsSemver   = value.Semver   // Semantic Versioning's precedence
	AsLength   = value.Length   // in characters of UTF-8
	AsListed   = value.Listed   // as the lines of Reading.List
)

// A Reading orders a key by what it means. Missing values (an empty key, NA, #N/A, null, -, a point and the like)
// go last in both directions. So do keys that cannot be read, and keys with two readings between which the Reading
// does not choose. All of those tie, except that Options.Unique and DistinctUnreadable tell unreadable keys apart.
type Reading struct {
	Type string
	// TimeFormat, in strptime's letters, replaces the forms that AsTime knows.
	TimeFormat string `json:",omitempty"`
	// DayFirst or MonthFirst says what 01/02/2024 is.
	DayFirst, MonthFirst bool `json:",omitempty"`
	// Decimal is '.' or ',', and says what 1,200 is.
	Decimal byte `json:",omitempty"`
	// TimeZone is the zone of times that name none: an IANA name such as "Europe/Berlin", an offset such as "+05:30",
	// or "local". Empty means UTC. A time that the zone's clocks show twice is the first of the two, and a time that
	// they skip has the offset from before the change.
	TimeZone string `json:",omitempty"`
	// List has the values of AsListed in their order, one on each line, up to any tab. It may have words that would otherwise be missing values.
	List string `json:",omitempty"`
}

// A typedKey is the level of a key with a Reading.
type typedKey struct {
	*value.FieldReader
	reverse bool
	// isDistinct is set if unreadable values are ordered by their text.
	isDistinct bool
}

func (t *textOrder) newTypedKey(k Key) (*typedKey, error) {
	var unquoteJSON func([]byte) []byte
	if k.Path != "" {
		unquoteJSON = jsonline.Unquote
	}
	reader, err := value.Syntax(k.Reading).FieldReader(unquoteJSON)
	return &typedKey{FieldReader: reader, reverse: k.Flags&Reverse != 0, isDistinct: t.tellsUnreadableApart()}, err
}

func (k *typedKey) encode(dst, field []byte, limit int) []byte {
	if dst != nil { // given nil, a shortcut only checks the field
		if key, _, ok := k.Quick(dst, field); ok {
			return key
		}
	}
	return k.encodeAny(dst, field, limit)
}

// encodeAny is encode without the shortcut.
func (k *typedKey) encodeAny(dst, field []byte, limit int) []byte {
	text, reader := k.Open(field)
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
	if k.isDistinct {
		dst = append(dst, text[:min(len(text), limit)]...)
	}
	return dst
}

func (k *typedKey) compare(a, b []byte) int {
	x, readerX := k.Open(a)
	y, readerY := k.Open(b)
	rankX, rankY := k.rank(x, readerX), k.rank(y, readerY)
	switch {
	case rankX != rankY:
		return cmp.Compare(rankX, rankY)
	case rankX != 0 && k.isDistinct:
		return bytes.Compare(x, y)
	case rankX != 0:
		return 0
	case readerX != readerY: // a JSON number and a string, which may differ in their decimal marks
		keyX, _ := readerX.AppendKey(nil, x)
		keyY, _ := readerY.AppendKey(nil, y)
		return bytes.Compare(keyX, keyY)
	}
	return readerX.Compare(x, y)
}

// rank is 0 for a readable value. For a missing or unreadable value it is 1 or -1, whichever goes last in the key's direction.
func (k *typedKey) rank(text []byte, reader *value.Reader) int {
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
