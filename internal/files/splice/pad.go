package splice

import (
	"bytes"
	"io"
	"slices"

	"gsort/internal/files/guard"
)

const (
	// Block is the unit in which ext4 and XFS collapse a range, as they are usually made. Others refuse, and get a truncation.
	Block = 4096
	// leastGap has room for the copy of the last block, and for the marker before it.
	leastGap = 2 * Block
	// longestPad bounds the memory. A result that is much longer than the old content takes several pads.
	longestPad = 8 << 20
	// sector is the least that a disk writes or leaves out.
	sector = 512
)

// padding is the random bytes of a seal. A pad repeats them, and ends with the whole seal.
func padding(seal guard.Seal) []byte {
	return slices.DeleteFunc(seal[:], func(b byte) bool { return b < 0x80 })
}

// nextPad returns the pad that is appended when the gap has the given size, which is negative if the file must grow.
// It depends on nothing else, so a recovery knows the length of each pad that it finds.
func nextPad(seal guard.Seal, gap int64) []byte {
	size := leastGap + max(-gap, 0)
	size += (Block - (gap+size)%Block) % Block
	size = min(size, longestPad)
	pattern := padding(seal)
	pad := bytes.Repeat(pattern, int(size)/len(pattern)+1)[:size]
	copy(pad[size-guard.SealSize:], seal[:])
	return pad
}

// A tail is what follows the part of the file that is gsort's own: other programs' bytes, and pads.
type tail struct {
	file File
	seal guard.Seal
	// end is where the last pad ends, and foreign is the other programs' bytes before that.
	end     int64
	foreign chain
	// gap is how many bytes before end are to go.
	gap int64
	// fenced is set once a whole pad has made the gap one that can be collapsed.
	fenced bool
}

// scan takes in the pads that lie between end and the file's size. A crash may have left some, also in part.
func (t *tail) scan(size int64) error {
	for !t.fenced && t.end < size {
		pad := nextPad(t.seal, t.gap)
		start, length, err := t.findPad(pad, size)
		if err != nil || length == 0 {
			return err
		}
		t.foreign = append(t.foreign, io.NewSectionReader(t.file, t.end, start-t.end))
		t.end = start + length
		t.gap += length
		t.fenced = length == int64(len(pad)) && t.gap >= leastGap && t.gap%Block == 0
	}
	return nil
}

// findPad returns where the next pad starts, and how much of it is there.
func (t *tail) findPad(pad []byte, size int64) (start, length int64, err error) {
	found, err := Read(t.file, t.end, min(int64(len(pad)), size-t.end))
	if err != nil {
		return 0, 0, err
	}
	if length := tornLength(found, pad, t.end); length > 0 {
		return t.end, length, nil
	}
	if start, err = guard.Find(t.file, t.end, size, padding(t.seal)); start < 0 {
		return 0, 0, err
	}
	if found, err = Read(t.file, start, min(int64(len(pad)), size-start)); err != nil {
		return 0, 0, err
	}
	return start, int64(commonPrefix(found, pad)), nil
}

// tornLength returns how much of found is the pad that starts at an offset, if a power cut has left zeros for its first sectors. Otherwise it is 0.
func tornLength(found, pad []byte, offset int64) int64 {
	zeros := len(found) - len(bytes.TrimLeft(found, "\x00"))
	matching := commonPrefix(found[zeros:], pad[zeros:])
	if zeros == 0 || (offset+int64(zeros))%sector != 0 || matching < guard.SealSize {
		return 0
	}
	return int64(zeros + matching)
}

func commonPrefix(a, b []byte) (length int) {
	for length < min(len(a), len(b)) && a[length] == b[length] {
		length++
	}
	return length
}

// fence appends pads until the gap can be collapsed. check is called before each.
func (t *tail) fence(check func() error) error {
	for previous := int64(-1); ; {
		size, err := t.file.Size()
		if err != nil {
			return err
		}
		if err := t.scan(size); err != nil || t.fenced {
			return err
		}
		if t.end == previous { // the pad that was just appended is gone
			return guard.ErrChanged
		}
		previous = t.end
		if err := check(); err != nil {
			return err
		}
		if err := t.file.Append(nextPad(t.seal, t.gap)); err != nil {
			return err
		}
	}
}
