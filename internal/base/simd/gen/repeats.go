package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Finding repeats takes several short loops. In a single one, each record's chain of loads would fill the processor's
// queues, and a store whose address comes late would hold back the loads of the next records.

// findCandidates is the first loop of simd.Repeats.Find.
func findCandidates() {
	function("findCandidatesAVX2", "func(first *uint32, text *byte, starts *uint32, count int, slots *uint32, slotMask, indexMask uint64)")
	first, text, starts, slots := parameter("first"), parameter("text"), parameter("starts"), parameter("slots")
	indexMask, i := parameter("indexMask"), zeroed()
	build.Label("record")
	hash := hashEnds(recordAt(text, starts, i))
	own, held := build.GP64(), build.GP64()
	build.ANDNQ(hash, indexMask, own)
	build.ORQ(i, own)
	build.ANDQ(argument("slotMask"), hash)
	build.MOVL(entry(slots, hash), held.As32())
	differences := clone(held)
	build.XORQ(own, differences)
	build.CMPQ(differences, indexMask)
	build.CMOVQHI(own, held)
	build.MOVL(held.As32(), entry(slots, hash))
	build.ANDQ(indexMask, held)
	build.MOVL(held.As32(), entry(first, i))
	build.INCQ(i)
	build.CMPQ(i, argument("count"))
	build.JNE(operand.LabelRef("record"))
	build.RET()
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

// confirmCandidates is the second loop. It branches only for a record that is longer than a group and agrees that far.
func confirmCandidates() {
	function("confirmCandidatesAVX2", "func(first *uint32, text *byte, starts *uint32, count int)")
	first, text, starts, i := parameter("first"), parameter("text"), parameter("starts"), zeroed()
	build.Label("record")
	candidate := build.GP64()
	build.MOVL(entry(first, i), candidate.As32())
	record, length := recordAt(text, starts, i)
	other, differs := recordAt(text, starts, candidate)
	build.XORQ(length, differs)
	build.CMPQ(candidate, i)
	build.CMOVQEQ(differs, length) // which is 0, as a record need not be compared with itself
	build.Label("compare")
	mismatches, width := loadGroup(operand.Mem{Base: record}).equal(loadGroup(operand.Mem{Base: other})), build.GP64()
	build.NOTQ(mismatches)
	build.MOVL(operand.U32(64), width.As32())
	build.CMPQ(length, width)
	build.JHI(operand.LabelRef("long"))
	build.BZHIQ(length, mismatches, mismatches)
	build.Label("compared")
	build.ORQ(mismatches, differs)
	build.CMOVQNE(i, candidate)
	build.MOVL(candidate.As32(), entry(first, i))
	build.INCQ(i)
	build.CMPQ(i, argument("count"))
	build.JNE(operand.LabelRef("record"))
	finish()

	build.Label("long")
	build.ORQ(differs, mismatches)
	build.JNZ(operand.LabelRef("compared"))
	build.ADDQ(width, record)
	build.ADDQ(width, other)
	build.SUBQ(width, length)
	build.JMP(operand.LabelRef("compare"))
}

// condense is simd.Condensed.Add, for the lines from src on and before limit, or until it has made so many entries.
func condense() {
	function("condenseAVX2", "func(text *byte, ends, counts *uint32, room int, src, limit *byte, size, terminator uint64) (entries, left int)")
	dst, src, limit, ends := parameter("text"), parameter("src"), parameter("limit"), terminators()
	build.ADDQ(argument("size"), dst)
	entries := zeroed()
	build.Label("line")
	length := zeroed()
	build.Label("scan")
	bytes := loadGroup(indexed(src, length))
	bytes.store(indexed(dst, length))
	build.ADDQ(operand.U8(64), length)
	found := bytes.equal(ends)
	build.TZCNTQ(found, found)
	build.JCS(operand.LabelRef("scan"))
	build.LEAQ(indexed(length, found).Offset(1-64), length)

	// The line is repeated for as long as the bytes after it equal those that lie its length before them.
	next, same := build.GP64(), zeroed()
	build.LEAQ(indexed(src, length), next)
	build.MOVQ(limit, reg.RAX)
	build.SUBQ(next, reg.RAX)
	build.Label("compare")
	mismatches := loadGroup(indexed(src, same)).equal(loadGroup(indexed(next, same)))
	build.NOTQ(mismatches)
	build.TZCNTQ(mismatches, mismatches)
	build.LEAQ(indexed(same, mismatches), same)
	build.JCC(operand.LabelRef("compared"))
	build.CMPQ(same, reg.RAX)
	build.JCS(operand.LabelRef("compare"))
	build.Label("compared")
	build.MOVQ(next, src)
	count := build.GP64()
	build.MOVL(operand.U32(1), count.As32())
	build.CMPQ(same, length)
	build.JCS(operand.LabelRef("counted"))
	build.CMPQ(same, reg.RAX)
	build.CMOVQCS(same, reg.RAX)
	build.XORL(reg.EDX, reg.EDX)
	build.DIVL(length.As32())
	build.ADDQ(reg.RAX, count)
	build.IMULQ(length, reg.RAX)
	build.ADDQ(reg.RAX, src)

	build.Label("counted")
	build.MOVL(count.As32(), entry(parameter("counts"), entries))
	build.ADDQ(length, dst)
	end := clone(dst)
	build.SUBQ(argument("text"), end)
	build.MOVL(end.As32(), entry(parameter("ends"), entries))
	build.INCQ(entries)
	build.CMPQ(entries, argument("room"))
	build.JEQ(operand.LabelRef("done"))
	build.CMPQ(src, limit)
	build.JNE(operand.LabelRef("line"))
	build.Label("done")
	build.SUBQ(src, limit)
	build.Store(entries, build.Return("entries"))
	build.Store(limit, build.Return("left"))
	finish()
}
