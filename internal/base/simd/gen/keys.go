package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const everyByte = 0x0101010101010101

// constant declares a read-only vector that repeats a word.
func constant(name string, word uint64, bytes int) operand.Mem {
	return table(name, 8, bytes/8, func(int) int { return int(word) })
}

// The layout of a simd.VersionTable, and its ShortNumber.
const (
	versionCodesAt, versionClassesAt = 0, 128
	shortNumber                      = 8
)

// The bits of a byte's class in a simd.VersionTable.
const (
	letterClass = 1 << iota
	dotClass
	digitClass
	zeroClass
)

// lookUp applies a table of 128 bytes to each byte of text.
func lookUp(table operand.Mem, text reg.VecVirtual) reg.VecVirtual {
	result := build.ZMM()
	build.VMOVDQU64(table, result)
	build.VPERMT2B(table.Offset(64), text, result)
	return result
}

// maskOf returns a bit for each byte that has a bit of the vector class.
func maskOf(classes reg.VecVirtual, class operand.Mem) reg.GPVirtual {
	found, mask := build.K(), build.GP64()
	build.VPTESTMB(class, classes, found)
	build.KMOVQ(found, mask)
	return mask
}

func asOpmask(mask reg.GPVirtual) reg.OpmaskVirtual {
	k := build.K()
	build.KMOVQ(mask, k)
	return k
}

// followedBy returns the bits of mask whose next byte has its bit in next.
func followedBy(mask, next reg.GPVirtual) reg.GPVirtual {
	result := clone(next)
	build.SHRQ(operand.U8(1), result)
	build.ANDQ(mask, result)
	return result
}

// stemSize returns where a name's suffixes begin. That is the first dot after the last byte that no suffix can hold.
func stemSize(size, within, letters, dots, digits reg.GPVirtual) reg.GPVirtual {
	others := followedBy(dots, letters)
	build.ORQ(letters, others)
	build.ORQ(digits, others)
	build.ANDNQ(within, others, others)
	skipped, earlier := build.GP64(), build.GP64()
	build.LEAQ(operand.Mem{Base: others, Index: others, Scale: 1, Disp: 1}, skipped)
	build.BSRQ(skipped, skipped) // the length of others in bits
	build.BZHIQ(skipped, dots, earlier)
	build.XORQ(dots, earlier)
	build.BTSQ(size, earlier)
	build.TZCNTQ(earlier, earlier)
	return earlier
}

// leadingZeros returns the zeros that start a number, apart from its last digit.
// Adding a number's first bit to the zeros carries through just those that lead.
func leadingZeros(digits, zeros reg.GPVirtual) reg.GPVirtual {
	leading := build.GP64()
	build.LEAQ(operand.Mem{Base: digits, Index: digits, Scale: 1}, leading)
	build.ANDNQ(zeros, leading, leading)
	build.ADDQ(zeros, leading)
	build.ANDNQ(zeros, leading, leading)
	return followedBy(leading, digits)
}

// versionKey is simd.VersionTable.AppendKey, without a branch that depends on the name.
func versionKey() {
	const vector = 64
	letterBits := constant("letterBits", letterClass*everyByte, vector)
	dotBits := constant("dotBits", dotClass*everyByte, vector)
	digitBits := constant("digitBits", digitClass*everyByte, vector)
	zeroBits := constant("zeroBits", zeroClass*everyByte, vector)
	tens := constant("tens", 10*everyByte, vector)
	function("versionKeyAVX512", "func(dst, name *byte, size int, table *byte, stem uint64) (written int)")
	size, table, ones, within := parameter("size"), operand.Mem{Base: parameter("table")}, build.GP64(), build.GP64()
	build.MOVQ(operand.I32(-1), ones)
	build.BZHIQ(size, ones, within)
	name, high, refused := build.ZMM(), build.K(), build.GP64()
	build.VMOVDQU8_Z(operand.Mem{Base: parameter("name")}, asOpmask(within), name)
	build.VPMOVB2M(name, high)
	build.KMOVQ(high, refused)
	classes := lookUp(table.Offset(versionClassesAt), name)
	digits := maskOf(classes, digitBits)

	withoutSuffixes := stemSize(size, within, maskOf(classes, letterBits), maskOf(classes, dotBits), digits)
	build.CMPQ(argument("stem"), operand.U8(0))
	build.CMOVQNE(withoutSuffixes, size)
	build.BZHIQ(size, ones, within)
	build.ANDQ(within, digits)
	zeros := maskOf(classes, zeroBits)
	build.ANDQ(within, zeros)
	dropped := leadingZeros(digits, zeros)

	// Each digit's code rises by ten for every digit that follows in its number.
	codes, longer := lookUp(table.Offset(versionCodesAt), name), digits
	for range shortNumber - 1 {
		longer = followedBy(longer, longer)
		build.VPADDB(tens, codes, asOpmask(longer), codes)
	}
	tooLong := followedBy(longer, longer)
	build.ANDNQ(tooLong, dropped, tooLong)
	build.ORQ(tooLong, refused)

	// The key ends with the code of 0, and with two of them unless the name ends in a digit.
	kept, key, written := build.GP64(), build.ZMM(), build.GP64()
	build.ANDNQ(within, dropped, kept)
	build.VPBROADCASTB(table.Offset(versionCodesAt+'0'), key)
	build.VPCOMPRESSB(codes, asOpmask(kept), key)
	build.VMOVDQU64(key, operand.Mem{Base: parameter("dst")})
	build.POPCNTQ(kept, written)
	returnKeySize(written, size, digits, refused, ones)
}

// returnKeySize returns written plus the codes that end a version's key, or failed if any byte is refused.
func returnKeySize(written, size, digits, refused, failed reg.GPVirtual) {
	build.ADDQ(digits, digits)
	build.BTQ(size, digits)
	build.SBBQ(operand.I8(-2), written)
	build.TESTQ(refused, refused)
	build.CMOVQNE(failed, written)
	build.Store(written, build.Return("written"))
	finish()
}
