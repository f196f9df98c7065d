package leaf

import (
	"slices"
	"unsafe"
)

// gather copies the records to dst in the order of the words, and returns their length.
func (s *Sorter) gather(dst []byte) int {
	s.text = slices.Grow(s.text, slack)
	// A copy of one size has no branch to mispredict. It should be the least that nearly all records fit.
	switch mean := s.size / max(s.count(), 1); {
	case mean <= 11:
		return gatherAs[[16]byte](s, dst)
	case mean <= 19:
		return gatherAs[[32]byte](s, dst)
	}
	return gatherAs[[slack]byte](s, dst)
}

type block interface {
	[16]byte | [32]byte | [slack]byte
}

// copyBlock moves 16 bytes at a time, as the compiler would call a function for more at once.
func copyBlock[B block](to, from unsafe.Pointer) {
	var b B
	dst, src := (*[4][16]byte)(to), (*[4][16]byte)(from)
	dst[0] = src[0]
	if len(b) > 16 {
		dst[1] = src[1]
	}
	if len(b) > 32 {
		dst[2] = src[2]
		dst[3] = src[3]
	}
}

func gatherAs[B block](s *Sorter, dst []byte) (size int) {
	var b B
	text, starts, mask := s.text, s.starts, int64(1)<<(s.indexBits&63)-1
	to, from := unsafe.Pointer(unsafe.SliceData(dst)), unsafe.Pointer(unsafe.SliceData(text))
	counts := s.repeats.Counts
	if s.unique {
		counts = nil
	}
	for _, word := range s.words {
		if word == dropped {
			continue
		}
		i := int(word & mask)
		start, end := int(starts[i]), int(starts[i+1])
		length := end - start
		if length <= len(b) && size+slack <= len(dst) {
			copyBlock[B](unsafe.Add(to, size), unsafe.Add(from, start)) // both sides have slack bytes here
		} else {
			copy(dst[size:], text[start:end])
		}
		if i < len(counts) && counts[i] > 1 {
			length = repeat(dst[size:], text[start:end], int(counts[i]))
		}
		size += length
	}
	return size
}

// repeat follows the record at the start of dst with copies of it, up to count in all, and returns their length.
// The record must have slack bytes of capacity.
func repeat(dst, record []byte, count int) int {
	const few = 8
	size, total := len(record), count*len(record)
	if count <= few && size <= slack && total+slack <= len(dst) {
		for ; size < total; size += len(record) {
			copyBlock[[slack]byte](unsafe.Pointer(&dst[size]), unsafe.Pointer(&record[0]))
		}
	}
	for size < total {
		size += copy(dst[size:total], dst[:size])
	}
	return total
}
