package main

import (
	"math/bits"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// bit returns one bit of each byte, for the bytes that have a bit in within.
func (g group) bit(value uint, within reg.GPVirtual) reg.GPVirtual {
	var masks [len(g)]reg.GPVirtual
	for i := range g {
		shifted := build.YMM()
		build.VPSLLW(operand.U8(8-bits.Len(value)), g[i], shifted)
		masks[i] = topBits(shifted)
	}
	build.SHLQ(operand.U8(32), masks[1])
	build.ORQ(masks[1], masks[0])
	build.ANDQ(within, masks[0])
	return masks[0]
}

// maskedAdder has the constants for adding to the bytes of a group that have a bit in a mask.
type maskedAdder struct{ maskBytes, maskBits operand.Mem }

func newMaskedAdder() (a maskedAdder) {
	// For each byte of a group, maskBytes and maskBits have the byte of the mask that holds its bit, and that bit.
	a.maskBytes = build.GLOBL("maskBytes", build.RODATA|build.NOPTR)
	for i := range 8 {
		build.DATA(8*i, operand.U64(i*everyByte))
	}
	a.maskBits = constant("maskBits", 0x8040201008040201, 32)
	return a
}

func (a maskedAdder) add(g group, mask reg.GPVirtual, amount operand.Mem) {
	masks := build.YMM()
	build.VMOVQ(mask, masks.AsX())
	build.VPBROADCASTQ(masks.AsX(), masks)
	for i := range g {
		selected := build.YMM()
		build.VPSHUFB(a.maskBytes.Offset(32*i), masks, selected)
		build.VPAND(a.maskBits, selected, selected)
		build.VPCMPEQB(a.maskBits, selected, selected)
		build.VPAND(amount, selected, selected)
		build.VPADDB(selected, g[i], g[i])
	}
}

// countFollowers counts for each digit how many digits follow it in its number, and returns a mask for each bit of those counts.
// tooLong has the digits that are followed by shortNumber or more.
func countFollowers(digits reg.GPVirtual) (counts [3]reg.GPVirtual, tooLong reg.GPVirtual) {
	for bit := range counts {
		counts[bit] = zeroed()
	}
	longer := digits
	for atLeast := 1; atLeast < shortNumber; atLeast++ {
		longer = followedBy(longer, longer)
		// Counting up to atLeast flips its lowest set bit, and all bits below that.
		for bit := range bits.TrailingZeros(uint(atLeast)) + 1 {
			build.XORQ(longer, counts[bit])
		}
	}
	return counts, followedBy(longer, longer)
}

// lookUpName returns the class and the code of each byte of a name. Most names fit the first half of a group, and then the second is skipped.
func (s shuffles) lookUpName(table operand.Mem, name group, size reg.GPVirtual) (classes, codes group) {
	classes[0] = s.lookUp(table.Offset(versionClassesAt), name[0])
	codes[0] = s.lookUp(table.Offset(versionCodesAt), name[0])
	classes[1] = build.YMM()
	codes[1] = build.YMM()
	build.VPXOR(name[0], name[0], classes[1])
	build.VPXOR(name[0], name[0], codes[1])
	build.CMPQ(size, operand.U8(32))
	build.JLE(operand.LabelRef("lookedUp"))
	build.VMOVDQA(s.lookUp(table.Offset(versionClassesAt), name[1]), classes[1])
	build.VMOVDQA(s.lookUp(table.Offset(versionCodesAt), name[1]), codes[1])
	build.Label("lookedUp")
	return classes, codes
}

// versionKeyByShuffles takes the steps of versionKey with AVX2. It reads a whole group.
func versionKeyByShuffles(s shuffles) {
	const beyondASCII = 0x80
	adder := newMaskedAdder()
	raises := [...]operand.Mem{constant("raise10", 10*everyByte, 32), constant("raise20", 20*everyByte, 32), constant("raise40", 40*everyByte, 32)}
	function("versionKeyAVX2", "func(dst, name *byte, size int, table *byte, stem uint64) (written int)")
	name, table := loadGroup(operand.Mem{Base: parameter("name")}), operand.Mem{Base: parameter("table")}
	size, within := parameter("size"), build.GP64()
	classes, codes := s.lookUpName(table, name, size)
	build.MOVQ(operand.I32(-1), within)
	build.BZHIQ(size, within, within)
	refused := name.bit(beyondASCII, within)
	digits := classes.bit(digitClass, within)

	withoutSuffixes := stemSize(size, within, classes.bit(letterClass, within), classes.bit(dotClass, within), digits)
	build.CMPQ(argument("stem"), operand.U8(0))
	build.CMOVQNE(withoutSuffixes, size)
	build.BZHIQ(size, within, within)
	build.ANDQ(within, digits)
	kept := build.GP64()
	build.ANDNQ(within, leadingZeros(digits, classes.bit(zeroClass, within)), kept)

	counts, tooLong := countFollowers(digits)
	for bit, mask := range counts {
		adder.add(codes, mask, raises[bit])
	}
	build.ANDQ(kept, tooLong)
	build.ORQ(tooLong, refused)

	// Only a name with leading zeros needs packing.
	dst, written, end := parameter("dst"), clone(size), build.GP64()
	codes.store(operand.Mem{Base: dst})
	build.CMPQ(kept, within)
	build.JE(operand.LabelRef("packed"))
	build.XORL(written.As32(), written.As32())
	for _, half := range codes {
		s.pack(half, kept, dst, written)
	}
	build.Label("packed")
	build.MOVBQZX(table.Offset(versionCodesAt+'0'), end)
	build.MOVB(end.As8(), indexed(dst, written))
	build.MOVB(end.As8(), indexed(dst, written).Offset(1))
	failed := build.GP64()
	build.MOVQ(operand.I32(-1), failed)
	returnKeySize(written, size, digits, refused, failed)
}
