package varlen

import (
	"iter"
	"math/rand/v2"
)

// A part is records on their way through VKiwisort or VSwansort.
type part struct {
	records []byte
	// reversed is set if they are in the opposite of their first order.
	reversed bool
	// tiesHigh sends the records that tie with the pivot to the high side. It alternates, which is FLIP.
	tiesHigh bool
}

// partition moves a part's records, read from the right if backwards is set, to the two ends of dst: the lows upwards
// from its start and the highs downwards from its end. Those that go to where reading starts may overwrite what has been read.
// If all tie with the pivot, it moves none and returns false.
func (k *kernel) partition(dst []byte, p part, backwards bool) (lows, highs []byte, ok bool) {
	k.work.Partitions.Add(1)
	start := k.format.Whole(p.records[:rand.IntN(len(p.records))])
	k.pivot = append(k.pivot[:0], p.records[start:start+k.format.First(p.records[start:])]...)
	k.load(&k.y, k.pivot)
	compare := func(record []byte) int {
		k.load(&k.x, record)
		return k.order.CompareKeyed(&k.x, &k.y)
	}
	// DIET: the ties that this passes over need not be compared again.
	tied := 0
	for record := range k.walk(p.records, backwards) {
		if compare(record) != 0 {
			break
		}
		tied += len(record)
	}
	if tied == len(p.records) {
		return nil, nil, false
	}
	low, high := 0, len(dst)
	for record := range k.walk(p.records, backwards) {
		c := 0
		if tied <= 0 {
			c = compare(record)
		}
		tied -= len(record)
		if c < 0 || c == 0 && !p.tiesHigh {
			low += copy(dst[low:], record)
		} else {
			high -= copy(dst[high-len(record):], record)
		}
	}
	return dst[:low], dst[high:], true
}

// walk yields the records of data in either direction. What it has yielded may be overwritten.
func (k *kernel) walk(data []byte, backwards bool) iter.Seq[[]byte] {
	if !backwards {
		return k.format.Records(data)
	}
	return func(yield func([]byte) bool) {
		for rest := data; len(rest) > 0; {
			record := k.format.Last(rest)
			rest = rest[:len(rest)-len(record)]
			if !yield(record) {
				return
			}
		}
	}
}

// pool appends a part that is a leaf, or all tied, to the result, with its ties in their first order. spare is as long as the part.
func (k *kernel) pool(result []byte, p part, spare []byte, allTied bool) []byte {
	records := p.records
	if p.reversed {
		end := len(spare)
		for record := range k.format.Records(records) {
			end -= copy(spare[end-len(record):], record)
		}
		records = spare
	}
	switch {
	case allTied && k.order.Unique():
		return append(result, records[:k.format.First(records)]...)
	case allTied || len(records) == 0:
		return append(result, records...)
	}
	return result[:len(result)+len(k.sortLeaf(result[len(result):cap(result)], records))]
}
