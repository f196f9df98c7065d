package main

import (
	"math/bits"
	"slices"

	"github.com/mmcloughlin/avo/reg"
)

// A network emits a bitonic sort of the elements in a few registers.
//
// Each bit of an element's rank is spelled either by a bit of its register's
// number or by a bit of its lane's. Comparing along a register bit needs no
// shuffle, so a lane bit is first transposed with a register bit.
type network struct {
	target
	registers []reg.VecVirtual
	// The rank bit that each register bit and each lane bit spells.
	inRegister, inLane []int
}

func log2(n int) int { return bits.Len(uint(n)) - 1 }

func sequence(from, count int) []int {
	s := make([]int, count)
	for i := range s {
		s[i] = from + i
	}
	return s
}

// sortUnordered sorts the elements. As they come in no order, the low rank
// bits, which are compared most, may start out in registers.
func sortUnordered(t target, registers []reg.VecVirtual) *network {
	r, l := log2(len(registers)), log2(t.lanes())
	n := &network{t, registers, sequence(0, r), sequence(r, l)}
	for top := range r + l {
		n.reverseUpperHalves(top)
		n.clean(top)
	}
	return n
}

// sortBitonic sorts elements that rise and then fall, or the reverse, in memory order.
func sortBitonic(t target, registers []reg.VecVirtual) *network {
	r, l := log2(len(registers)), log2(t.lanes())
	n := &network{t, registers, sequence(l, r), sequence(0, l)}
	n.clean(r + l - 1)
	return n
}

func (n *network) eachPair(registerBit int, f func(a, b reg.VecVirtual) (_, _ reg.VecVirtual)) {
	for i := range n.registers {
		if j := i | 1<<registerBit; j != i {
			n.registers[i], n.registers[j] = f(n.registers[i], n.registers[j])
		}
	}
}

func (n *network) exchange(registerBit, laneBit int) {
	n.eachPair(registerBit, func(a, b reg.VecVirtual) (_, _ reg.VecVirtual) { return n.transpose(a, b, laneBit) })
	n.inRegister[registerBit], n.inLane[laneBit] = n.inLane[laneBit], n.inRegister[registerBit]
}

// fetch brings a rank bit into a register bit and returns that. It evicts the
// nearest higher rank bit, since comparisons run from high bits to low ones.
func (n *network) fetch(rankBit int) int {
	if at := slices.Index(n.inRegister, rankBit); at >= 0 {
		return at
	}
	victim := slices.Min(n.inRegister)
	for _, held := range slices.Sorted(slices.Values(n.inRegister)) {
		if held > rankBit {
			victim = held
			break
		}
	}
	at := slices.Index(n.inRegister, victim)
	n.exchange(at, slices.Index(n.inLane, rankBit))
	return at
}

func (n *network) clean(top int) {
	for bit := top; bit >= 0; bit-- {
		n.eachPair(n.fetch(bit), n.order)
	}
}

// reverseUpperHalves turns each pair of sorted runs of 1<<top elements into a bitonic one.
func (n *network) reverseUpperHalves(top int) {
	upper := 1 << n.fetch(top)
	below := func(rankBits []int) (mask int) {
		for at, bit := range rankBits {
			if bit < top {
				mask |= 1 << at
			}
		}
		return mask
	}
	before := slices.Clone(n.registers)
	for i := range n.registers {
		if i&upper != 0 {
			n.registers[i] = n.mirror(before[i^below(n.inRegister)], below(n.inLane))
		}
	}
}

// inRankOrder returns the registers as they are to lie in memory.
func (n *network) inRankOrder() []reg.VecVirtual {
	for lane := range n.inLane {
		if n.inLane[lane] != lane {
			n.exchange(n.fetch(lane), lane)
		}
	}
	ranked := make([]reg.VecVirtual, len(n.registers))
	for i, v := range n.registers {
		rank := 0
		for at, bit := range n.inRegister {
			rank |= (i >> at & 1) << bit
		}
		ranked[rank/n.lanes()] = v
	}
	return ranked
}
