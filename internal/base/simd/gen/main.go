// Gen writes the assembly of package simd. It is a module of its own so that
// avo stays out of gsort's dependencies.
package main

import "github.com/mmcloughlin/avo/build"

func main() {
	build.ConstraintExpr("amd64,!purego")
	for _, t := range []target{
		{name: "AVX2Int64", vector: 32, element: 8},
		{name: "AVX2Int62", vector: 32, element: 8, asFloat: true},
		{name: "AVX2Int32", vector: 32, element: 4},
		{name: "AVX512Int64", vector: 64, element: 8},
		{name: "AVX512Int32", vector: 64, element: 4},
	} {
		for registers := 2; registers <= t.mostRegisters(); registers *= 2 {
			sortFew(t, registers)
		}
		merge(t, "mergeUp", up)
		merge(t, "mergeDown", down)
	}
	partition(target{name: "AVX2Int64", vector: 32, element: 8})
	partition(target{name: "AVX2Int32", vector: 32, element: 4})
	partition(target{name: "AVX512Int64", vector: 64, element: 8})
	findEnds()
	match()
	blanks()
	matchGroups()
	translate("translateAVX512", wideTranslator)
	translateFields("translateFieldsAVX512", wideTranslator)
	digits()
	versionKey()
	numberKeys()
	load()
	loadFours()
	heads()
	tieMask()
	findCandidates()
	confirmCandidates()
	condense()
	prefix()
	gather(32)
	gather(64)
	ascending()
	mergeLinesUp()
	mergeLinesDown()
	recode("recodeAVX2Int64", 8)
	recode("recodeAVX2Int32", 4)
	s := newShuffles()
	translate("translateAVX2", s.translator)
	translateFields("translateFieldsAVX2", s.translator)
	versionKeyByShuffles(s)
	build.Generate()
}
