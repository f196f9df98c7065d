package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// sortFew sorts up to so many registers of elements. All but the smallest network are only given more than half of that.
// Lanes beyond the elements get the padding, and are neither read nor written.
func sortFew(t target, registers int) {
	finish := t.network(fmt.Sprint("sort", registers*t.lanes()), "func(dst, src *byte, count int, padding int64)")
	dst, src := parameter("dst"), parameter("src")
	whole := registers / 2
	if registers == 2 {
		whole = 0
	}
	block := make([]reg.VecVirtual, registers)
	count := t.broadcast("count")
	for i := range block {
		from := operand.Mem{Base: src, Disp: i * t.vector}
		if i < whole {
			block[i] = t.load(from)
		} else {
			block[i] = t.loadPadded(from, t.lanesBelow(count, i))
		}
	}
	block = sortUnordered(t, block).inRankOrder()
	count = t.broadcast("count")
	for i, v := range block {
		to := operand.Mem{Base: dst, Disp: i * t.vector}
		if i < whole {
			t.move(v, to)
		} else {
			t.storeMasked(v, t.lanesBelow(count, i), to)
		}
	}
	finish()
}

// lanesBelow returns the mask of those lanes of a network's register that come before count.
func (t target) lanesBelow(count reg.VecVirtual, register int) reg.Register {
	const rankBytes = 1024 // as much as the largest network holds
	ranks := table(fmt.Sprint("ranks", t.element), t.element, rankBytes/t.element, func(i int) int { return i })
	var mask reg.Register = build.YMM()
	if t.wide() {
		mask = build.K()
	}
	t.greater()(ranks.Offset(register*t.vector), count, mask)
	return mask
}

func (t target) loadPadded(from operand.Mem, mask reg.Register) reg.VecVirtual {
	v := t.broadcast("padding")
	switch {
	case !t.wide():
		loaded := t.register()
		build.VPMASKMOVD(from, mask, loaded)
		build.VPANDN(v, mask, v)
		build.VPOR(loaded, v, v)
	case t.element == 4:
		build.VMOVDQU32(from, mask, v)
	default:
		build.VMOVDQU64(from, mask, v)
	}
	return v
}

func (t target) storeMasked(v reg.VecVirtual, mask reg.Register, to operand.Mem) {
	switch {
	case !t.wide():
		build.VPMASKMOVD(v, mask, to)
	case t.element == 4:
		build.VMOVDQU32(v, mask, to)
	default:
		build.VMOVDQU64(v, mask, to)
	}
}

// eighths is how many parts of a vector a partition moves. An element of AVX2 may be two of them.
const eighths = 8

// lowsFirst is the shuffle for a mask of high eighths. Half byte i says which eighth goes to place i.
func lowsFirst(highs int) (shuffle int) {
	place := 0
	for _, side := range []int{0, 1} {
		for eighth := range eighths {
			if highs>>eighth&1 == side {
				shuffle |= eighth << (4 * place)
				place++
			}
		}
	}
	return shuffle
}

// partition copies the elements that are at most the pivot to the start of dst, and the others to its end.
//
// Each vector is shuffled so that its lows (L) come before its highs (H), and is stored whole at both ends of the gap:
//
//	dst   LLLL|LLLHH...........LLLHH|HHHHHH
//
// Invariant: the gap is as long as what is still to be read. The first step takes the odd bytes, so
// that this is whole vectors from then on. The two stores then never overlap, until they coincide in the last step.
// There must be at least two vectors.
func partition(t target) {
	function("partition"+t.name, "func(dst, src *byte, bytes int, pivot int64) (lowBytes int)")
	eighthBytes := t.vector / eighths
	shuffles := build.GP64()
	build.LEAQ(table("lowsFirst", 4, 1<<eighths, lowsFirst), shuffles)
	shifts := t.load(table(fmt.Sprint("halfBytes", eighthBytes), eighthBytes, eighths, func(i int) int { return 4 * i }))
	left, src, gap, pivot := parameter("dst"), parameter("src"), parameter("bytes"), t.broadcast("pivot")

	// step takes the eighths below limit, or all if that is nil. The others count as lows, and so end up in the gap.
	step := func(size operand.Op, limit reg.GPVirtual) {
		v := t.load(operand.Mem{Base: src})
		highs := t.highEighths(v, pivot)
		if limit != nil {
			build.BZHIQ(limit, highs, highs)
		}
		shuffle := t.apply(build.VPBROADCASTD, operand.Mem{Base: shuffles, Index: highs, Scale: 4})
		if t.wide() {
			v = t.apply(build.VPERMQ, v, t.apply(build.VPSRLVQ, shifts, shuffle))
		} else {
			v = t.apply(build.VPERMD, v, t.apply(build.VPSRLVD, shifts, shuffle))
		}
		t.move(v, operand.Mem{Base: left})
		t.move(v, indexed(left, gap).Offset(-t.vector))
		build.POPCNTL(highs.As32(), highs.As32())
		build.NEGQ(highs)
		build.LEAQ(operand.Mem{Base: left, Index: highs, Scale: uint8(eighthBytes)}, left)
		build.ADDQ(size, left)
		build.ADDQ(size, src)
		build.SUBQ(size, gap)
	}
	odd := clone(gap)
	build.ANDQ(operand.U8(t.vector-1), odd)
	oddEighths := clone(odd)
	build.SHRQ(operand.U8(log2(eighthBytes)), oddEighths)
	step(odd, oddEighths)
	build.Label("vector")
	step(operand.U8(t.vector), nil)
	build.JNZ(operand.LabelRef("vector"))
	build.SUBQ(argument("dst"), left)
	build.Store(left, build.Return("lowBytes"))
	finish()
}

// highEighths returns a bit for each eighth of v that belongs to an element above the pivot.
func (t target) highEighths(v, pivot reg.VecVirtual) reg.GPVirtual {
	highs := build.GP64()
	if t.wide() {
		mask := build.K()
		t.greater()(pivot, v, mask)
		build.KMOVW(mask, highs.As32())
	} else {
		build.VMOVMSKPS(t.apply(t.greater(), pivot, v), highs.As32())
	}
	return highs
}
