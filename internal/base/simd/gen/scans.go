package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// findEnds writes the offset after each terminator in groups of 64 bytes. It
// writes four offsets at a time, needed or not, to keep its branches predictable.
func findEnds() {
	function("findEndsAVX2", "func(ends *uint32, data *byte, at, groups int, terminator uint64) (count int)")
	ends, data, offset, count := parameter("ends"), parameter("data"), parameter("at"), zeroed()
	needles := terminators()
	repeat("group", parameter("groups"), func() {
		mask, next, found := loadGroup(indexed(data, offset)).equal(needles), build.GP64(), build.GP64()
		build.LEAQ(operand.Mem{Base: ends, Index: count, Scale: 4}, next)
		build.POPCNTQ(mask, found)
		build.ADDQ(found, count)
		build.Label("four")
		for i := range 4 {
			build.TZCNTQ(mask, found)
			build.LEAL(operand.Mem{Base: offset, Index: found, Scale: 1, Disp: 1}, found.As32())
			build.MOVL(found.As32(), operand.Mem{Base: next, Disp: 4 * i})
			build.BLSRQ(mask, mask)
		}
		build.LEAQ(operand.Mem{Base: next, Disp: 16}, next)
		build.JNZ(operand.LabelRef("four"))
		build.ADDQ(operand.U8(64), offset)
	})
	build.Store(count, build.Return("count"))
	finish()
}

// recode applies a simd.Code to whole vectors.
func recode(name string, element int) {
	function(name, "func(dst, src *byte, vectors int, before, ifNegative, after uint64)")
	spread, compare := build.VPBROADCASTQ, build.VPCMPGTQ
	if element == 4 {
		spread = build.VPBROADCASTD
		compare = build.VPCMPGTD
	}
	dst, src, zero := parameter("dst"), parameter("src"), build.YMM()
	before, ifNegative, after := broadcast("before", spread), broadcast("ifNegative", spread), broadcast("after", spread)
	build.VPXOR(before, before, zero)
	repeat("vector", parameter("vectors"), func() {
		v, flip := build.YMM(), build.YMM()
		build.VPXOR(operand.Mem{Base: src}, before, v)
		compare(v, zero, flip)
		build.VPAND(ifNegative, flip, flip)
		build.VPXOR(flip, v, v)
		build.VPXOR(after, v, v)
		build.VMOVDQU(v, operand.Mem{Base: dst})
		build.ADDQ(operand.U8(32), src)
		build.ADDQ(operand.U8(32), dst)
	})
	finish()
}

func broadcast(name string, spread func(...operand.Op)) reg.VecVirtual {
	v := build.YMM()
	build.VMOVQ(parameter(name), v.AsX())
	spread(v.AsX(), v)
	return v
}
