package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// laneBytes is how far a byte shuffle of AVX2 reaches.
const laneBytes = 16

// shuffles builds, from the byte shuffle of AVX2, what AVX-512 has instructions for: looking bytes up in a table, and packing them.
// Its fields are the constants for that.
type shuffles struct{ rowSize, intoRow, packings operand.Mem }

func newShuffles() shuffles {
	s := shuffles{
		rowSize: constant("rowSize", laneBytes*everyByte, 32),
		// Adding intoRow sets the top bit of every byte that is not below laneBytes, for which a shuffle gives zero.
		intoRow: constant("intoRow", (0x80-laneBytes)*everyByte, 32),
	}
	// For each mask of eight bytes, packings has the positions of the mask's bits.
	s.packings = build.GLOBL("packings", build.RODATA|build.NOPTR)
	for mask := range 256 {
		var positions uint64
		for bit := 7; bit >= 0; bit-- {
			if mask>>bit&1 == 1 {
				positions = positions<<8 | uint64(bit)
			}
		}
		build.DATA(8*mask, operand.U64(positions))
	}
	return s
}

// lookUp applies a table of 128 bytes to each byte of text, one row of the table at a time. A byte beyond ASCII gives zero.
func (s shuffles) lookUp(table operand.Mem, text reg.VecVirtual) reg.VecVirtual {
	result, offsets, rowSize, intoRow := build.YMM(), build.YMM(), build.YMM(), build.YMM()
	build.VPXOR(text, text, result)
	build.VMOVDQA(text, offsets)
	build.VMOVDQU(s.rowSize, rowSize)
	build.VMOVDQU(s.intoRow, intoRow)
	for at := 0; at < 128; at += laneBytes {
		row, selectors := build.YMM(), build.YMM()
		build.VBROADCASTI128(table.Offset(at), row)
		build.VPADDUSB(intoRow, offsets, selectors)
		build.VPSHUFB(selectors, row, row)
		build.VPOR(row, result, result)
		build.VPSUBB(rowSize, offsets, offsets)
	}
	return result
}

// pack stores the bytes of codes that have a bit in kept at dst+written, and adds their number to written.
// It uses up the low 32 bits of kept. Each store has eight bytes.
func (s shuffles) pack(codes reg.VecVirtual, kept, dst, written reg.GPVirtual) {
	packings := build.GP64()
	build.LEAQ(s.packings, packings)
	for lane := range 2 {
		rest := build.XMM()
		build.VEXTRACTI128(operand.U8(lane), codes, rest)
		for range laneBytes / 8 {
			mask, packed := build.GP64(), build.XMM()
			build.MOVBQZX(kept.As8(), mask)
			build.VMOVQ(operand.Mem{Base: packings, Index: mask, Scale: 8}, packed)
			build.VPSHUFB(packed, rest, packed)
			build.VMOVQ(packed, indexed(dst, written))
			build.POPCNTQ(mask, mask)
			build.ADDQ(mask, written)
			build.SHRQ(operand.U8(8), kept)
			build.VPSRLDQ(operand.U8(8), rest, rest)
		}
	}
}

// topBits returns the top bit of each byte.
func topBits(v reg.VecVirtual) reg.GPVirtual {
	mask := build.GP64()
	build.VPMOVMSKB(v, mask.As32())
	return mask
}
