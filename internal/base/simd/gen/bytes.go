package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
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

// argument is a parameter that stays where it is, for a loop that has too few registers.
func argument(name string) operand.Mem {
	basic, _ := build.Param(name).Resolve()
	return basic.Addr
}
