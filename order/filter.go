package order

import (
	"slices"
)

// A filter drops and folds bytes before a key is ordered, for -d, -i and -f.
type filter struct {
	keep, fold [256]byte // keep is 1 or 0
}

func (f *filter) append(dst, field []byte) []byte {
	dst = slices.Grow(dst, len(field))
	to, n := dst[len(dst):len(dst)+len(field)], 0
	for _, b := range field {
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
		if f.fold[b] = byte(b); flags&FoldCase != 0 {
			f.fold[b] = t.locale.Upper[b]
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
	encode := func(dst, field []byte, limit int) []byte {
		start := len(dst)
		if dst = f.append(dst, field); inner.Encode == nil {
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
