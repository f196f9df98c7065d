package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func needles(name string) group {
	needle := broadcast(name, build.VPBROADCASTB)
	return group{needle, needle}
}

// match finds two values among 64 bytes.
func match() {
	function("matchAVX2", "func(data *byte, x, y uint64) (xs, ys uint64)")
	data := loadGroup(operand.Mem{Base: parameter("data")})
	build.Store(data.equal(needles("x")), build.Return("xs"))
	build.Store(data.equal(needles("y")), build.Return("ys"))
	finish()
}

// blanks finds spaces, tabs and newlines among 64 bytes. A table gives each byte the one blank that has its low half.
func blanks() {
	table := build.GLOBL("blanksByLowHalf", build.RODATA|build.NOPTR)
	for lane := range 2 {
		build.DATA(16*lane, operand.U64(' '))
		build.DATA(16*lane+8, operand.U64('\t'<<8|'\n'<<16))
	}
	function("blanksAVX2", "func(data *byte) (mask uint64)")
	data, lookup := loadGroup(operand.Mem{Base: parameter("data")}), build.YMM()
	build.VMOVDQU(table, lookup)
	candidates := group{build.YMM(), build.YMM()}
	for i := range candidates {
		build.VPSHUFB(data[i], lookup, candidates[i])
	}
	build.Store(data.equal(candidates), build.Return("mask"))
	finish()
}

// matchGroups finds three values in each group of 64 bytes.
func matchGroups() {
	function("matchGroupsAVX2", "func(masks *[3]uint64, data *byte, groups int, x, y, z uint64)")
	masks, data := parameter("masks"), parameter("data")
	values := []group{needles("x"), needles("y"), needles("z")}
	repeat("group", parameter("groups"), func() {
		g := loadGroup(operand.Mem{Base: data})
		for i, value := range values {
			build.MOVQ(g.equal(value), operand.Mem{Base: masks, Disp: 8 * i})
		}
		build.ADDQ(operand.U8(64), data)
		build.ADDQ(operand.U8(8*len(values)), masks)
	})
	finish()
}

// translate applies a simd.Table, 64 bytes at a time. Masks keep its loads within src; each store is whole.
func translate() {
	function("translateAVX512", "func(dst, src *byte, size int, table *[256]byte) (read, written int)")
	dst, src, size, table := parameter("dst"), parameter("src"), parameter("size"), parameter("table")
	var quarters [4]reg.VecVirtual
	for i := range quarters {
		quarters[i] = build.ZMM()
		build.VMOVDQU64(operand.Mem{Base: table, Disp: 64 * i}, quarters[i])
	}
	ones, width, stop := build.GP64(), build.GP64(), build.ZMM()
	build.MOVQ(operand.I32(-1), ones)
	build.MOVQ(operand.U32(64), width)
	build.VPBROADCASTB(ones.As32(), stop)
	read, written := zeroed(), zeroed()

	build.Label("group")
	count, within, mask := clone(size), build.GP64(), build.K()
	build.SUBQ(read, count)
	build.CMPQ(count, width)
	build.CMOVQGT(width, count)
	build.BZHIQ(count, ones, within)
	build.KMOVQ(within, mask)
	codes, high := build.ZMM(), build.ZMM()
	build.VMOVDQU8_Z(indexed(src, read), mask, codes)
	build.VPMOVB2M(codes, mask)
	build.VMOVDQA64(codes, high)
	build.VPERMI2B(quarters[1], quarters[0], codes)
	build.VPERMI2B(quarters[3], quarters[2], high)
	build.VMOVDQU8(high, mask, codes)

	// What counts ends at the first stop, or with the bytes.
	ends, kept := build.GP64(), build.GP64()
	build.VPCMPEQB(stop, codes, mask)
	build.KMOVQ(mask, ends)
	build.NOTQ(within)
	build.ORQ(within, ends)
	build.TZCNTQ(ends, count)
	build.VPTESTMB(codes, codes, mask)
	build.KMOVQ(mask, kept)
	build.BZHIQ(count, kept, kept)
	build.KMOVQ(kept, mask)
	build.VPCOMPRESSB(codes, mask, codes)
	build.VMOVDQU64(codes, indexed(dst, written))
	build.POPCNTQ(kept, kept)
	build.ADDQ(kept, written)
	build.ADDQ(count, read)
	build.TESTQ(ends, ends)
	build.JZ(operand.LabelRef("group"))
	build.Store(read, build.Return("read"))
	build.Store(written, build.Return("written"))
	finish()
}

