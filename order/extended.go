package order

import (
	"bytes"
	"math/big"
	"math/bits"
	"slices"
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
	// maxSmallPower is the largest power of five under 2^63.
	maxSmallPower = 27
)

var infinity = extended{maxExponent, 1 << 63}

var powersOfFive = func() (powers [maxSmallPower + 1]uint64) {
	powers[0] = 1
	for i := 1; i < len(powers); i++ {
		powers[i] = 5 * powers[i-1]
	}
	return powers
}()

// round converts high.low × 2^power, where high has its top bit set and the
// lowest bit of low stands for all that follow.
func round(high, low uint64, power int64) extended {
	exponent := power + bias + 63
	if exponent < 1 {
		for shift := min(1-exponent, 66); shift > 0; shift-- {
			high, low = high>>1, high<<63|low>>1|low&1
		}
		exponent = 0
	}
	if low > 1<<63 || low == 1<<63 && high&1 == 1 {
		if high++; high == 0 || high == 1<<63 {
			high, exponent = 1<<63, exponent+1
		}
	}
	if exponent >= maxExponent {
		return infinity
	}
	return extended{uint32(exponent), high}
}

// fromSmallDecimal converts n × 10^power exactly, in 128-bit arithmetic.
func fromSmallDecimal(n uint64, power int) extended {
	if n == 0 {
		return extended{}
	}
	five := powersOfFive[max(power, -power)]
	nShift, fiveShift := bits.LeadingZeros64(n), bits.LeadingZeros64(five)
	n, five = n<<(nShift&63), five<<(fiveShift&63)
	if power >= 0 {
		high, low := bits.Mul64(n, five)
		short := ^high >> 63
		return round(high<<short|low>>63&short, low<<short, int64(power+64-nShift-fiveShift)-int64(short))
	}
	high, low, scale := n, uint64(0), 64
	if n >= five {
		high, low, scale = n>>1, n<<63, 63
	}
	quotient, remainder := bits.Div64(high, low, five)
	var rest uint64 // a power of five is odd, so the remainder is never just half
	if remainder > five>>1 {
		rest = 3 << 62
	}
	return round(quotient, rest, int64(power-scale-nShift+fiveShift))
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
		if digits = digits[:decisive+1]; base == 16 {
			dropped *= 4
		}
		power += dropped
	}
	n, _ := new(big.Int).SetString(string(digits), base) // they are all digits
	divisor := big.NewInt(1)
	if base == 10 {
		switch magnitude := power + int64(len(digits)); {
		case magnitude > 5000:
			return infinity
		case magnitude < -5000:
			return extended{}
		}
		if five := new(big.Int).Exp(big.NewInt(5), big.NewInt(max(power, -power)), nil); power < 0 {
			divisor = five
		} else {
			n.Mul(n, five)
		}
	}
	scale := max(0, 128+divisor.BitLen()-n.BitLen())
	n, remainder := n.QuoRem(n.Lsh(n, uint(scale)), divisor, new(big.Int))
	excess := uint(n.BitLen() - 128)
	inexact := remainder.Sign() != 0 || n.TrailingZeroBits() < excess
	low := n.Rsh(n, excess).Uint64()
	if inexact {
		low |= 1
	}
	return round(n.Rsh(n, 64).Uint64(), low, power-int64(scale)+int64(excess)+64)
}
