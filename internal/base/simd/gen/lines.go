package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A group is 64 bytes in two vectors.
type group [2]reg.VecVirtual

func loadGroup(from operand.Mem) (g group) {
	for i := range g {
		g[i] = build.YMM()
		build.VMOVDQU(from.Offset(32*i), g[i])
	}
	return g
}

func (g group) store(to operand.Mem) {
	for i := range g {
		build.VMOVDQU(g[i], to.Offset(32*i))
	}
}

// equal returns a bit for each byte that is the same in both groups.
func (g group) equal(other group) reg.GPVirtual {
	masks := [2]reg.GPVirtual{build.GP64(), build.GP64()}
	for i, mask := range masks {
		matches := build.YMM()
		build.VPCMPEQB(g[i], other[i], matches)
		build.VPMOVMSKB(matches, mask.As32())
	}
	build.SHLQ(operand.U8(32), masks[1])
	build.ORQ(masks[1], masks[0])
	return masks[0]
}

func terminators() group { return needles("terminator") }

func indexed(base, index reg.GPVirtual) operand.Mem {
	return operand.Mem{Base: base, Index: index, Scale: 1}
}

func zeroed() reg.GPVirtual {
	r := build.GP64()
	build.XORL(r.As32(), r.As32())
	return r
}

// choose returns a if flag is zero, and b otherwise.
func choose(flag, a, b reg.GPVirtual) reg.GPVirtual {
	chosen := clone(a)
	build.TESTQ(flag, flag)
	build.CMOVQNE(b, chosen)
	return chosen
}

// update stores value in a if flag is zero, and in b otherwise.
func update(flag, a, b, value reg.GPVirtual) {
	build.TESTQ(flag, flag)
	build.CMOVQEQ(value, a)
	build.CMOVQNE(value, b)
}

// greater returns a flag that is not zero if the line at a is greater than the one at b.
func greater(a, b reg.GPVirtual, ends group) reg.GPVirtual {
	at := zeroed()
	build.Label("compare")
	x, y := loadGroup(indexed(a, at)), loadGroup(indexed(b, at))
	build.ADDQ(operand.U8(64), at)
	xEnds, stops := x.equal(ends), x.equal(y)
	build.NOTQ(stops)
	build.ORQ(xEnds, stops)
	build.JZ(operand.LabelRef("compare"))

	// At the first stop, a is greater if it goes on, and b ends or has the lesser byte.
	least := group{build.YMM(), build.YMM()}
	for i := range least {
		build.VPMINUB(x[i], y[i], least[i])
	}
	flag := y.equal(least)
	build.ORQ(y.equal(ends), flag)
	build.ANDNQ(flag, xEnds, flag)
	build.BLSIQ(stops, stops)
	build.ANDQ(stops, flag)
	return flag
}

// ascending compares each of so many lines with the next, and returns how many of them are not greater.
func ascending() {
	function("ascendingAVX2", "func(text *byte, starts *uint32, count int, terminator uint64) (done int)")
	text, starts, count, ends, done := parameter("text"), parameter("starts"), parameter("count"), terminators(), zeroed()
	build.Label("line")
	line, next := recordAt(text, starts, done)
	build.ADDQ(line, next)
	isGreater := greater(line, next, ends)
	build.TESTQ(isGreater, isGreater)
	build.JNZ(operand.LabelRef("done"))
	build.INCQ(done)
	build.CMPQ(done, count)
	build.JNE(operand.LabelRef("line"))
	build.Label("done")
	build.Store(done, build.Return("done"))
	finish()
}

