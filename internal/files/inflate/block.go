package inflate

import "slices"

// The kinds of block.
const (
	storedBlock = iota
	fixedBlock
	dynamicBlock
)

func (r *Reader) beginBlock() error {
	header, err := r.take(3)
	if err != nil {
		return err
	}
	r.isLastBlock = header&1 != 0
	r.step = (*Reader).decodeSymbols
	switch header >> 1 {
	case storedBlock:
		r.step = (*Reader).copyStored
		return r.readStoredSize()
	case fixedBlock:
		return r.useFixedCodes()
	case dynamicBlock:
		return r.readCodes()
	}
	return ErrCorrupt
}

func (r *Reader) readStoredSize() error {
	r.skipToByte()
	size, err := r.take(16)
	if err != nil {
		return err
	}
	complement, err := r.take(16)
	if err == nil && size^complement != 0xffff {
		return ErrCorrupt
	}
	r.storedLeft = size
	return err
}

func (r *Reader) copyStored() error {
	if r.storedLeft == 0 {
		r.step = nil
		return nil
	}
	if !r.has(8) {
		return r.await()
	}
	stored := r.input[r.position/8:]
	n := copy(r.window[r.end:fullAt], stored[:min(len(stored), r.storedLeft)])
	r.end += n
	r.storedLeft -= n
	r.position += 8 * uint(n)
	return nil
}

// useFixedCodes keeps them from the block before, as a program that flushes each line writes a block for each.
func (r *Reader) useFixedCodes() error {
	if r.hasFixedCodes {
		return nil
	}
	r.hasFixedCodes = true
	same := func(count int, length byte) []byte { return slices.Repeat([]byte{length}, count) }
	return r.buildCodes(slices.Concat(same(144, 8), same(112, 9), same(24, 7), same(8, 8)), same(32, 5))
}

func (r *Reader) buildCodes(symbolLengths, distanceLengths []byte) error {
	if !r.symbols.build(symbolLengths, symbolMeaning) || !r.distances.build(distanceLengths, distanceMeaning) {
		return ErrCorrupt
	}
	return nil
}

// readCodes reads the lengths of the words of a block's two codes, which are written in a third code.
func (r *Reader) readCodes() error {
	r.hasFixedCodes = false
	counts, err := r.take(5 + 5 + 4)
	if err != nil {
		return err
	}
	symbols, distances, lengthWords := firstLength+counts&31, 1+counts>>5&31, 4+counts>>10
	if symbols > symbolCount || distances > distanceCount {
		return ErrCorrupt
	}
	lengthCode := &r.distances // which is not in use yet
	if err := r.readLengthCode(lengthCode, lengthWords); err != nil {
		return err
	}
	var room [symbolCount + distanceCount]byte
	lengths := room[:symbols+distances]
	if err := r.readLengths(lengthCode, lengths); err != nil {
		return err
	}
	return r.buildCodes(lengths[:symbols], lengths[symbols:])
}

// lengthOrder is the order in which a block gives the words of its third code.
var lengthOrder = [...]byte{16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15}

func (r *Reader) readLengthCode(c *code, words int) error {
	var lengths [len(lengthOrder)]byte
	for _, symbol := range lengthOrder[:words] {
		length, err := r.take(3)
		if err != nil {
			return err
		}
		lengths[symbol] = byte(length)
	}
	if !c.build(lengths[:], lengthMeaning) {
		return ErrCorrupt
	}
	return nil
}

func (r *Reader) readLengths(c *code, lengths []byte) error {
	for at := 0; at < len(lengths); {
		bits := r.peek()
		w := c.find(bits)
		if !r.has(w.size()) {
			if err := r.await(); err != nil {
				return err
			}
			continue
		}
		r.position += w.size()
		length, count := byte(0), w.number(bits)
		switch {
		case w&literal != 0:
			length, count = w.literal(), 1
		case w&match != 0 && at > 0:
			length = lengths[at-1]
		case w&zeros == 0:
			return ErrCorrupt
		}
		if at+count > len(lengths) {
			return ErrCorrupt
		}
		for range count {
			lengths[at] = length
			at++
		}
	}
	return nil
}
