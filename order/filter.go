package order

import "gsort/internal/base/simd"

// A filter drops and folds bytes before a key is ordered, for -d, -i and -f.
type filter struct {
	keep, fold [256]byte // keep is 1 or 0
	// table does the same for all bytes but those that fold to its own marks.
	table simd.Table
}

func (f *filter) append(dst, field []byte) []byte {
	dst, read := f.table.Append(dst, field)
	to, n := dst[len(dst):cap(dst)], 0 // which has room for the whole field
	for _, b := range field[read:] {
		to[n] = f.fold[b]
		n += int(f.keep[b])
	}
	return dst[:len(dst)+n]
}

func (t *textOrder) newFilter(flags Flags) *filter {
	if flags&(Dictionary|Printable|FoldCase) == 0 {
		return nil
	}
	f := new(filter)
	for b := range 256 {
		keep := t.locale.Printable[b] || flags&Printable == 0
		if flags&Dictionary != 0 {
			keep = t.locale.Alnum[b] || t.blank[b]
		}
		if keep {
			f.keep[b] = 1
		}
		f.fold[b] = byte(b)
		if flags&FoldCase != 0 {
			f.fold[b] = t.locale.Upper[b]
		}
		f.table[b] = f.fold[b] * f.keep[b]
		if keep && f.fold[b] == simd.Drop {
			f.table[b] = simd.Stop
		}
	}
	return f
}

// filtered returns a level that applies the flags' filter first.
func (t *textOrder) filtered(level Level, flags Flags) Level {
	f := t.newFilter(flags)
	if f == nil {
		return level
	}
	inner := level
	level.Compare = func(a, b []byte) int {
		scratch := scratchPool.Get().(*[]byte)
		defer scratchPool.Put(scratch)
		*scratch = f.append((*scratch)[:0], a)
		cut := len(*scratch)
		*scratch = f.append(*scratch, b)
		return inner.Compare((*scratch)[:cut], (*scratch)[cut:])
	}
	if inner.Refine != nil {
		level.Refine = func(dst, field []byte) ([]byte, bool) {
			start := len(dst)
			dst = f.append(dst, field)
			cut := len(dst)
			dst, ok := inner.Refine(dst, dst[start:])
			return append(dst[:start], dst[cut:]...), ok
		}
	}
	encode := func(dst, field []byte, limit int) []byte {
		start := len(dst)
		dst = f.append(dst, field)
		if inner.Encode == nil {
			return dst
		}
		cut := len(dst)
		dst = inner.Encode(dst, dst[start:], limit)
		return append(dst[:start], dst[cut:]...)
	}
	level.Encode = encode
	if inner.Encode == nil || inner.Lossy {
		// These keys follow the text, so the start of a long field usually gives enough.
		level.Encode = func(dst, field []byte, limit int) []byte {
			const margin = 128 // for the key of an element that the cut splits
			if enough := 4 * (limit + margin); len(field) > enough {
				key := encode(dst, field[:enough], limit+margin)
				if len(key) >= len(dst)+limit+margin {
					return key
				}
				dst = key[:len(dst)]
			}
			return encode(dst, field, limit)
		}
	}
	return level
}
