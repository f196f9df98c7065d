package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const loadSignature = "func(words *int64, count int, text *byte, bounds *uint32, shift, before, flip, skip, indexMask uint64) (differences uint64, shortest, longest int)"

// load is simd.Load.Into, without a branch but the loop's.
func load() {
	function("loadBMI2", loadSignature)
	words, text, bounds, mask := parameter("words"), parameter("text"), parameter("bounds"), parameter("indexMask")
	shift, skip := parameter("shift"), parameter("skip")
	constants := build.AllocLocal(16)
	zero, eight := constants, constants.Offset(8)
	build.MOVQ(operand.U32(0), zero)
	build.MOVQ(operand.U32(8), eight)
	some, all, shortest, longest := zeroed(), build.GP64(), build.GP64(), build.GP64()
	build.MOVQ(operand.I32(-1), all)
	build.MOVQ(operand.I32(math.MaxInt32), shortest)
	build.MOVQ(operand.I32(math.MinInt32), longest)
	repeat("word", argument("count"), func() {
		index, prefix, length := build.GP64(), build.GP64(), build.GP64()
		build.MOVQ(operand.Mem{Base: words}, index)
		build.ANDQ(mask, index)
		build.SHLXQ(shift, index, prefix)
		build.MOVL(operand.Mem{Base: bounds, Index: prefix, Scale: 4, Disp: 4}, length.As32())
		build.MOVL(operand.Mem{Base: bounds, Index: prefix, Scale: 4}, prefix.As32())
		build.SUBQ(prefix, length)
		build.SUBQ(argument("before"), length)
		build.CMPQ(length, shortest)
		build.CMOVQLT(length, shortest)
		build.CMPQ(length, longest)
		build.CMOVQGT(length, longest)
		build.TESTQ(length, length)
		build.CMOVQLT(zero, length)
		build.CMPQ(length, operand.U8(8))
		build.CMOVQGT(eight, length)
		build.SHLQ(operand.U8(3), length)
		build.BZHIQ(length, indexed(text, prefix), prefix)
		build.BSWAPQ(prefix)
		build.XORQ(argument("flip"), prefix)
		build.SHLXQ(skip, prefix, prefix)
		build.ORQ(prefix, some)
		build.ANDQ(prefix, all)
		build.SHRQ(operand.U8(2), prefix)
		build.ANDNQ(prefix, mask, prefix)
		build.ORQ(index, prefix)
		build.MOVQ(prefix, operand.Mem{Base: words})
		build.ADDQ(operand.U8(8), words)
	})
	build.XORQ(all, some)
	build.Store(some, build.Return("differences"))
	build.Store(shortest, build.Return("shortest"))
	build.Store(longest, build.Return("longest"))
	build.RET()
}

// loadFours is load for four words or more. It fetches each key by itself, which is faster than a gather
// on AMD, and does the arithmetic for four at a time. The last four may overlap the four before them.
func loadFours() {
	const lanes = 4
	t := target{vector: 32, element: 8}
	function("loadAVX2", loadSignature)
	words, text, bounds := parameter("words"), parameter("text"), parameter("bounds")
	mask, shift, last := parameter("indexMask"), parameter("shift"), parameter("count")
	build.LEAQ(operand.Mem{Base: words, Index: last, Scale: 8, Disp: -8 * lanes}, last)
	masks, before, flip, skip := t.broadcast("indexMask"), t.broadcast("before"), t.broadcast("flip"), t.broadcast("skip")
	ones, eights := constant("allOnes", math.MaxUint64, 32), constant("eights", 8, 32)
	some, all := t.apply(build.VXORPS, masks, masks), t.load(ones)
	zeros := t.apply(build.VXORPS, masks, masks)
	shortest := t.apply(build.VPSRLD, operand.U8(1), all)
	longest := t.apply(build.VPSLLD, operand.U8(31), all)

	build.Label("four")
	var indexes, spans, prefixes reg.VecVirtual
	insert := func(into reg.VecVirtual, lane int, from operand.Mem) reg.VecVirtual {
		v := t.apply(build.VPBROADCASTQ, from)
		if lane == 0 {
			return v
		}
		build.VPBLENDD(operand.U8(3<<(2*lane)), v, into, into)
		return into
	}
	for lane := range lanes {
		word, at := operand.Mem{Base: words, Disp: 8 * lane}, clone(mask)
		indexes = insert(indexes, lane, word)
		build.ANDQ(word, at)
		build.SHLXQ(shift, at, at)
		spans = insert(spans, lane, entry(bounds, at))
		build.MOVL(entry(bounds, at), at.As32())
		prefixes = insert(prefixes, lane, indexed(text, at))
	}
	// Only the low half of each lane has a length.
	lengths := t.apply(build.VPSRLQ, operand.U8(32), spans)
	build.VPSUBD(spans, lengths, lengths)
	build.VPSUBD(before, lengths, lengths)
	build.VPMINSD(lengths, shortest, shortest)
	build.VPMAXSD(lengths, longest, longest)
	build.VPMAXSD(zeros, lengths, lengths)
	build.VPMULUDQ(eights, lengths, lengths)
	beyond := t.apply(build.VPSLLVQ, lengths, t.load(ones))
	build.VPANDN(prefixes, beyond, prefixes)
	build.VPSHUFB(wordReversal(), prefixes, prefixes)
	build.VPXOR(flip, prefixes, prefixes)
	build.VPSLLVQ(skip, prefixes, prefixes)
	build.VPOR(prefixes, some, some)
	build.VPAND(prefixes, all, all)
	build.VPSRLQ(operand.U8(2), prefixes, prefixes)
	build.VPANDN(prefixes, masks, prefixes)
	build.VPAND(masks, indexes, indexes)
	build.VPOR(indexes, prefixes, prefixes)
	t.move(prefixes, operand.Mem{Base: words})
	build.CMPQ(words, last)
	build.JEQ(operand.LabelRef("done"))
	build.ADDQ(operand.U8(8*lanes), words)
	build.CMPQ(words, last)
	build.CMOVQHI(last, words)
	build.JMP(operand.LabelRef("four"))

	build.Label("done")
	differences := foldLanes(some, func(a, b, to operand.Op) { build.VPOR(a, b, to) })
	build.XORQ(foldLanes(all, func(a, b, to operand.Op) { build.VPAND(a, b, to) }), differences)
	build.Store(differences, build.Return("differences"))
	least := foldLanes(shortest, func(a, b, to operand.Op) { build.VPMINSD(a, b, to) })
	build.MOVLQSX(least.As32(), least)
	build.Store(least, build.Return("shortest"))
	most := foldLanes(longest, func(a, b, to operand.Op) { build.VPMAXSD(a, b, to) })
	build.MOVLQSX(most.As32(), most)
	build.Store(most, build.Return("longest"))
	finish()
}

