package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// gather is simd.Records.Gather, up to the first record that would end beyond limit. It copies so many bytes at a time.
func gather(width int) {
	function(fmt.Sprint("gather", width, "AVX2"),
		"func(dst *byte, limit int, words *int64, count int, text *byte, starts, counts *uint32, indexMask uint64) (done, size int)")
	dst, words, text, starts := parameter("dst"), parameter("words"), parameter("text"), parameter("starts")
	limit, counts, mask, done := parameter("limit"), parameter("counts"), parameter("indexMask"), zeroed()
	build.ADDQ(dst, limit)

	build.Label("word")
	index := clone(mask)
	build.ANDQ(operand.Mem{Base: words, Index: done, Scale: 8}, index)
	record, length := recordAt(text, starts, index)
	end := clone(length)
	build.TESTQ(counts, counts)
	build.JZ(operand.LabelRef("counted"))
	build.MOVL(entry(counts, index), end.As32())
	build.IMULQ(length, end)
	build.Label("counted")
	build.ADDQ(dst, end)
	build.CMPQ(end, limit)
	build.JHI(operand.LabelRef("done"))

	build.Label("repeat")
	at := zeroed()
	build.Label("copy")
	for offset := 0; offset < width; offset += 32 {
		v := build.YMM()
		build.VMOVDQU(indexed(record, at).Offset(offset), v)
		build.VMOVDQU(v, indexed(dst, at).Offset(offset))
	}
	build.ADDQ(operand.U8(width), at)
	build.CMPQ(at, length)
	build.JCS(operand.LabelRef("copy"))
	build.ADDQ(length, dst)
	build.CMPQ(dst, end)
	build.JNE(operand.LabelRef("repeat"))
	build.INCQ(done)
	build.CMPQ(done, argument("count"))
	build.JNE(operand.LabelRef("word"))

	build.Label("done")
	build.SUBQ(argument("dst"), dst)
	build.Store(done, build.Return("done"))
	build.Store(dst, build.Return("size"))
	finish()
}
