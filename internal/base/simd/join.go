package simd

import (
	"slices"
	"unsafe"
)

// A Joint says how a key becomes a part of a longer one, which is to compare as its parts do, one after the other.
type Joint struct {
	// Escapes writes each 0 or 1 of the key as a 1 and that byte plus one. Ends puts a 0 after the key. Inverts then reverses its order.
	Escapes, Ends, Inverts bool
}

// Join makes a part of the key that lies in dst from start on.
func (j Joint) Join(dst []byte, start int) []byte {
	for at := start; j.Escapes && at < len(dst); at++ {
		if dst[at] <= 1 {
			dst[at]++
			dst = slices.Insert(dst, at, 1)
			at++
		}
	}
	if j.Ends {
		dst = append(dst, 0)
	}
	for at := start; j.Inverts && at < len(dst); at++ {
		dst[at] = ^dst[at]
	}
	return dst
}

// A Column has one key for each of some records. Their Counts are not used.
type Column struct {
	Keys Records
	Joint
}

// A Prefixer puts before each record its joined keys, and before those two bytes: Head plus their length, and Head.
// Tail, if it has a byte, goes between the keys and the record.
type Prefixer struct {
	Head byte
	Tail []byte
	// No joined key may have either of the Forbidden bytes.
	Forbidden [2]byte

	columns []kernelColumn
}

// kernelColumn is a Column as the kernel reads it. escapes and flip are all ones or none, and ends is 1 or 0.
type kernelColumn struct {
	text                *byte
	starts              *uint32
	escapes, flip, ends uint64
}

// Append adds to dst the records of src from the index first on, and returns the index of the next. It stops at a record whose keys
// need an escape, have a forbidden byte, or have 32 bytes each or 64 together, and at once without AVX2. The caller does that record.
func (p *Prefixer) Append(dst, src *Records, columns []Column, first int) (next int) {
	if !hasAVX2 || first == src.Len() {
		return first
	}
	p.columns = p.columns[:0]
	for i := range columns {
		c := &columns[i]
		p.columns = append(p.columns, kernelColumn{&c.Keys.Text[:len(c.Keys.Text)+Group][0], &c.Keys.Starts[:src.Len()+1][0],
			-uint64(one(c.Escapes)), -uint64(one(c.Inverts)), uint64(one(c.Ends))})
	}
	const mostPrefix = 2 + 63 + 1
	left := src.Len() - first
	dst.Text = slices.Grow(dst.Text, len(src.Text)-int(src.Starts[first])+left*mostPrefix+(len(columns)+1)*Group)
	dst.Starts = slices.Grow(dst.Starts, left)
	marks := uint64(p.Head) | uint64(p.Forbidden[0])<<8 | uint64(p.Forbidden[1])<<16
	if len(p.Tail) > 0 {
		marks |= uint64(p.Tail[0]) << 24
	}
	// Sound because dst has room for the longest prefixes and for one that fails, and all texts have spare capacity.
	next = prefixAVX2(&dst.Text[:1][0], len(dst.Text), &dst.Starts[:len(dst.Starts)+1][len(dst.Starts)], &src.Text[:len(src.Text)+Group][0],
		&src.Starts[0], first, src.Len(), (*byte)(unsafe.Pointer(&p.columns[0])), len(columns), marks, len(p.Tail))
	dst.Starts = dst.Starts[:len(dst.Starts)+next-first]
	dst.Text = dst.Text[:dst.Starts[dst.Len()]]
	return next
}