// foldLanes combines the four words of a vector.
func foldLanes(v reg.VecVirtual, combine func(a, b, to operand.Op)) reg.GPVirtual {
	other, result := build.XMM(), build.GP64()
	build.VEXTRACTI128(operand.U8(1), v, other)
	combine(other, v.AsX(), v.AsX())
	build.VPUNPCKHQDQ(v.AsX(), v.AsX(), other)
	combine(other, v.AsX(), v.AsX())
	build.VMOVQ(v.AsX(), result)
	return result
}

// entry is an element of an array of uint32.
func entry(array, index reg.GPVirtual) operand.Mem {
	return operand.Mem{Base: array, Index: index, Scale: 4}
}

// recordAt returns the address and the length of the record with an index.
func recordAt(text, starts, index reg.GPVirtual) (address, length reg.GPVirtual) {
	address, length = build.GP64(), build.GP64()
	build.MOVL(entry(starts, index), address.As32())
	build.MOVL(entry(starts, index).Offset(4), length.As32())
	build.SUBQ(address, length)
	build.ADDQ(text, address)
	return address, length
}

// heads is simd.Spans.Heads.
func heads() {
	const headBytes = 16
	function("headsAVX2", "func(heads *byte, words *int64, count int, text *byte, bounds *uint32, shift, before, flip, indexMask uint64)")
	heads, words, text, bounds := parameter("heads"), parameter("words"), parameter("text"), parameter("bounds")
	shift, most, zeros, flip := parameter("shift"), build.GP64(), onesThenZeros(), build.XMM()
	build.MOVL(operand.U32(headBytes), most.As32())
	build.VPBROADCASTQ(argument("flip"), flip)
	repeat("word", parameter("count"), func() {
		index, head, mask := parameter("indexMask"), build.XMM(), clone(zeros)
		build.ANDQ(operand.Mem{Base: words}, index)
		build.SHLXQ(shift, index, index)
		key, length := recordAt(text, bounds, index)
		build.SUBQ(argument("before"), length)
		build.CMPQ(length, most)
		build.CMOVQGT(most, length)
		build.SUBQ(length, mask)
		build.VMOVDQU(operand.Mem{Base: key}, head)
		build.VPAND(operand.Mem{Base: mask}, head, head)
		build.VPSHUFB(wordReversal(), head, head)
		build.VPXOR(flip, head, head)
		build.VMOVDQU(head, operand.Mem{Base: heads})
		build.ADDQ(operand.U8(8), words)
		build.ADDQ(operand.U8(headBytes), heads)
	})
	build.RET() // only the low halves of the registers were used
}

// wordReversal is the shuffle that reverses the bytes of each word.
func wordReversal() operand.Mem {
	return table("wordReversal", 8, 4, func(i int) int { return 0x0001020304050607 + i%2*8*everyByte })
}

// tieMask is simd.Ties for 64 words and the one after them.
func tieMask() {
	t := target{vector: 32, element: 8}
	function("tiesAVX2", "func(words *int64, limit int64) (mask uint64)")
	words, limit, mask := parameter("words"), t.broadcast("limit"), zeroed()
	for i := 0; i < 64; i += t.lanes() {
		differences, bits := t.load(operand.Mem{Base: words, Disp: 8 * i}), build.GP64()
		build.VPXOR(operand.Mem{Base: words, Disp: 8 * (i + 1)}, differences, differences)
		build.VMOVMSKPD(t.apply(build.VPCMPGTQ, differences, limit), bits.As32())
		build.SHLQ(operand.U8(i), bits)
		build.ORQ(bits, mask)
	}
	build.Store(mask, build.Return("mask"))
	finish()
}
