package order

import (
	"bytes"
	"errors"
	"reflect"
	"slices"
	"sync"

	"gsort/internal/base/par"
)

// FromCompare returns the stable order of a comparison function, which must be safe for concurrent use.
// Each record is compared many times, so [FromKey] is much faster.
func FromCompare(compare func(a, b []byte) int) *Order {
	return FromLevels([]Level{{Compare: compare}}, false)
}

// ErrKeyNotAppended is the error of a sort whose [FromKey] function has returned something that does not
// start with dst. Methods that cannot return an error, such as [Order.Compare], panic with an error that wraps it.
var ErrKeyNotAppended = errors.New("order: the key function must append its key to dst and return the result")

// keyMarker is what dst holds when a key function gets it, to prove that the function appends. No text starts so.
const keyMarker = "\xff\x00kEy\xfe\x9d\x01"

// FromKey returns the stable order of the bytes that a function appends to dst for each record.
// The function must be safe for concurrent use, and must leave the record and the bytes of dst alone.
func FromKey(appendKey func(dst, record []byte) []byte) *Order {
	encode := func(dst, record []byte, _ int) []byte {
		// The function sees only the marker, so that a faulty function cannot overwrite earlier keys.
		start := len(dst)
		dst = append(dst, keyMarker...)
		marked := appendKey(dst[start:], record)
		if len(marked) < len(keyMarker) || string(marked[:len(keyMarker)]) != keyMarker {
			par.Abort(ErrKeyNotAppended)
		}
		dst = slices.Grow(dst[:start], len(marked)) // so that the next key of this size fits beside its marker
		return append(dst, marked[len(keyMarker):]...)
	}
	return FromLevels([]Level{{Encode: encode}}, false)
}

// FromLevels returns the order with the given levels. A level needs only one of
// Compare and Encode; with neither it compares bytes, as does an order with no levels.
func FromLevels(levels []Level, unique bool) *Order {
	o := &Order{levels: slices.Clone(levels), unique: unique}
	if len(levels) == 0 {
		o.levels = []Level{{}}
	}
	for i := range o.levels {
		o.levels[i].complete()
	}
	return o
}

// complete derives what a level lacks from what it has.
func (l *Level) complete() {
	switch {
	case l.Compare == nil && l.Encode == nil:
		l.Compare = bytes.Compare
	case l.Compare == nil:
		l.Compare = compareKeys(l.Encode)
	case l.Encode == nil && reflect.ValueOf(l.Compare).Pointer() != reflect.ValueOf(bytes.Compare).Pointer():
		// Nothing says that the field's bytes follow this comparison, so all keys tie and leave it to decide.
		l.Encode = func(dst, _ []byte, _ int) []byte { return dst }
		l.Lossy = true
	}
}

var scratchPool = sync.Pool{New: func() any { return new([]byte) }}

func compareKeys(encode func(dst, field []byte, limit int) []byte) func(a, b []byte) int {
	const whole = 1 << 30
	return func(a, b []byte) int {
		scratch := scratchPool.Get().(*[]byte)
		defer scratchPool.Put(scratch)
		*scratch = encode((*scratch)[:0], a, whole)
		cut := len(*scratch)
		*scratch = encode(*scratch, b, whole)
		return bytes.Compare((*scratch)[:cut], (*scratch)[cut:])
	}
}