// mergeLinesUp merges from a and b on until one of them reaches its limit.
func mergeLinesUp() {
	function("mergeLinesUpAVX2", "func(dst, a, b, aLimit, bLimit *byte, terminator uint64) (aLeft, bLeft int)")
	dst, a, b, aLimit, bLimit := parameter("dst"), parameter("a"), parameter("b"), parameter("aLimit"), parameter("bLimit")
	ends := terminators()
	aEnd, bEnd := lineAfter("a", a, ends), lineAfter("b", b, ends)
	build.Label("step")
	takeB := greater(a, b, ends)
	at, end := choose(takeB, a, b), choose(takeB, aEnd, bEnd)
	distance := clone(dst)
	build.SUBQ(at, distance)
	build.Label("copy")
	loadGroup(operand.Mem{Base: at}).store(indexed(at, distance))
	build.ADDQ(operand.U8(64), at)
	build.CMPQ(at, end)
	build.JCS(operand.LabelRef("copy"))
	build.LEAQ(indexed(end, distance), dst)
	update(takeB, a, b, end)
	unlessReached("next", a, aLimit, b, bLimit)
	returnDistances(a, aLimit, b, bLimit)
	build.Label("next")
	update(takeB, aEnd, bEnd, lineAfter("scan", end, ends))
	build.JMP(operand.LabelRef("step"))
}

// mergeLinesDown merges what lies before a and b until one of them reaches its limit.
func mergeLinesDown() {
	function("mergeLinesDownAVX2", "func(dst, a, b, aLimit, bLimit *byte, terminator uint64) (aLeft, bLeft int)")
	dst, a, b, aLimit, bLimit := parameter("dst"), parameter("a"), parameter("b"), parameter("aLimit"), parameter("bLimit")
	ends := terminators()
	aStart, bStart := lineBefore("a", a, ends), lineBefore("b", b, ends)
	build.Label("step")
	takeA := greater(aStart, bStart, ends)
	start, at := choose(takeA, bStart, aStart), choose(takeA, b, a)
	distance := clone(dst)
	build.SUBQ(at, distance)
	build.Label("copy")
	build.SUBQ(operand.U8(64), at)
	loadGroup(operand.Mem{Base: at}).store(indexed(at, distance))
	build.CMPQ(at, start)
	build.JHI(operand.LabelRef("copy"))
	build.LEAQ(indexed(start, distance), dst)
	update(takeA, b, a, start)
	unlessReached("next", a, aLimit, b, bLimit)
	returnDistances(aLimit, a, bLimit, b)
	build.Label("next")
	update(takeA, bStart, aStart, lineBefore("scan", start, ends))
	build.JMP(operand.LabelRef("step"))
}

// lineAfter returns the end of the line that starts at start.
func lineAfter(label string, start reg.GPVirtual, ends group) reg.GPVirtual {
	at := clone(start)
	build.Label(label)
	found := loadGroup(operand.Mem{Base: at}).equal(ends)
	build.ADDQ(operand.U8(64), at)
	build.TZCNTQ(found, found)
	build.JCS(operand.LabelRef(label))
	build.LEAQ(indexed(at, found).Offset(1-64), at)
	return at
}

// lineBefore returns the start of the line that ends at end.
func lineBefore(label string, end reg.GPVirtual, ends group) reg.GPVirtual {
	at := clone(end)
	build.Label(label)
	build.SUBQ(operand.U8(64), at)
	found := loadGroup(operand.Mem{Base: at, Disp: -1}).equal(ends)
	build.BSRQ(found, found)
	build.JZ(operand.LabelRef(label))
	build.ADDQ(found, at)
	return at
}

func unlessReached(label string, a, aLimit, b, bLimit reg.GPVirtual) {
	build.CMPQ(a, aLimit)
	build.JEQ(operand.LabelRef("done"))
	build.CMPQ(b, bLimit)
	build.JNE(operand.LabelRef(label))
	build.Label("done")
}

func returnDistances(aLow, aHigh, bLow, bHigh reg.GPVirtual) {
	build.SUBQ(aLow, aHigh)
	build.SUBQ(bLow, bHigh)
	build.Store(aHigh, build.Return("aLeft"))
	build.Store(bHigh, build.Return("bLeft"))
	finish()
}
