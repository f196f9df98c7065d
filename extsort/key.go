package extsort

import (
	"encoding/binary"
	"math"
	"math/bits"
	"time"
)

// A Key says where a value goes in the order. A key function adds parts to it: the first part decides,
// and each later part settles the ties of those before. Parts ascend, unless [Key.Descending] precedes them:
//
//	func(k *extsort.Key, u User) { k.String(u.City).Descending().Int(u.Age) }
//
// Keys that agree so far must go on with parts of the same type and direction. A key that ends sooner comes first.
type Key struct {
	// encoded compares as the parts do. No part's encoding is a prefix of another's, so inverting its bits reverses its order.
	encoded    []byte
	descending bool
}

// Descending reverses the order of the next part only.
func (k *Key) Descending() *Key {
	k.descending = true
	return k
}

// add takes the key's bytes with one more part at their end, and gives the part its direction.
func (k *Key) add(extended []byte) *Key {
	if k.descending {
		for i := len(k.encoded); i < len(extended); i++ {
			extended[i] = ^extended[i]
		}
	}
	k.encoded = extended
	k.descending = false
	return k
}

// String adds a string, which is ordered by its bytes.
func (k *Key) String(s string) *Key { return k.add(appendText(k.encoded, s)) }

// Bytes adds a slice, which is ordered as by bytes.Compare.
func (k *Key) Bytes(b []byte) *Key { return k.add(appendText(k.encoded, b)) }

// appendText ends the text with a zero byte. Within the text, zero and the escape become the escape and their value plus one, which keeps the order.
func appendText[Text string | []byte](dst []byte, text Text) []byte {
	const escape = 1
	start := 0
	for i := range len(text) {
		if text[i] <= escape {
			dst = append(dst, text[start:i]...)
			dst = append(dst, escape, text[i]+1)
			start = i + 1
		}
	}
	dst = append(dst, text[start:]...)
	return append(dst, 0)
}

// Bool adds a truth value. False comes first.
func (k *Key) Bool(b bool) *Key {
	if b {
		return k.add(append(k.encoded, 1))
	}
	return k.add(append(k.encoded, 0))
}

// Int adds an integer.
func (k *Key) Int(n int) *Key { return k.Int64(int64(n)) }

// Int64 adds an integer.
func (k *Key) Int64(n int64) *Key { return k.add(appendSigned(k.encoded, n)) }

// Uint64 adds an unsigned integer.
func (k *Key) Uint64(n uint64) *Key { return k.add(appendUnsigned(k.encoded, n)) }

// An integer is a byte for its sign and length, and then only its significant bytes, as short keys sort faster.
// That first byte is zeroTag plus the length, or for a negative number, below zeroTag by one more than the length.
const zeroTag = 0x80

func appendUnsigned(dst []byte, n uint64) []byte {
	length := significantBytes(n)
	return appendLowBytes(append(dst, byte(zeroTag+length)), n, length)
}

func appendSigned(dst []byte, n int64) []byte {
	if n >= 0 {
		return appendUnsigned(dst, uint64(n))
	}
	length := significantBytes(uint64(^n))
	return appendLowBytes(append(dst, byte(zeroTag-1-length)), uint64(n), length)
}

func significantBytes(n uint64) int { return (bits.Len64(n) + 7) / 8 }

func appendLowBytes(dst []byte, n uint64, length int) []byte {
	return binary.BigEndian.AppendUint64(dst, n<<(64-8*length))[:len(dst)+length]
}

// Float64 adds a number, which is ordered as by cmp.Compare: NaNs tie and come first, and -0 ties with 0.
func (k *Key) Float64(x float64) *Key {
	const sign = 1 << 63
	// The sign comes from the bits, as a process with a library built with -ffast-math compares tiny numbers as zero.
	rank := math.Float64bits(x)
	switch {
	case math.IsNaN(x):
		rank = 0
	case rank > sign:
		rank = ^rank
	default:
		rank |= sign
	}
	return k.add(binary.BigEndian.AppendUint64(k.encoded, rank))
}

// Time adds an instant, to the nanosecond. Its time zone and its monotonic clock reading do not count.
func (k *Key) Time(t time.Time) *Key {
	seconds := appendSigned(k.encoded, t.Unix())
	return k.add(appendUnsigned(seconds, uint64(t.Nanosecond())))
}
