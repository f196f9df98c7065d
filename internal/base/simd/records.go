package simd

import (
	"bytes"
	"slices"
	"unsafe"
)

// Records are an index over a text, which must have Group bytes of capacity to spare.
type Records struct {
	// Record i is Text[Starts[i]:Starts[i+1]], and stands for Counts[i] copies of itself. Without Counts, each stands for one.
	Text           []byte
	Starts, Counts []uint32
}

// Len returns the number of records.
func (r *Records) Len() int { return len(r.Starts) - 1 }

// At returns a record.
func (r *Records) At(i int) []byte { return r.Text[r.Starts[i]:r.Starts[i+1]] }

// Reset leaves no record, and keeps the memory.
func (r *Records) Reset() {
	r.Text = slices.Grow(r.Text[:0], Group)
	r.Starts = append(r.Starts[:0], 0)
}

// AppendLines adds terminated lines. Of identical neighbours it copies and counts only the first,
// and skips the others at the speed of a comparison. Text must have room for all lines, beside its spare capacity.
func (r *Records) AppendLines(lines []byte, terminator byte) {
	// leastRoom is the fewest entries that are worth a call.
	const leastRoom = 1 << 10
	_ = r.Text[:len(r.Text)+len(lines)+Group]
	limit := bytes.LastIndexByte(lines[:max(len(lines)-Group, 0)], terminator) + 1
	at := 0
	for hasAVX2 && at < limit {
		r.Starts = slices.Grow(r.Starts, leastRoom)
		r.Counts = slices.Grow(r.Counts, leastRoom)
		ends, counts := r.Starts[len(r.Starts):cap(r.Starts)], r.Counts[len(r.Counts):cap(r.Counts)]
		// Sound because each line before the limit has a Group of the lines after it, and of capacity after its copy.
		entries, left := condenseAVX2(unsafe.SliceData(r.Text), &ends[0], &counts[0], min(len(ends), len(counts)),
			&lines[at], &lines[limit], uint64(len(r.Text)), uint64(terminator))
		r.Starts = r.Starts[:len(r.Starts)+entries]
		r.Counts = r.Counts[:len(r.Counts)+entries]
		r.Text = r.Text[:ends[entries-1]]
		at = limit - left
	}
	r.appendEachLine(lines[at:], terminator)
}

func (r *Records) appendEachLine(lines []byte, terminator byte) {
	for end := bytes.IndexByte(lines, terminator); end >= 0; end = bytes.IndexByte(lines, terminator) {
		line, count := lines[:end+1], uint32(0)
		for ; bytes.HasPrefix(lines, line); lines = lines[len(line):] {
			count++
		}
		r.Text = append(r.Text, line...)
		r.Starts = append(r.Starts, uint32(len(r.Text)))
		r.Counts = append(r.Counts, count)
	}
}

// Gather copies to dst the records whose indexes the words have, and returns their length.
func (r *Records) Gather(dst []byte, words []int64, indexMask uint64) (size int) {
	// A copy of one size has no branch to mispredict. It should be the least that nearly all records fit.
	const fitsHalfGroup = 19
	isShort := len(r.Text) <= fitsHalfGroup*r.Len()
	if hasAVX2 && len(words) > 0 && len(dst) > Group {
		gather, counts := gather64AVX2, (*uint32)(nil)
		if isShort {
			gather = gather32AVX2
		}
		if len(r.Counts) > 0 {
			counts = &r.Counts[0]
		}
		// Sound because both sides have a Group to spare after each record that is copied.
		var done int
		done, size = gather(&dst[0], len(dst)-Group, &words[0], len(words), &r.Text[0], &r.Starts[0], counts, indexMask)
		words = words[done:]
	}
	if isShort {
		return size + gatherEach[[Group / 2]byte](r, dst[size:], words, indexMask)
	}
	return size + gatherEach[[Group]byte](r, dst[size:], words, indexMask)
}

func gatherEach[Block [Group / 2]byte | [Group]byte](r *Records, dst []byte, words []int64, indexMask uint64) (size int) {
	var block Block
	text, starts, counts := r.Text, r.Starts, r.Counts
	for _, word := range words {
		i := int(uint64(word) & indexMask)
		start, end := int(starts[i]), int(starts[i+1])
		length := end - start
		if length <= len(block) && size+len(block) <= len(dst) && start+len(block) <= len(text) {
			copyBlock[Block](unsafe.Pointer(&dst[size]), unsafe.Pointer(&text[start]))
		} else {
			copy(dst[size:], text[start:end])
		}
		if i < len(counts) {
			for total := length * int(counts[i]); length < total; {
				length += copy(dst[size+length:size+total], dst[size:size+length])
			}
		}
		size += length
	}
	return size
}

// copyBlock moves 16 bytes at a time, as the compiler would call a function for more at once.
func copyBlock[Block [Group / 2]byte | [Group]byte](to, from unsafe.Pointer) {
	var block Block
	move := func(at int) { *(*[16]byte)(unsafe.Add(to, at)) = *(*[16]byte)(unsafe.Add(from, at)) }
	move(0)
	move(16)
	if len(block) == Group {
		move(32)
		move(48)
	}
}
