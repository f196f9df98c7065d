package simd

import "slices"

// A NumberSyntax is how a locale writes the numbers of sort -n. Thousands is a byte, or -1.
type NumberSyntax struct{ Decimal, Thousands int }

// AppendKeys appends to keys, whose Shift must be 1, the key of -n for the field of each word. The keys are those of package order.
// It returns how many words it has done. It stops at zero, and at any number that is not short and plain, and at once without AVX2.
func (n NumberSyntax) AppendKeys(keys, fields *Spans, words []int64, indexMask uint64, limit int) (done int) {
	const keyRoom = 8
	if !hasAVX2 || len(words) == 0 || limit < keyRoom {
		return 0
	}
	keys.Text = slices.Grow(keys.Text, keyRoom*len(words)+Group)
	// Sound because each word has room for its key, and each field has spare capacity after it.
	done = numberKeysAVX2(&keys.Text[:1][0], len(keys.Text), &words[0], len(words), &fields.Text[:1][0], &fields.Bounds[0], &keys.Bounds[0],
		uint64(fields.Shift), uint64(fields.Trim), indexMask, uint64(n.Decimal), uint64(n.Thousands))
	keys.Text = keys.Text[:len(keys.Text)+keyRoom*done]
	return done
}
