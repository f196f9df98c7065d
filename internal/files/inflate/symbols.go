package inflate

// copyStep is how much of a match is copied at a time. The excess is overwritten later.
const copyStep = 16

// decodeSymbols goes on until the block or the buffered input ends, or the window is full.
func (r *Reader) decodeSymbols() error {
	if _, err := r.peek(); err != nil {
		return err
	}
	for r.decodeCommon() {
		if err := r.decodeAny(); err != nil || r.step == nil {
			return err
		}
	}
	return nil
}

// decodeAny decodes one symbol.
func (r *Reader) decodeAny() error {
	bits := load(r.input, r.position)
	w := r.symbols.find(bits)
	r.position += w.size()
	switch {
	case w&literal != 0:
		r.window[r.end] = w.literal()
		r.end++
		return nil
	case w&endOfBlock != 0:
		r.step = nil
		return nil
	}
	length := w.number(bits)
	bits >>= w.size()
	far := r.distances.find(bits)
	r.position += far.size()
	from := r.end - far.number(bits)
	if w&far&match == 0 || from < 0 {
		return ErrCorrupt
	}
	// A match that overlaps its source repeats it, and each copy doubles what there is to repeat.
	for end := r.end + length; r.end < end; {
		r.end += copy(r.window[r.end:end], r.window[from:r.end])
	}
	return nil
}

// decodeCommon is decodeAny for the literals and matches with short words. It calls nothing, so that its variables stay in registers.
// It returns true at another symbol, and false if the input or the window has no room for one.
func (r *Reader) decodeCommon() (isRare bool) {
	input, position, end := r.input, r.position, r.end
	for int(position/8)+loadBytes <= len(input) && end < fullAt {
		bits := load(input, position)
		w := r.symbols.findShort(bits)
		if w&literal != 0 {
			for range literalsPerLoad {
				r.window[end] = w.literal()
				end++
				position += w.size()
				bits >>= w.size()
				if w = r.symbols.findShort(bits); w&literal == 0 {
					break
				}
			}
			continue
		}
		length := w.number(bits)
		bits >>= w.size()
		far := r.distances.findShort(bits)
		distance := far.number(bits)
		if w&far&match == 0 || distance > end || distance < min(length, copyStep) {
			isRare = true
			break
		}
		position += w.size() + far.size()
		for to := end; to < end+length; to += copyStep {
			*(*[copyStep]byte)(r.window[to:]) = [copyStep]byte(r.window[to-distance:])
		}
		end += length
	}
	r.position, r.end = position, end
	return isRare
}

// literalsPerLoad short words are sure to lie in the bits of one load.
const literalsPerLoad = (8*loadBytes - 7) / shortBits
