package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// blockRegisters is how many registers a block fills; the other eight of AVX2 are temporaries.
const blockRegisters = 8

type direction bool

const (
	up   direction = true  // smallest first, pointers at the starts
	down direction = false // largest first, pointers past the ends
)

func (t target) blockBytes() int { return blockRegisters * t.vector }

func function(name, signature string) {
	build.TEXT(name, build.NOSPLIT, signature)
	build.Pragma("noescape")
}

func parameter(name string) reg.GPVirtual {
	r := build.GP64()
	build.Load(build.Param(name), r)
	return r
}

func clone(from reg.GPVirtual) reg.GPVirtual {
	r := build.GP64()
	build.MOVQ(from, r)
	return r
}

func repeat(label string, count operand.Op, body func()) {
	build.Label(label)
	body()
	build.DECQ(count)
	build.JNZ(operand.LabelRef(label))
}

func finish() {
	build.VZEROUPPER()
	build.RET()
}

// network starts a function that compares elements, and returns what ends it.
//
// Small integers are denormal as floats. A library built with -ffast-math has the whole process treat those as zero, so a
// function that compares floats sets the usual mode for as long as it runs. Setting a mode is slow, so it looks first.
func (t target) network(name, signature string) (end func()) {
	function(name+t.name, signature)
	if !t.asFloat {
		return finish
	}
	const usualMode, exceptionFlags = 0x1f80, 0x3f
	callers, own := build.AllocLocal(4), build.AllocLocal(4)
	setIfUnusual := func(mode operand.Mem, label string) {
		bits := build.GP32()
		build.MOVL(callers, bits)
		build.ORL(operand.U32(exceptionFlags), bits)
		build.CMPL(bits, operand.U32(usualMode|exceptionFlags))
		build.JEQ(operand.LabelRef(label))
		build.VLDMXCSR(mode)
		build.Label(label)
	}
	build.VSTMXCSR(callers)
	build.MOVL(operand.U32(usualMode), own)
	setIfUnusual(own, "usual")
	return func() {
		setIfUnusual(callers, "restored")
		finish()
	}
}

// mergeStep writes the next block of the merge of a and b, and advances all three.
//
// The lane-wise minimum of a's next block and b's, reversed, is the smallest
// block of both, in bitonic order. Nothing is carried between steps, and all
// loads come before the first store, so dst may run up to an input.
func mergeStep(t target, d direction, dst, a, b reg.GPVirtual) {
	start, advance, retreat, greater, lesser := 0, build.ADDQ, build.SUBQ, b, a
	if d == down {
		start = -t.blockBytes()
		advance = build.SUBQ
		retreat = build.ADDQ
		greater = a
		lesser = b
	}
	count := build.GP64()
	build.XORL(count.As32(), count.As32())
	block := make([]reg.VecVirtual, blockRegisters)
	for i := range block {
		x := t.load(operand.Mem{Base: a, Disp: start + i*t.vector})
		y := t.load(operand.Mem{Base: b, Disp: start + (blockRegisters-1-i)*t.vector})
		block[i] = t.pick(d, x, t.mirror(y, t.lanes()-1), count)
	}
	build.SHLQ(operand.U8(log2(t.element)), count)
	advance(count, greater)
	advance(operand.U32(t.blockBytes()), lesser)
	retreat(count, lesser)
	for i, v := range sortBitonic(t, block).inRankOrder() {
		t.move(v, operand.Mem{Base: dst, Disp: start + i*t.vector})
	}
	advance(operand.U32(t.blockBytes()), dst)
}

func merge(t target, name string, d direction) {
	finish := t.network(name, "func(dst, a, b *byte, at, aBytes, bBytes int) (aLeft, bLeft int)")
	dst, a, b := parameter("dst"), parameter("a"), parameter("b")
	aFar, bFar := parameter("aBytes"), parameter("bBytes")
	build.ADDQ(parameter("at"), dst)
	build.ADDQ(a, aFar)
	build.ADDQ(b, bFar)
	aLeft, bLeft := build.GP64(), build.GP64()
	measure := func(low, high, left reg.GPVirtual) {
		build.MOVQ(high, left)
		build.SUBQ(low, left)
	}
	build.Label("step")
	measure(a, aFar, aLeft)
	measure(b, bFar, bLeft)
	for _, left := range []reg.GPVirtual{aLeft, bLeft} {
		build.CMPQ(left, operand.U32(t.blockBytes()))
		build.JLT(operand.LabelRef("done"))
	}
	if d == up {
		mergeStep(t, up, dst, a, b)
	} else {
		mergeStep(t, down, dst, aFar, bFar)
	}
	build.JMP(operand.LabelRef("step"))
	build.Label("done")
	build.Store(aLeft, build.Return("aLeft"))
	build.Store(bLeft, build.Return("bLeft"))
	finish()
}
