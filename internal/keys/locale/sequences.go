package locale

import (
	"bytes"
	"encoding/binary"
	"slices"
	"unsafe"
)

// sequences lists the byte sequences that glibc weighs as one element: wide
// characters, and contractions such as Czech "ch". No finite probe finds all
// contractions, so they are read from the locale's compiled table, which
// nl_langinfo exposes. It reports false if the table is not as expected.
func (c *Collator) sequences(visit func(first, last []byte)) bool {
	firstBytes, start := c.info(glibcFirstBytes, c.handle), c.info(glibcSequences, c.handle)
	size := int(uintptr(c.info(glibcAfterSequences, c.handle)) - uintptr(start))
	if firstBytes == nil || start == nil || size < 0 || size > 1<<26 {
		return false
	}
	// The items lie in order in one mapped file, so all up to the next one is readable.
	table := unsafe.Slice((*byte)(start), size)
	for lead, index := range (*[256]int32)(firstBytes) {
		if index < 0 && !readSequences(table, -int(index), byte(lead), visit) {
			return false
		}
	}
	return true
}

// readSequences visits one list. An entry is a weight index, a length and the
// bytes after the lead, padded to four bytes; a negative index marks a range,
// which has the bytes of its last member too. Length zero ends the list.
func readSequences(table []byte, at int, lead byte, visit func(first, last []byte)) bool {
	for at+5 <= len(table) {
		n, isRange := int(table[at+4]), int32(binary.NativeEndian.Uint32(table[at:])) < 0
		if n == 0 {
			return true
		}
		end := at + 5 + n
		if isRange {
			end += n
		}
		if end > len(table) {
			return false
		}
		first, last := slices.Concat([]byte{lead}, table[at+5:at+5+n]), slices.Concat([]byte{lead}, table[end-n:end])
		if !bytes.Equal(first[:n], last[:n]) {
			return false
		}
		visit(first, last)
		at = (end + 3) &^ 3
	}
	return false
}
