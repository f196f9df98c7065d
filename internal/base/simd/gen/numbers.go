package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// readDigits is simd.Digits for the 16 bytes at an address.
func readDigits(text reg.GPVirtual) (packed, digits, zeros reg.GPVirtual) {
	zeroChars := constant("zeroChars", '0'*everyByte, 16)
	nines := constant("nines", 9*everyByte, 16)
	ones := constant("ones", everyByte, 16)
	pairWeights := constant("pairWeights", 0x0110_0110_0110_0110, 16) // 16 for the first byte of a pair, and 1 for the second
	values, isZero, clamped := build.XMM(), build.XMM(), build.XMM()
	packed, digits, zeros = build.GP64(), build.GP64(), build.GP64()
	build.VMOVDQU(operand.Mem{Base: text}, values)
	build.VPCMPEQB(zeroChars, values, isZero)
	build.VPMOVMSKB(isZero, zeros.As32())
	build.VPSUBB(zeroChars, values, values)
	build.VPMINUB(nines, values, clamped)
	build.VPCMPEQB(clamped, values, values)
	build.VPMOVMSKB(values, digits.As32())
	build.VPADDB(ones, clamped, values)
	build.VPMADDUBSW(pairWeights, values, values)
	build.VPACKUSWB(values, values, values)
	build.VMOVQ(values, packed)
	build.BSWAPQ(packed)
	return packed, digits, zeros
}

func digits() {
	function("digitsAVX2", "func(text *byte) (packed, digits, zeros uint64)")
	packed, digits, zeros := readDigits(parameter("text"))
	build.Store(packed, build.Return("packed"))
	build.Store(digits, build.Return("digits"))
	build.Store(zeros, build.Return("zeros"))
	build.RET() // only the low halves of the registers were used
}

// The form of a short key of -n, which package order defines.
const (
	positiveKey = 0x81 // plus the count of whole digits
	shortDigits = 13
)

// numberKeys is simd.NumberKeys.Into. No branch depends on the length of a number.
func numberKeys() {
	function("numberKeysAVX2",
		"func(keys *byte, at int, words *int64, count int, text *byte, fields, spans *uint32, shift, trim, indexMask, decimal, thousands uint64) (done int)")
	at, done := parameter("at"), zeroed()

	build.Label("word")
	index, field := parameter("indexMask"), build.GP64()
	build.ANDQ(operand.Mem{Base: parameter("words"), Index: done, Scale: 8}, index)
	build.SHLXQ(parameter("shift"), index, field)
	text, length := recordAt(parameter("text"), parameter("fields"), field)
	build.SUBQ(argument("trim"), length)

	// One space or tab may lead, as between fields, and then a minus.
	first, negative := build.GP64(), build.GP64()
	build.MOVBQZX(operand.Mem{Base: text}, first)
	build.CMPQ(first, operand.U8(' '))
	build.JEQ(operand.LabelRef("blank"))
	build.CMPQ(first, operand.U8('\t'))
	build.JNE(operand.LabelRef("sign"))
	build.Label("blank")
	build.INCQ(text)
	build.DECQ(length)
	build.MOVBQZX(operand.Mem{Base: text}, first)
	build.Label("sign")
	build.XORL(operand.U8('-'), first.As32())
	build.CMPL(first.As32(), operand.U8(1))
	build.SBBQ(negative, negative)
	build.SUBQ(negative, text)
	build.ADDQ(negative, length)
	build.JLE(operand.LabelRef("done"))

	packed, digits, zeros := readDigits(text)
	limit := build.GP64()
	build.MOVL(operand.U32(16), limit.As32())
	build.CMPQ(length, limit)
	build.CMOVQGT(limit, length)
	build.BZHIQ(length, digits, digits)
	build.ANDQ(digits, zeros)

	// count is where the significant digits end, not counting a decimal mark, and end is where the number does.
	whole := trailingOnes(digits)
	count, end := clone(whole), clone(whole)
	build.CMPQ(whole, length)
	build.JEQ(operand.LabelRef("read"))
	mark := build.GP64()
	build.MOVBQZX(indexed(text, whole), mark)
	build.CMPQ(mark, argument("decimal"))
	build.JEQ(operand.LabelRef("fraction"))
	build.CMPQ(mark, argument("thousands"))
	build.JEQ(operand.LabelRef("done"))
	build.JMP(operand.LabelRef("read"))
	build.Label("fraction")
	build.BTSQ(whole, digits)
	build.MOVQ(trailingOnes(digits), end)
	build.BZHIQ(end, digits, digits)
	build.ANDNQ(digits, zeros, digits)
	build.BSRQ(digits, count) // the last digit that is not 0, or else the mark
	afterMark := lowBitsAfter(whole)
	moved := clone(packed)
	build.SHLQ(operand.U8(4), moved)
	build.XORQ(packed, moved)
	build.ANDQ(afterMark, moved)
	build.XORQ(moved, packed)

	build.Label("read")
	build.CMPQ(end, operand.U8(16))
	build.JEQ(operand.LabelRef("done")) // the number may go on
	build.ANDNQ(packed, lowBitsAfter(count), packed)
	leading := trailingOnes(zeros)
	build.SUBQ(leading, whole)
	build.SUBQ(leading, count)
	build.JZ(operand.LabelRef("done"))
	build.CMPQ(count, operand.U8(shortDigits))
	build.JHI(operand.LabelRef("done"))
	build.SHLQ(operand.U8(2), leading)
	build.SHLXQ(leading, packed, packed)
	build.LEAQ(operand.Mem{Base: whole, Disp: positiveKey}, whole)
	build.ORQ(whole, packed)
	build.RORQ(operand.U8(8), packed)
	build.XORQ(negative, packed)
	build.BSWAPQ(packed)
	build.MOVQ(packed, indexed(parameter("keys"), at))

	span := operand.Mem{Base: parameter("spans"), Index: index, Scale: 8}
	build.MOVL(at.As32(), span)
	build.SHRQ(operand.U8(1), count)
	build.LEAQ(indexed(at, count).Offset(2), count)
	build.MOVL(count.As32(), span.Offset(4))
	build.ADDQ(operand.U8(8), at)
	build.INCQ(done)
	build.CMPQ(done, argument("count"))
	build.JNE(operand.LabelRef("word"))
	build.Label("done")
	build.Store(done, build.Return("done"))
	build.RET() // only the low halves of the registers were used
}

func trailingOnes(mask reg.GPVirtual) reg.GPVirtual {
	count := clone(mask)
	build.NOTQ(count)
	build.TZCNTQ(count, count)
	return count
}

// lowBitsAfter returns the mask of all but the first so many half bytes of a word, which must be fewer than 16.
func lowBitsAfter(halfBytes reg.GPVirtual) reg.GPVirtual {
	mask, bits := build.GP64(), clone(halfBytes)
	build.SHLQ(operand.U8(2), bits)
	build.MOVQ(operand.I32(-1), mask)
	build.SHRXQ(bits, mask, mask)
	return mask
}
