package order

import (
	"cmp"
	"encoding/binary"
)

func (t *textOrder) hashLevel() Level {
	hashOf := func(field []byte) uint64 {
		if c := t.locale.Collator; c != nil {
			field = c.Transform(field) // so that texts that collate equal stay together
		}
		return hash(t.Seed, field)
	}
	return Level{
		Compare: func(a, b []byte) int { return cmp.Compare(hashOf(a), hashOf(b)) },
		Encode:  func(dst, field []byte, _ int) []byte { return binary.BigEndian.AppendUint64(dst, hashOf(field)) },
	}
}

// hash must not change: a journal keeps only the seed.
func hash(seed uint64, text []byte) uint64 {
	h := mix(seed + uint64(len(text)))
	for ; len(text) >= 8; text = text[8:] {
		h = mix(h ^ binary.LittleEndian.Uint64(text))
	}
	var tail [8]byte
	copy(tail[:], text)
	return mix(mix(h^binary.LittleEndian.Uint64(tail[:])) ^ seed)
}

// mix is a bijection in which each input bit reaches every output bit.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
