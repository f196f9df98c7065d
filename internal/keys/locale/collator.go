package locale

import (
	"bytes"
	"cmp"
	"slices"
	"sync"
	"sync/atomic"
	"unsafe"

	"gsort/internal/base/simd"
)

// A Collator orders text as the C library's strcoll does. It is safe for concurrent use.
type Collator struct {
	*libc
	handle uintptr

	build   sync.Once
	weights *weightTable // nil if no table agrees with the library

	tiesSeen atomic.Int64
	ties     atomic.Pointer[tieTable] // likewise
}

var scratchPool = sync.Pool{New: func() any { return new([]byte) }}

// Compare is strcoll. Text with NULs compares piece by piece.
func (c *Collator) Compare(a, b []byte) int {
	if len(a) == 0 || len(b) == 0 || bytes.Equal(a, b) {
		return cmp.Compare(len(a), len(b))
	}
	scratch := scratchPool.Get().(*[]byte)
	defer scratchPool.Put(scratch)
	both := slices.Grow((*scratch)[:0], len(a)+len(b)+2) // growing step by step would leave copies of long lines as garbage
	*scratch = append(append(append(append(both, a...), 0), b...), 0)
	b = (*scratch)[len(a)+1:]
	a = (*scratch)[:len(a)+1]
	for len(a) > 0 && len(b) > 0 {
		// Both end in NUL.
		order := int32(call(c.strcoll, uintptr(unsafe.Pointer(&a[0])), uintptr(unsafe.Pointer(&b[0])), c.handle))
		if order != 0 {
			return cmp.Compare(order, 0)
		}
		a = a[bytes.IndexByte(a, 0)+1:]
		b = b[bytes.IndexByte(b, 0)+1:]
	}
	return cmp.Compare(len(a), len(b))
}

// Transform is strxfrm of text up to its first NUL. Texts that Compare finds
// equal transform alike, but in glibc the results do not order as Compare does.
func (c *Collator) Transform(text []byte) []byte {
	source := append(text[:len(text):len(text)], 0)
	for room := 8*len(text) + 16; ; {
		key := make([]byte, room)
		// strxfrm writes at most room bytes and returns how many it needs, less the NUL.
		n := int(call(c.strxfrm, uintptr(unsafe.Pointer(&key[0])), uintptr(unsafe.Pointer(&source[0])), uintptr(room), c.handle))
		if n < room {
			return key[:n]
		}
		room = n + 1
	}
}

// firstLevel returns the primary weights in glibc's transform.
func (c *Collator) firstLevel(text []byte) []byte {
	weights, _, _ := bytes.Cut(c.Transform(text), []byte{1})
	return weights
}

// AppendKey appends a lossy key: where the keys of two texts differ, they order
// as Compare does. It stops once limit bytes are appended. The key is empty
// for a C library or a character set whose weights cannot be tabulated.
func (c *Collator) AppendKey(dst, text []byte, limit int) []byte {
	c.build.Do(func() { c.weights = newWeightTable(c) })
	if c.weights == nil {
		return dst
	}
	return c.weights.appendKey(dst, text, limit)
}

// AppendKeys is AppendKey for many texts, as far as those have only plain bytes. It is a hint.Bulk.
func (c *Collator) AppendKeys(keys, texts *simd.Spans, words []int64, indexMask uint64, limit int) (done int) {
	c.build.Do(func() { c.weights = newWeightTable(c) })
	if c.weights == nil {
		return 0
	}
	return c.weights.simple.AppendKeys(keys, texts, words, indexMask, limit)
}

// tiesForTable is how many texts are left to strcoll before the table that takes as long to build as they to compare.
const tiesForTable = 1000

// AppendTieKey appends an exact key among texts for which AppendKey has given the same, or reports that it has none.
func (c *Collator) AppendTieKey(dst, text []byte) ([]byte, bool) {
	if ties := c.ties.Load(); ties != nil {
		return ties.appendKey(dst, text)
	}
	if c.weights != nil && c.tiesSeen.Load() < tiesForTable && c.tiesSeen.Add(1) == tiesForTable {
		c.ties.Store(newTieTable(c.weights))
	}
	return dst, false
}
