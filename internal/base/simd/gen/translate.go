package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A translator loads what applying a simd.Table takes, and returns the loop that does it.
type translator func(table reg.GPVirtual) translation

// A translation applies the table to size bytes at src+read, up to the first stop, and stores the codes at dst+written. It advances both.
type translation func(dst, src, size, read, written reg.GPVirtual)

// wideTranslator takes 64 bytes at a time. Masks keep its loads within src; each store is whole.
func wideTranslator(table reg.GPVirtual) translation {
	var quarters [4]reg.VecVirtual
	for i := range quarters {
		quarters[i] = build.ZMM()
		build.VMOVDQU64(operand.Mem{Base: table, Disp: 64 * i}, quarters[i])
	}
	ones, width, stop := build.GP64(), build.GP64(), build.ZMM()
	build.MOVQ(operand.I32(-1), ones)
	build.MOVQ(operand.U32(64), width)
	build.VPBROADCASTB(ones.As32(), stop)
	return func(dst, src, size, read, written reg.GPVirtual) {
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
	}
}

// translator takes 32 bytes at a time, and also stops at a byte beyond ASCII.
// The last load also takes 32 bytes, so it may read beyond size.
func (s shuffles) translator(table reg.GPVirtual) translation {
	width, stop, drop := build.GP64(), build.YMM(), build.YMM()
	build.MOVQ(operand.U32(32), width)
	build.VPCMPEQB(stop, stop, stop)
	build.VPXOR(drop, drop, drop)
	return func(dst, src, size, read, written reg.GPVirtual) {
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
	}
}

// translate is simd.Table.Append.
func translate(name string, prepare translator) {
	function(name, "func(dst, src *byte, size int, table *[256]byte) (read, written int)")
	read, written := zeroed(), zeroed()
	prepare(parameter("table"))(parameter("dst"), parameter("src"), parameter("size"), read, written)
	build.Store(read, build.Return("read"))
	build.Store(written, build.Return("written"))
	finish()
}

// translateFields is simd.Table.AppendKeys. It reads at most enough bytes of a field.
func translateFields(name string, prepare translator) {
	function(name, "func(keys *byte, at int, words *int64, count int, text *byte, fields, spans *uint32, "+
		"shift, trim, indexMask uint64, limit, enough int, table *[256]byte) (done, end int)")
	translate, done := prepare(parameter("table")), zeroed()
	indexOf := func() reg.GPVirtual {
		index := parameter("indexMask")
		build.ANDQ(operand.Mem{Base: parameter("words"), Index: done, Scale: 8}, index)
		return index
	}
	at, fieldLength := argument("at"), build.AllocLocal(8)
	build.Label("word")
	field := build.GP64()
	build.SHLXQ(parameter("shift"), indexOf(), field)
	src, size := recordAt(parameter("text"), parameter("fields"), field)
	build.SUBQ(argument("trim"), size)
	build.MOVQ(size, fieldLength)
	build.CMPQ(size, argument("enough"))
	build.CMOVQGT(argument("enough"), size)
	dst, read, written := parameter("keys"), zeroed(), zeroed()
	build.ADDQ(at, dst)
	translate(dst, src, size, read, written)

	// A key is whole, or has a code beyond its limit, which shows that no stop changes the codes within.
	build.CMPQ(written, argument("limit"))
	build.CMOVQGT(fieldLength, read)
	build.CMOVQGT(argument("limit"), written)
	build.CMPQ(read, fieldLength)
	build.JNE(operand.LabelRef("stopped"))
	span, start := operand.Mem{Base: parameter("spans"), Index: indexOf(), Scale: 8}, parameter("at")
	build.MOVL(start.As32(), span)
	build.ADDQ(written, start)
	build.MOVL(start.As32(), span.Offset(4))
	build.MOVQ(start, at)
	build.INCQ(done)
	build.CMPQ(done, argument("count"))
	build.JNE(operand.LabelRef("word"))
	build.Label("stopped")
	build.Store(done, build.Return("done"))
	build.Store(parameter("at"), build.Return("end"))
	finish()
}
