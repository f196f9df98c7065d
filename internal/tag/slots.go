package tag

import (
	"encoding/binary"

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
	saltMask                = 1<<saltBits - 1
)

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
	return record[slotHead:slotEnd(record)], record[1] & saltMask
}

// Bulk returns what copies a slot of each record to a leaf's keys, up to the first that is empty or longer than a block.
func (s *Shape) Bulk(slot int) hint.Bulk {
	const block = 32 // most keys fit, and so take no loop whose end the processor cannot foresee
	return func(keys, records *simd.Spans, words []int64, indexMask uint64, limit int) (done int) {
		text, end := keys.Text[:cap(keys.Text)], len(keys.Text)
		all, starts, bounds := records.Text[:cap(records.Text)], records.Bounds, keys.Bounds
		for ; done < len(words) && end+block <= len(text); done++ {
			i := int(uint64(words[done]) & indexMask)
			record := all[starts[i]:]
			for range slot {
				record = s.afterSlot(record)
			}
			from, to := (*[slotHead + block]byte)(record), (*[block]byte)(text[end:]) // the records have spare capacity
			length, salts := min(slotEnd(from[:])-slotHead, limit), uint64(from[1]&saltMask)*eachByte
			if length == 0 || length > block {
				break
			}
			binary.LittleEndian.PutUint64(to[0:], binary.LittleEndian.Uint64(from[slotHead:])^salts)
			binary.LittleEndian.PutUint64(to[8:], binary.LittleEndian.Uint64(from[slotHead+8:])^salts)
			binary.LittleEndian.PutUint64(to[16:], binary.LittleEndian.Uint64(from[slotHead+16:])^salts)
			binary.LittleEndian.PutUint64(to[24:], binary.LittleEndian.Uint64(from[slotHead+24:])^salts)
			*(*[2]uint32)(bounds[2*i:]) = [2]uint32{uint32(end), uint32(end + length)}
			end += length
		}
		keys.Text = text[:end]
		return done
	}
}
