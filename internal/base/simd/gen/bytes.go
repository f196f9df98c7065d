package main

import (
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

// argument is a parameter that stays where it is, for a loop that has too few registers.
func argument(name string) operand.Mem {
	basic, _ := build.Param(name).Resolve()
	return basic.Addr
}
