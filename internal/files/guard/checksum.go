package guard

import (
	"hash/crc32"
	"io"
)

// Checksum returns the CRC-32 of a section, and how many of its bytes there were.
func Checksum(section *io.SectionReader) (sum uint32, size int64, err error) {
	hash := crc32.NewIEEE()
	size, err = io.CopyBuffer(hash, section, make([]byte, min(max(section.Size(), 1), searchBytes)))
	return hash.Sum32(), size, err
}

// joinChecksums returns the CRC-32 of two pieces in a row, given the CRC-32 of each and the length of the second.
//
// A CRC is a remainder of polynomials over the bits. Appending n bytes multiplies what was there by x^(8n),
// and that power comes from repeated squaring. The bits are reversed: the highest is the constant term.
func joinChecksums(first, second uint32, secondLength int64) uint32 {
	const xToThe8 = 1 << (31 - 8)
	power := uint32(xToThe8)
	for n := secondLength; n > 0; n >>= 1 {
		if n&1 != 0 {
			first = multiply(first, power)
		}
		power = multiply(power, power)
	}
	return first ^ second
}

// multiply returns the product of two polynomials, modulo that of CRC-32.
func multiply(a, b uint32) (product uint32) {
	for ; a != 0; a <<= 1 {
		product ^= b & -(a >> 31)
		b = b>>1 ^ crc32.IEEE&-(b&1) // times x
	}
	return product
}