// translateASCII applies a simd.Table, 32 bytes at a time, and also stops at a byte beyond ASCII.
// The last load also takes 32 bytes, so it may read beyond size.
func translateASCII(s shuffles) {
	function("translateAVX2", "func(dst, src *byte, size int, table *[256]byte) (read, written int)")
	dst, src, size, table := parameter("dst"), parameter("src"), parameter("size"), parameter("table")
	width, stop, drop := build.GP64(), build.YMM(), build.YMM()
	build.MOVQ(operand.U32(32), width)
	build.VPCMPEQB(stop, stop, stop)
	build.VPXOR(drop, drop, drop)
	read, written := zeroed(), zeroed()

	build.Label("group")
	text, count := build.YMM(), clone(size)
	build.VMOVDQU(indexed(src, read), text)
	codes := s.lookUp(operand.Mem{Base: table}, text)
	build.SUBQ(read, count)
	build.CMPQ(count, width)
	build.CMOVQGT(width, count)

	// What counts ends at the first stop, or with the bytes.
	isEnd, isDropped := build.YMM(), build.YMM()
	build.VPCMPEQB(stop, codes, isEnd)
	build.VPOR(text, isEnd, isEnd)
	ends := topBits(isEnd)
	build.BTSQ(count, ends)
	build.TZCNTQ(ends, count)
	build.VPCMPEQB(drop, codes, isDropped)
	kept := topBits(isDropped)
	build.NOTQ(kept)
	build.BZHIQ(count, kept, kept)
	s.pack(codes, kept, dst, written)
	build.ADDQ(count, read)
	build.CMPQ(count, width)
	build.JNE(operand.LabelRef("done"))
	build.CMPQ(read, size)
	build.JNE(operand.LabelRef("group"))
	build.Label("done")
	build.Store(read, build.Return("read"))
	build.Store(written, build.Return("written"))
	finish()
}

// load is simd.Load.Into, without a branch but the loop's.
func load() {
	function("loadBMI2", "func(words *int64, count int, text *byte, bounds *uint32, shift, before, flip, skip, indexMask uint64) (differences uint64, shortest, longest int)")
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

// findRepeats is simd.Repeats.Find. It branches only for a record that is longer than a group and agrees that far.
func findRepeats() {
	function("findRepeatsAVX2", "func(distinct *int64, text *byte, starts *uint32, count int, slots *uint32, slotMask uint64, first, counts *uint32) (n int)")
	distinct, text, starts, first := parameter("distinct"), parameter("text"), parameter("starts"), parameter("first")
	entry := func(table, index reg.GPVirtual) operand.Mem { return operand.Mem{Base: table, Index: index, Scale: 4} }
	i := zeroed()
	build.Label("record")
	record, length, earlier := build.GP64(), build.GP64(), build.GP64()
	build.MOVL(entry(starts, i), record.As32())
	build.MOVL(entry(starts, i).Offset(4), length.As32())
	build.SUBQ(record, length)
	build.ADDQ(text, record)
	hash, slots := hashEnds(record, length), parameter("slots")
	build.ANDQ(argument("slotMask"), hash)
	build.MOVL(entry(slots, hash), earlier.As32())
	build.MOVL(i.As32(), entry(slots, hash))
	build.MOVL(i.As32(), entry(first, i))

	other, differs := build.GP64(), build.GP64()
	build.MOVL(entry(starts, earlier), other.As32())
	build.MOVL(entry(starts, earlier).Offset(4), differs.As32())
	build.SUBQ(other, differs)
	build.XORQ(length, differs)
	build.ADDQ(text, other)
	build.Label("compare")
	mismatches, width := loadGroup(operand.Mem{Base: record}).equal(loadGroup(operand.Mem{Base: other})), build.GP64()
	build.NOTQ(mismatches)
	build.MOVL(operand.U32(64), width.As32())
	build.ADDQ(width, record)
	build.ADDQ(width, other)
	build.CMPQ(length, width)
	build.CMOVQLT(length, width)
	build.BZHIQ(width, mismatches, mismatches)
	build.ORQ(mismatches, differs)
	build.CMOVQNE(width, length) // so that nothing is left to compare
	build.SUBQ(width, length)
	build.JNZ(operand.LabelRef("compare"))

	build.TESTQ(differs, differs)
	build.CMOVQNE(i, earlier)
	build.MOVL(entry(first, earlier), earlier.As32())
	build.MOVL(earlier.As32(), entry(first, i))
	build.INCL(entry(parameter("counts"), earlier))
	next := build.GP64()
	build.MOVQ(i, operand.Mem{Base: distinct})
	build.LEAQ(operand.Mem{Base: distinct, Disp: 8}, next)
	build.CMPQ(earlier, i)
	build.CMOVQEQ(next, distinct)
	build.INCQ(i)
	build.CMPQ(i, argument("count"))
	build.JNE(operand.LabelRef("record"))
	build.SUBQ(argument("distinct"), distinct)
	build.SHRQ(operand.U8(3), distinct)
	build.Store(distinct, build.Return("n"))
	finish()
}

// hashEnds returns a checksum of a record's length, and of its first, middle and last eight bytes.
func hashEnds(record, length reg.GPVirtual) reg.GPVirtual {
	bits, last, word := build.GP64(), clone(length), build.GP64()
	build.MOVL(operand.U32(8), bits.As32())
	build.CMPQ(length, bits)
	build.CMOVQLT(length, bits)
	build.SUBQ(bits, last)
	build.SHLQ(operand.U8(3), bits)
	hash := clone(length)
	add := func(at operand.Mem) {
		build.BZHIQ(bits, at, word)
		build.CRC32Q(word, hash)
	}
	add(operand.Mem{Base: record})
	add(indexed(record, last))
	build.SHRQ(operand.U8(1), last)
	add(indexed(record, last))
	return hash
}

// argument is a parameter that stays where it is, for a loop that has too few registers.
func argument(name string) operand.Mem {
	basic, _ := build.Param(name).Resolve()
	return basic.Addr
}
