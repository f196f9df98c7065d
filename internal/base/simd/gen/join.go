package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The layout of a simd.kernelColumn.
const (
	columnText = 8 * iota
	columnStarts
	columnEscapes
	columnFlip
	columnEnds
	columnBytes
)

// onesThenZeros returns the address of 32 zeros that follow as many bytes of ones. The mask for a length starts that many bytes earlier.
func onesThenZeros() reg.GPVirtual {
	zeros := build.GP64()
	build.LEAQ(table("onesThenZeros", 8, 8, func(i int) int { return i/4 - 1 }).Offset(32), zeros)
	return zeros
}

// prefix is simd.Prefixer.Append. marks has the head, the two forbidden bytes and the tail, from its low byte up.
func prefix() {
	const headBytes, longestJoined = 2, 63
	t := target{vector: 32, element: 1}
	function("prefixAVX2", "func(text *byte, size int, ends *uint32, records *byte, starts *uint32, first, count int, "+
		"columns *byte, columnCount int, marks uint64, tailBytes int) (next int)")
	marks := build.AllocLocal(8)
	build.MOVQ(parameter("marks"), marks)
	forbidden, alsoForbidden := t.apply(build.VPBROADCASTB, marks.Offset(1)), t.apply(build.VPBROADCASTB, marks.Offset(2))
	ones := t.load(constant("vectorOfOnes", everyByte, 32))
	dst, ends, i := parameter("text"), parameter("ends"), parameter("first")
	build.ADDQ(argument("size"), dst)

	build.Label("record")
	column, joined, trouble := parameter("columns"), zeroed(), zeroed()
	repeat("column", parameter("columnCount"), func() {
		field := func(offset int) operand.Mem { return operand.Mem{Base: column, Disp: offset} }
		text, starts := build.GP64(), build.GP64()
		build.MOVQ(field(columnText), text)
		build.MOVQ(field(columnStarts), starts)
		key, length := recordAt(text, starts, i)
		build.CMPQ(length, operand.U8(t.vector))
		build.JCC(operand.LabelRef("done"))
		bytes := t.load(operand.Mem{Base: key})
		lows := t.apply(build.VPMINUB, ones, bytes)
		build.VPCMPEQB(lows, bytes, lows)
		found := topBits(lows)
		build.BZHIQ(length, found, found)
		build.ANDQ(field(columnEscapes), found)
		build.ORQ(found, trouble)

		mask := onesThenZeros()
		build.SUBQ(length, mask)
		build.VPAND(operand.Mem{Base: mask}, bytes, bytes) // which also supplies the 0 at the end
		build.VPXOR(t.apply(build.VPBROADCASTQ, field(columnFlip)), bytes, bytes)
		t.move(bytes, indexed(dst, joined).Offset(headBytes))
		build.ADDQ(field(columnEnds), length)
		build.ADDQ(length, joined)
		clashes := t.apply(build.VPCMPEQB, forbidden, bytes)
		build.VPOR(t.apply(build.VPCMPEQB, alsoForbidden, bytes), clashes, clashes)
		found = topBits(clashes)
		build.BZHIQ(length, found, found)
		build.ORQ(found, trouble)
		build.ADDQ(operand.U8(columnBytes), column)
	})
	build.TESTQ(trouble, trouble)
	build.JNZ(operand.LabelRef("done"))
	build.CMPQ(joined, operand.U8(longestJoined))
	build.JHI(operand.LabelRef("done"))

	mark := build.GP64()
	build.MOVBQZX(marks, mark)
	build.MOVB(mark.As8(), operand.Mem{Base: dst, Disp: 1})
	build.ORQ(joined, mark)
	build.MOVB(mark.As8(), operand.Mem{Base: dst})
	build.LEAQ(indexed(dst, joined).Offset(headBytes), dst)
	build.MOVBQZX(marks.Offset(3), mark)
	build.MOVB(mark.As8(), operand.Mem{Base: dst})
	build.ADDQ(argument("tailBytes"), dst)
	record, length := recordAt(parameter("records"), parameter("starts"), i)
	at := zeroed()
	build.Label("copy")
	loadGroup(indexed(record, at)).store(indexed(dst, at))
	build.ADDQ(operand.U8(64), at)
	build.CMPQ(at, length)
	build.JCS(operand.LabelRef("copy"))
	build.ADDQ(length, dst)
	end := clone(dst)
	build.SUBQ(argument("text"), end)
	build.MOVL(end.As32(), operand.Mem{Base: ends})
	build.ADDQ(operand.U8(4), ends)
	build.INCQ(i)
	build.CMPQ(i, argument("count"))
	build.JNE(operand.LabelRef("record"))
	build.Label("done")
	build.Store(i, build.Return("next"))
	finish()
}
