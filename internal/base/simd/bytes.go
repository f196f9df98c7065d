package simd

import (
	"encoding/binary"
	"slices"
)

// Group is how many bytes a mask has bits for.
const Group = 64

// Match returns a bit for each x, and one for each y, among the first Group bytes of data.
// It is fastest if data has the capacity for that many.
func Match(data []byte, x, y byte) (xs, ys uint64) {
	if !hasAVX2 || cap(data) < Group {
		return matchEach(data, x, y)
	}
	// Sound because the capacity is readable. What lies beyond the length is masked off.
	xs, ys = matchAVX2(&data[:1][0], uint64(x), uint64(y))
	within := ^(^uint64(0) << uint(len(data)))
	return xs & within, ys & within
}

// Blanks is like Match for spaces, tabs and newlines together.
func Blanks(data []byte) uint64 {
	if !hasAVX2 || cap(data) < Group {
		spaces, tabs := matchEach(data, ' ', '\t')
		newlines, _ := matchEach(data, '\n', '\n')
		return spaces | tabs | newlines
	}
	return blanksAVX2(&data[:1][0]) &^ (^uint64(0) << uint(len(data))) // sound as in Match
}

func matchEach(data []byte, x, y byte) (xs, ys uint64) {
	data = data[:min(len(data), Group)]
	if len(data) < 8 {
		for i, b := range data {
			xs |= uint64(one(b == x)) << i
			ys |= uint64(one(b == y)) << i
		}
		return xs, ys
	}
	for at := 0; at < len(data); at += 8 {
		from := min(at, len(data)-8) // the last word may overlap the one before
		word := binary.LittleEndian.Uint64(data[from:])
		xs |= matchInWord(word, x) << (from & 63)
		ys |= matchInWord(word, y) << (from & 63)
	}
	return xs, ys
}

// matchInWord returns a bit for each of eight bytes that has a value.
func matchInWord(word uint64, value byte) uint64 {
	const ones, lows, gather = 0x0101010101010101, 0x7f7f7f7f7f7f7f7f, 0x0102040810204080
	differences := word ^ ones*uint64(value)
	tops := ^((differences&lows + lows) | differences | lows)
	return tops >> 7 * gather >> 56
}

// MatchGroups is Match for three values, and for as many groups of data as masks has room for. It returns their masks.
func MatchGroups(masks [][3]uint64, data []byte, x, y, z byte) [][3]uint64 {
	masks = masks[:min(len(masks), (len(data)+Group-1)/Group)]
	done := 0
	if whole := min(len(masks), len(data)/Group); hasAVX2 && whole > 0 {
		matchGroupsAVX2(&masks[0], &data[0], whole, uint64(x), uint64(y), uint64(z))
		done = whole
	}
	if rest := len(data) - done*Group; hasAVX2 && done < len(masks) && cap(data) >= (done+1)*Group {
		// Sound as in Match.
		matchGroupsAVX2(&masks[done], &data[done*Group], 1, uint64(x), uint64(y), uint64(z))
		for i := range masks[done] {
			masks[done][i] &= 1<<uint(rest) - 1
		}
		return masks
	}
	for i := done; i < len(masks); i++ {
		masks[i][0], masks[i][1] = matchEach(data[i*Group:], x, y)
		masks[i][2], _ = matchEach(data[i*Group:], z, z)
	}
	return masks
}

// Parity returns for each bit whether an odd number are set up to it: for a mask of quotes, what they enclose.
func Parity(mask uint64) uint64 {
	mask ^= mask << 1
	mask ^= mask << 2
	mask ^= mask << 4
	mask ^= mask << 8
	mask ^= mask << 16
	return mask ^ mask<<32
}

// A Table gives each byte a code, or Drop, or Stop.
type Table [256]byte

// The entries of a Table that are no codes.
const (
	Drop = 0
	Stop = 0xff
)

// Append appends the codes of src up to its first Stop, and returns how many bytes that was.
func (t *Table) Append(dst, src []byte) (_ []byte, read int) {
	dst = slices.Grow(dst, len(src)+Group)
	room, written := dst[len(dst):cap(dst)], 0
	switch {
	case hasVBMI2 && len(src) > 0:
		// Sound because it reads only src, and writes no more than a Group beyond as many bytes.
		read, written = translateAVX512(&room[0], &src[0], len(src), (*[256]byte)(t))
	case hasAVX2 && len(src) >= fewestForShuffles && cap(src)-len(src) >= Group/2:
		read, written = t.translateByShuffles(room, src)
	default:
		read, written = t.translateEach(room, src)
	}
	return dst[:len(dst)+written], read
}

// AppendKeys appends to keys, whose Shift must be 1, the codes of each word's field, cut at limit. It returns how many words it has done.
// It stops at a field that has a Stop before it has more than limit codes, and at once without vector instructions. It may stop at others.
func (t *Table) AppendKeys(keys, fields *Spans, words []int64, indexMask uint64, limit int) (done int) {
	if !hasAVX2 {
		return 0
	}
	translate, enough := translateFieldsAVX2, max(2*limit, Group/2)
	if hasVBMI2 {
		translate, enough = translateFieldsAVX512, max(2*limit, Group)
	}
	for done < len(words) {
		keys.Text = slices.Grow(keys.Text, limit+enough+Group)
		some := min(len(words)-done, (cap(keys.Text)-len(keys.Text)-enough-Group)/limit)
		// Sound because each key has room for its limit, the last for all codes of enough bytes, and each field has spare capacity after it.
		made, end := translate(&keys.Text[:1][0], len(keys.Text), &words[done], some, &fields.Text[:1][0], &fields.Bounds[0], &keys.Bounds[0],
			uint64(fields.Shift), uint64(fields.Trim), indexMask, limit, enough, (*[256]byte)(t))
		keys.Text = keys.Text[:end]
		done += made
		if made < some {
			break
		}
	}
	return done
}

// fewestForShuffles is the length from which the shuffles of AVX2 beat a loop over the bytes.
const fewestForShuffles = 16

// translateByShuffles uses AVX2 up to the first byte beyond ASCII. dst and src need half a Group of capacity to spare.
func (t *Table) translateByShuffles(dst, src []byte) (read, written int) {
	// Sound because the last load and the last store end within that spare capacity.
	read, written = translateAVX2(&dst[0], &src[0], len(src), (*[256]byte)(t))
	restRead, restWritten := t.translateEach(dst[written:], src[read:])
	return read + restRead, written + restWritten
}

func (t *Table) translateEach(dst, src []byte) (read, written int) {
	for i, b := range src {
		code := t[b]
		if code == Stop {
			return i, written
		}
		dst[written] = code
		written += one(code != Drop)
	}
	return len(src), written
}
