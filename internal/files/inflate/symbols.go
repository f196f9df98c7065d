package inflate

// copyStep is how much of a match is copied at a time. The excess is overwritten later.
const copyStep = 16

// decodeSymbols goes on until the block or the buffered input ends, or the window is full.
func (r *Reader) decodeSymbols() error {
	for r.step != nil {
		r.decodeCommon()
		if r.end >= fullAt {
			return nil
		}
		switch isWhole, err := r.decodeAny(); {
		case err != nil, !isWhole && r.given < r.end:
			return err
		case !isWhole:
			return r.await()
		}
	}
	return nil
}

// decodeAny decodes one symbol, if the input has the whole of it.
func (r *Reader) decodeAny() (isWhole bool, err error) {
	bits := r.peek()
	w, far := r.symbols.find(bits), word(0)
	if w&match != 0 {
		far = r.distances.find(bits >> w.size())
	}
	if !r.has(w.size() + far.size()) {
		return false, nil
	}
	r.position += w.size() + far.size()
	switch {
	case w&literal != 0:
		r.window[r.end] = w.literal()
		r.end++
	case w&endOfBlock != 0:
		r.step = nil
	case far&match != 0:
		err = r.copyMatch(w.number(bits), far.number(bits>>w.size()))
	default:
		err = ErrCorrupt
	}
	return true, err
}

func (r *Reader) copyMatch(length, distance int) error {
	from := r.end - distance
	if from < 0 {
		return ErrCorrupt
	}
	// A match that overlaps its source repeats it, and each copy doubles what there is to repeat.
	for end := r.end + length; r.end < end; {
		r.end += copy(r.window[r.end:end], r.window[from:r.end])
	}
	return nil
}

// decodeCommon is decodeAny for the literals and matches with short words. It calls nothing, so that its variables stay in registers.
// It stops at any other symbol, near the input's end, and when the window is full.
func (r *Reader) decodeCommon() {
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
			break
		}
		position += w.size() + far.size()
		for to := end; to < end+length; to += copyStep {
			*(*[copyStep]byte)(r.window[to:]) = [copyStep]byte(r.window[to-distance:])
		}
		end += length
	}
	r.position, r.end = position, end
}

// literalsPerLoad short words are sure to lie in the bits of one load.
const literalsPerLoad = (8*loadBytes - 7) / shortBits
