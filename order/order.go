package order

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"slices"

	"gsort/internal/keys/hint"
)

// An Order compares records. It is safe for concurrent use.
type Order struct {
	levels []Level
	unique bool
	number *Number
	text   *textOrder
	// At most one of these names the order.
	options *Options
	binary  *BinaryOptions
	// csv has the dialect of an order of CSV rows, even if no options name the order.
	csv   *Options
	hints hint.Hints
}

// A Level is one step of an order.
type Level struct {
	// Field returns the part of a record that this level looks at. Nil means all of it.
	Field func(record []byte) []byte
	// Compare is the exact ascending comparison of two fields.
	Compare func(a, b []byte) int
	// Encode appends a field's key: bytes that compare as the fields do. It may
	// stop, or go on, once it has appended limit bytes; only those count. In the
	// levels of an Order, nil means that a field is its own key.
	Encode func(dst, field []byte, limit int) []byte
	// Lossy keys may be equal for fields that are not.
	Lossy bool
	// Refine may be set beside Lossy. Among fields whose keys are equal, it appends bytes
	// that compare as the fields do, or reports that this field needs Compare.
	Refine func(dst, field []byte) ([]byte, bool)
	// Reverse turns the level's order around.
	Reverse bool
}

// MaxKey is the longest key worth encoding. Fields that tie for that long are compared exactly.
const MaxKey = 4096

// Bytes returns the plain ascending byte order.
func Bytes() *Order {
	return &Order{levels: []Level{{Compare: bytes.Compare}}, options: &Options{}, hints: hint.Hints{Head: headOfBytes}}
}

// Options returns what [New] makes this order from, if it is one of text.
func (o *Order) Options() (Options, bool) {
	if o.options == nil {
		return Options{}, false
	}
	return *o.options, true
}

// BinaryOptions returns what [NewBinary] made this order from, if it did.
func (o *Order) BinaryOptions() (BinaryOptions, bool) {
	if o.binary == nil {
		return BinaryOptions{}, false
	}
	return *o.binary, true
}

// CSVOptions returns the options that give the dialect of the rows, if the order is one of CSV.
// Unlike [Order.Options], they may not describe the whole order.
func (o *Order) CSVOptions() (Options, bool) {
	if o.csv == nil {
		return Options{}, false
	}
	return *o.csv, true
}

// Levels returns the order's levels. The caller must not change them.
func (o *Order) Levels() []Level { return o.levels }

// Unique tells whether only the first of equal records is to be kept.
func (o *Order) Unique() bool { return o.unique }

// Total tells whether only identical records tie, so that stability cannot show.
func (o *Order) Total() bool {
	return o.number != nil && o.number.Type.Kind != Float ||
		slices.ContainsFunc(o.levels, func(l Level) bool { return l.Field == nil && l.Encode == nil })
}

// Compare returns a negative number if a comes first, a positive one if b does, and 0 for a tie.
func (o *Order) Compare(a, b []byte) int { return compareLevels(o.levels, a, b) }

func compareLevels(levels []Level, a, b []byte) int {
	for i := range levels {
		l := &levels[i]
		if c := l.Compare(l.Of(a), l.Of(b)); c != 0 {
			return l.directed(c)
		}
	}
	return 0
}

// Of returns the level's field of a record.
func (l *Level) Of(record []byte) []byte {
	if l.Field == nil {
		return record
	}
	return l.Field(record)
}

func (l *Level) directed(c int) int {
	if l.Reverse {
		return -c
	}
	return c
}

// Keyed is a record with its first key, for one that is compared several times.
// The zero value is ready for [Order.Load].
type Keyed struct {
	record, field, key []byte
	prefix             uint64 // the key's first bytes, in the level's direction
	encoded            []byte
}

// Load makes k stand for a record.
func (o *Order) Load(k *Keyed, record []byte) {
	l := &o.levels[0]
	field := l.Of(record)
	key := field
	if l.Encode != nil {
		k.encoded = l.Encode(k.encoded[:0], field, MaxKey)
		key = k.encoded[:min(len(k.encoded), MaxKey)]
	}
	k.record = record
	k.field = field
	k.key = key
	readable := cap(key)
	if l.Encode == nil {
		readable -= cap(record) - len(record) // beyond the record, another thread may be writing
	}
	if len(key) >= 8 {
		k.prefix = binary.BigEndian.Uint64(key)
	} else if readable >= 8 {
		k.prefix = binary.BigEndian.Uint64(key[:8]) &^ (^uint64(0) >> (8 * len(key)))
	} else {
		k.prefix = 0
		for i, b := range key {
			k.prefix |= uint64(b) << (56 - 8*uint(i)&63)
		}
	}
	if l.Reverse {
		k.prefix = ^k.prefix
	}
}

// CompareKeyed is Compare for loaded records.
func (o *Order) CompareKeyed(a, b *Keyed) int {
	if a.prefix != b.prefix {
		return cmp.Compare(a.prefix, b.prefix)
	}
	l := &o.levels[0]
	c := bytes.Compare(a.key, b.key)
	if c == 0 && (l.Lossy || l.Encode != nil && len(a.key) == MaxKey) {
		c = l.compareTied(a, b)
	}
	if c != 0 {
		return l.directed(c)
	}
	if len(o.levels) == 1 || bytes.Equal(a.record, b.record) {
		return 0
	}
	return compareLevels(o.levels[1:], a.record, b.record)
}

// compareTied compares two fields whose keys are equal.
func (l *Level) compareTied(a, b *Keyed) int {
	if l.Refine == nil || len(a.key) == MaxKey || bytes.Equal(a.field, b.field) {
		return l.Compare(a.field, b.field)
	}
	scratch := scratchPool.Get().(*[]byte)
	defer scratchPool.Put(scratch)
	x, okA := l.Refine((*scratch)[:0], a.field)
	both, okB := l.Refine(x, b.field)
	*scratch = both
	if okA && okB {
		return bytes.Compare(both[:len(x)], both[len(x):])
	}
	return l.Compare(a.field, b.field)
}
