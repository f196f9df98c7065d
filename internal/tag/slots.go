package tag

import (
	"encoding/binary"
	"slices"

	"gsort/internal/base/simd"
	"gsort/internal/keys/hint"
)

// A slot is read several times for each record, so it starts with its length, and has no escapes:
//
//	length │ salt │ the bytes, each xored with the salt
//
// The length and the salt share two digits, as a number has them. The salt is the least that leaves no terminator or quote among the
// bytes, which is nearly always 0. Bytes that are too many, or for which there is no salt, are left out: the order can make them again.
const (
	slotHead = 2
	// The first digit has the low bits of the length, and the second its high bits above the salt.
	lowLengthBits, saltBits = 6, 4
	// void stands in the place of a salt that could not be found. The bytes then mean nothing.
	void = 1<<saltBits - 1
)

// A SlotWriter puts slots before records, as a parser fills them. It serves one goroutine.
type SlotWriter struct {
	shape  *Shape
	parser hint.Parser
	// ends are those of some records, and starts those of their slots.
	ends   []uint32
	starts []int
}

// NewSlotWriter returns the writer for a shape whose parts are all slots.
func (s *Shape) NewSlotWriter(parser hint.Parser) *SlotWriter {
	return &SlotWriter{shape: s, parser: parser}
}

// stretch is how much of the records is worked on at a time, which the first-level cache holds with its tags.
const stretch = 8 << 10

// Append appends whole records with their slots.
func (w *SlotWriter) Append(dst, records []byte) []byte {
	s := w.shape
	for size := s.Cut(records, stretch); size > 0; size = s.Cut(records, stretch) {
		w.starts = w.starts[:0]
		if size > stretch {
			dst = w.appendRecord(dst, records[:size])
		} else {
			w.ends = s.AppendEnds(append(w.ends[:0], 0), records[:size])
			for i, end := range w.ends[1:] {
				dst = w.appendRecord(dst, records[w.ends[i]:end])
			}
		}
		// The salts come afterwards, as a processor waits long to read what it has only just written in small pieces.
		for _, start := range w.starts {
			s.salt(dst[start:])
		}
		records = records[size:]
	}
	return dst
}

func (w *SlotWriter) appendRecord(dst, record []byte) []byte {
	s, trimmed := w.shape, record[:len(record)-1]
	w.parser.Start(trimmed)
	for slot := range s.parts {
		start := len(dst)
		w.starts = append(w.starts, start)
		dst = w.parser.AppendSlot(append(dst, 0, 0), trimmed, slot)
		length := len(dst) - start - slotHead
		if length > hint.LongestSlot {
			dst = dst[:start+slotHead]
			length = 0
		}
		dst[start] = s.topBits() | byte(length)&digitMask
		dst[start+1] = s.topBits() | byte(length>>lowLengthBits<<saltBits)
		if s.Quoted { // a quote opens a cell only after a separator
			dst = append(dst, s.Separator)
		}
	}
	return append(dst, record...)
}

// salt salts the slot that some bytes start with.
func (s *Shape) salt(slot []byte) {
	content, salt := slot[slotHead:slotEnd(slot)], byte(0)
	for salt < void && s.clashes(content, salt) {
		salt++
	}
	if salt == 0 {
		return
	}
	slot[1] |= salt
	for i := range content {
		content[i] ^= salt
		if salt == void {
			content[i] = s.topBits()
		}
	}
}

// clashes tells whether salted content would have a terminator, or a quote where that has a meaning.
func (s *Shape) clashes(content []byte, salt byte) bool {
	quote := s.Terminator
	if s.Quoted {
		quote = '"'
	}
	for at := 0; at < len(content); at += simd.Group {
		if terminators, quotes := simd.Match(content[at:], s.Terminator^salt, quote^salt); terminators|quotes != 0 {
			return true
		}
	}
	return false
}

// slotEnd returns where the bytes end of the slot that a record starts with.
func slotEnd(record []byte) int {
	return slotHead + int(record[1]&digitMask)>>saltBits<<lowLengthBits + int(record[0]&digitMask)
}

func (s *Shape) afterSlot(record []byte) []byte {
	return record[slotEnd(record)+s.numberSize-digits:] // as a number does, a slot may end in a separator
}

// Slot returns the bytes of one of the slots that a tag starts with. With Own and Bulk, it makes a Shape a hint.Carrier.
func (s *Shape) Slot(record []byte, slot int) (salted []byte, salt byte) {
	for range slot {
		record = s.afterSlot(record)
	}
	if salt = record[1] & void; salt == void {
		return nil, 0
	}
	return record[slotHead:slotEnd(record)], salt
}

// Bulk returns what copies a slot of each record to a leaf's keys, up to the first that is empty.
func (s *Shape) Bulk(slot int) hint.Bulk {
	const block = 16 // most keys fit, and so take no loop whose end the processor cannot foresee
	return func(keys, records *simd.Spans, words []int64, indexMask uint64, limit int) (done int) {
		text := keys.Text
		for ; done < len(words); done++ {
			i := int(uint64(words[done]) & indexMask)
			salted, salt := s.Slot(records.Text[records.Bounds[i]:], slot)
			if len(salted) == 0 {
				break
			}
			start, length, salts := len(text), min(len(salted), limit), uint64(salt)*eachByte
			text = slices.Grow(text, length+block)
			for at := 0; at < length; at += block {
				from, to := salted[at:at+block], text[start+at:start+at+block] // the records have spare capacity
				binary.LittleEndian.PutUint64(to, binary.LittleEndian.Uint64(from)^salts)
				binary.LittleEndian.PutUint64(to[8:], binary.LittleEndian.Uint64(from[8:])^salts)
			}
			text = text[:start+length]
			keys.Bounds[2*i] = uint32(start)
			keys.Bounds[2*i+1] = uint32(start + length)
		}
		keys.Text = text
		return done
	}
}
