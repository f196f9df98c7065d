package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A target is an instruction set and an element type. Its methods emit the few
// vector operations that the networks are made of.
type target struct {
	name            string
	vector, element int // bytes
	// asFloat compares with the float64 min and max instructions, which AVX2
	// lacks for int64. Non-negative finite floats order as their bits do.
	asFloat bool
}

func (t target) lanes() int { return t.vector / t.element }

func (t target) wide() bool { return t.vector == 64 }

// mostRegisters is how many a network may fill, which is half of those that there are.
func (t target) mostRegisters() int { return t.vector / 4 }

// greater returns the instruction that compares elements as signed integers.
func (t target) greater() func(...operand.Op) {
	if t.element == 4 {
		return build.VPCMPGTD
	}
	return build.VPCMPGTQ
}

// broadcast returns a parameter in every lane.
func (t target) broadcast(name string) reg.VecVirtual {
	if t.element == 4 {
		return t.apply(build.VPBROADCASTD, argument(name))
	}
	return t.apply(build.VPBROADCASTQ, argument(name))
}

var tables = map[string]operand.Mem{}

// table declares a read-only array of so many entries of 4 or 8 bytes, unless one of that name exists.
func table(name string, entryBytes, count int, entry func(i int) int) operand.Mem {
	if declared, ok := tables[name]; ok {
		return declared
	}
	tables[name] = build.GLOBL(name, build.RODATA|build.NOPTR)
	for i := range count {
		if entryBytes == 4 {
			build.DATA(4*i, operand.U32(entry(i)))
		} else {
			build.DATA(8*i, operand.U64(entry(i)))
		}
	}
	return tables[name]
}

func (t target) register() reg.VecVirtual {
	if t.wide() {
		return build.ZMM()
	}
	return build.YMM()
}

func (t target) move(from, to operand.Op) {
	if t.wide() {
		build.VMOVDQU64(from, to)
	} else {
		build.VMOVDQU(from, to)
	}
}

func (t target) load(from operand.Mem) reg.VecVirtual {
	v := t.register()
	t.move(from, v)
	return v
}

// apply emits a three-operand instruction into a new register.
func (t target) apply(op func(...operand.Op), operands ...operand.Op) reg.VecVirtual {
	v := t.register()
	op(append(operands, v)...)
	return v
}

// extremes returns the min and max instructions, or nil where there are none.
func (t target) extremes() (lesser, greater func(...operand.Op)) {
	switch {
	case t.asFloat:
		return build.VMINPD, build.VMAXPD
	case t.element == 4:
		return build.VPMINSD, build.VPMAXSD
	case t.wide():
		return build.VPMINSQ, build.VPMAXSQ
	}
	return nil, nil
}

// order returns the lane-wise minimum and maximum. It may overwrite a.
func (t target) order(a, b reg.VecVirtual) (low, high reg.VecVirtual) {
	if lesser, greater := t.extremes(); lesser != nil {
		low = t.apply(lesser, a, b)
		if !t.wide() {
			return low, t.apply(greater, a, b)
		}
		// Intel has one port for a 512-bit minimum or maximum, and two for logic. The maximum is a ^ b ^ low.
		const xorOfThree = operand.U8(0x96)
		build.VPTERNLOGQ(xorOfThree, low, b, a)
		return low, a
	}
	// Exchange by xor: variable blends cost three micro-ops each on Intel.
	change := t.apply(build.VPCMPGTQ, b, a)
	difference := t.register()
	build.VPXOR(a, b, difference)
	build.VPAND(difference, change, change)
	low = t.register()
	high = t.register()
	build.VPXOR(a, change, low)
	build.VPXOR(b, change, high)
	return low, high
}

// pick returns the lane-wise minimum (up) or maximum (down), and adds the
// number of lanes in which a > b to count.
func (t target) pick(d direction, a, b reg.VecVirtual, count reg.GPVirtual) reg.VecVirtual {
	compare, signs := t.greater(), build.VMOVMSKPD
	if t.element == 4 {
		signs = build.VMOVMSKPS
	}
	bits := build.GP64()
	var mask reg.VecVirtual
	if t.wide() {
		k := build.K()
		compare(b, a, k)
		build.KMOVW(k, bits.As32())
	} else {
		mask = t.apply(compare, b, a)
		signs(mask, bits.As32())
	}
	build.POPCNTL(bits.As32(), bits.As32())
	build.ADDQ(bits, count)

	lesser, greater := t.extremes()
	switch {
	case lesser != nil && d == up:
		return t.apply(lesser, a, b)
	case lesser != nil:
		return t.apply(greater, a, b)
	case d == down:
		a, b = b, a
	}
	picked := t.register()
	build.VBLENDVPD(mask, b, a, picked)
	return picked
}

// mirror moves lane i to lane i^mask.
func (t target) mirror(v reg.VecVirtual, mask int) reg.VecVirtual {
	selector := func(mask int) operand.Op {
		return operand.U8(mask | (1^mask)<<2 | (2^mask)<<4 | (3^mask)<<6)
	}
	words := mask * t.element / 4
	switch {
	case words < 4:
	case t.wide():
		sources := table(fmt.Sprint("mirror", words), 4, 16, func(word int) int { return word ^ words })
		return t.apply(build.VPERMD, v, t.load(sources))
	default:
		v = t.apply(build.VPERMQ, selector(words>>1), v)
		words &= 1
	}
	if words != 0 {
		v = t.apply(build.VPSHUFD, selector(words), v)
	}
	return v
}

// transpose trades the odd groups of a for the even groups of b, where a group
// is 1<<laneBit lanes.
func (t target) transpose(a, b reg.VecVirtual, laneBit int) (evens, odds reg.VecVirtual) {
	const takeEvens, takeOdds, interleave = operand.U8(0x88), operand.U8(0xdd), operand.U8(0xd8)
	switch group := t.element << laneBit; {
	case group == 4:
		evens = t.apply(build.VSHUFPS, takeEvens, b, a)
		odds = t.apply(build.VSHUFPS, takeOdds, b, a)
		return t.apply(build.VPSHUFD, interleave, evens), t.apply(build.VPSHUFD, interleave, odds)
	case group == 8:
		return t.apply(build.VPUNPCKLQDQ, b, a), t.apply(build.VPUNPCKHQDQ, b, a)
	case group == 32:
		return t.apply(build.VSHUFI64X2, operand.U8(0x44), b, a), t.apply(build.VSHUFI64X2, operand.U8(0xee), b, a)
	case t.wide():
		// Numbers from 8 on stand for the words of b.
		evens = t.load(table("evenGroups", 8, 8, func(word int) int { return word&^2 + 4*(word&2) }))
		odds = t.load(table("oddGroups", 8, 8, func(word int) int { return word | 2 + 4*(word&2) }))
		build.VPERMI2Q(b, a, evens)
		build.VPERMI2Q(b, a, odds)
		return evens, odds
	}
	evens = t.register()
	odds = t.register()
	build.VPERM2I128(operand.U8(0x20), b, a, evens)
	build.VPERM2I128(operand.U8(0x31), b, a, odds)
	return evens, odds
}
