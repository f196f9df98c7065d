package locale

import (
	"encoding/binary"
	"slices"
	"sync/atomic"
	"unicode/utf8"
	"unsafe"
)

// The bytes that start a character of two in UTF-8, which covers most alphabets.
const firstLead, leadCount = 0xc2, 30

// A pairTable weighs characters of one or two bytes a byte at a time, without a branch on which it is.
// It has a row for each byte that may come before: one for each lead, and the first for all others.
//
// An entry has a code of up to seven bytes, and above them its length plus one. A lead has an empty code.
// It is 0 until it has been needed, and has hardEntry if the byte cannot be weighed this way.
type pairTable struct {
	entries [(leadCount + 1) * 256]atomic.Uint64
	rowOf   [256]uint16 // the offset of the row after each byte
}

const (
	hardEntry   = 1
	lengthShift = 56
	longestCode = 7
)

func newPairTable(isUTF8 bool) *pairTable {
	p := new(pairTable)
	for i := 0; isUTF8 && i < leadCount; i++ {
		p.rowOf[firstLead+i] = uint16(i+1) * 256
	}
	return p
}

func pack(code []byte) uint64 {
	packed := [8]byte{longestCode: byte(len(code) + 1)}
	copy(packed[:], code)
	return binary.LittleEndian.Uint64(packed[:])
}

func appendPacked(dst []byte, packed uint64) []byte {
	return binary.LittleEndian.AppendUint64(dst, packed)[:len(dst)+int(packed>>lengthShift)-1]
}

// pairEntry works out an entry. A character that may continue a contraction is hard.
func (t *weightTable) pairEntry(row int, b byte) uint64 {
	char := []byte{b}
	switch {
	case row > 0:
		char = []byte{byte(firstLead + row/256 - 1), b}
	case t.pairs.rowOf[b] > 0:
		return pack(nil)
	}
	if b == 0 || t.utf8 && !utf8.Valid(char) || t.seconds[string(char)] {
		return hardEntry
	}
	if code := t.weigh(char); len(code) <= longestCode {
		return pack(code)
	}
	return hardEntry
}

// appendPairs weighs whole characters from the start of text. It stops before one that is
// hard, or that a hard one follows, since those two may be a contraction. It returns how far it got.
func (t *weightTable) appendPairs(dst, text []byte) (_ []byte, read int) {
	dst = slices.Grow(dst, len(text)*longestCode+8)
	room, written, row := dst[:cap(dst)], len(dst), 0
	for {
		read, written, row = t.pairs.weigh(room, text, read, written, row)
		if read == len(text) {
			break
		}
		slot := &t.pairs.entries[row+int(text[read])]
		if slot.Load() == 0 {
			slot.Store(t.pairEntry(row, text[read]))
		}
		if slot.Load() == hardEntry {
			break
		}
	}
	if row > 0 { // within a character
		read--
	}
	if read == len(text) {
		return room[:written], read
	}
	return t.backUp(room[:written], text[:read])
}

// weigh goes on from the given state, up to a byte that is hard or has no entry yet. dst must have room for the longest codes.
func (p *pairTable) weigh(dst, text []byte, read, written, row int) (_, _, _ int) {
	entries, to := unsafe.Pointer(&p.entries), unsafe.Pointer(unsafe.SliceData(dst))
	for ; read < len(text); read++ {
		// Sound because each row is within the table, and the caller has made the room.
		entry := (*atomic.Uint64)(unsafe.Add(entries, 8*(row+int(text[read])))).Load()
		if entry <= hardEntry {
			break
		}
		binary.LittleEndian.PutUint64((*[8]byte)(unsafe.Add(to, written))[:], entry)
		written += int(entry>>lengthShift) - 1
		row = int(p.rowOf[text[read]])
	}
	return read, written, row
}

// backUp takes back the last character of a text that a pairTable has weighed, or would weigh so.
func (t *weightTable) backUp(dst, weighed []byte) (_ []byte, read int) {
	read = len(weighed)
	if read == 0 {
		return dst, 0
	}
	row, last := 0, weighed[read-1]
	read--
	if t.utf8 && last >= utf8.RuneSelf {
		read--
		row = int(t.pairs.rowOf[weighed[read]])
	}
	length := int(t.pairs.entries[row+int(last)].Load()>>lengthShift) - 1
	return dst[:len(dst)-length], read
}
