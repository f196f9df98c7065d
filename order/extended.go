package order

import (
	"bytes"
	"math/big"
	"math/bits"
	"slices"
	"sync/atomic"
)

// An extended is the magnitude of an 80-bit long double: mantissa × 2^(exponent-bias-63).
// Subnormals have exponent 0. Every conversion here rounds to nearest, ties to even.
type extended struct {
	exponent uint32
	mantissa uint64
}

const (
	bias        = 16383
	maxExponent = 0x7fff
	// maxSmallPower covers the powers of ten that a float64 is printed with.
	maxSmallPower = 350
)

var infinity = extended{maxExponent, 1 << 63}

// A wide is high.low × 2^power, where high has its top bit set and the lowest bit of low stands for all that follow.
type wide struct {
	high, low uint64
	power     int64
}

// smallPowers caches the powers of ten, each from its first use.
var smallPowers [2*maxSmallPower + 1]atomic.Pointer[wide]

func (w wide) round() extended {
	high, low, power := w.high, w.low, w.power
	exponent := power + bias + 63
	if exponent < 1 {
		for shift := min(1-exponent, 66); shift > 0; shift-- {
			low = high<<63 | low>>1 | low&1
			high >>= 1
		}
		exponent = 0
	}
	if low > 1<<63 || low == 1<<63 && high&1 == 1 {
		high++
		if high == 0 || high == 1<<63 {
			high = 1 << 63
			exponent++
		}
	}
	if exponent >= maxExponent {
		return infinity
	}
	return extended{uint32(exponent), high}
}

// fromSmallDecimal converts n × 10^power in 128-bit arithmetic. It gives up
// where the result is so near a tie that the bits left out could matter.
func fromSmallDecimal(n uint64, power int) (_ extended, ok bool) {
	if n == 0 || power < -maxSmallPower || power > maxSmallPower {
		return extended{}, n == 0
	}
	ten := smallPowers[power+maxSmallPower].Load()
	if ten == nil {
		ten = new(scaled(big.NewInt(1), int64(power), int64(power)))
		smallPowers[power+maxSmallPower].Store(ten)
	}
	shift := bits.LeadingZeros64(n)
	n <<= shift & 63
	high, low := bits.Mul64(n, ten.high)
	below, _ := bits.Mul64(n, ten.low)
	low, carry := bits.Add64(low, below, 0)
	high += carry
	short := ^high >> 63
	high = high<<short | low>>63&short
	low <<= short
	const doubt = 8 // twice what the two truncations can add up to
	mantissa, carry := bits.Add64(high, low>>63, 0)
	exponent := ten.power + bias + 63 + 64 - int64(shift) - int64(short) + int64(carry)
	return extended{uint32(exponent), mantissa | carry<<63}, low-(1<<63-doubt) > 2*doubt
}

// fromDigits converts the digits of whole and fraction, read as one integer,
// times 10^power in base 10 or 2^power in base 16.
func fromDigits(whole, fraction []byte, base int, power int64) extended {
	// No boundary between two long doubles has more digits than this.
	const decisive = 12000
	digits := bytes.TrimLeft(slices.Concat(whole, fraction), "0")
	if len(digits) == 0 {
		return extended{}
	}
	if dropped := int64(len(digits) - decisive - 1); dropped > 0 {
		if len(bytes.TrimLeft(digits[decisive:], "0")) > 0 {
			digits[decisive] = '1'
		}
		digits = digits[:decisive+1]
		if base == 16 {
			dropped *= 4
		}
		power += dropped
	}
	n, _ := new(big.Int).SetString(string(digits), base) // they are all digits
	if base == 16 {
		return scaled(n, 0, power).round()
	}
	switch magnitude := power + int64(len(digits)); {
	case magnitude > 5000:
		return infinity
	case magnitude < -5000:
		return extended{}
	}
	return scaled(n, power, power).round()
}

// scaled returns n × 5^fives × 2^twos. It changes n, which must be positive.
func scaled(n *big.Int, fives, twos int64) wide {
	divisor := new(big.Int).Exp(big.NewInt(5), big.NewInt(max(fives, -fives)), nil)
	if fives > 0 {
		n.Mul(n, divisor)
		divisor.SetInt64(1)
	}
	scale := max(0, 128+divisor.BitLen()-n.BitLen())
	n, remainder := n.QuoRem(n.Lsh(n, uint(scale)), divisor, new(big.Int))
	excess := uint(n.BitLen() - 128)
	inexact := remainder.Sign() != 0 || n.TrailingZeroBits() < excess
	low := n.Rsh(n, excess).Uint64() | uint64(one(inexact))
	return wide{n.Rsh(n, 64).Uint64(), low, twos - int64(scale) + int64(excess) + 64}
}
