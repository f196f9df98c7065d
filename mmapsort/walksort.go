package mmapsort

import (
	"math"
	"slices"
	"sort"
)

// blockSize is the √N of Walksort and Jumpsort, whose buffer is two blocks.
func blockSize(n int) int { return max(1, int(math.Sqrt(float64(n)))) }

// walksort cuts the data into blocks and merges runs of blocks into whichever
// blocks are free. A table keeps their order, and a last pass puts them in place.
func walksort(w worker, _ share, at, n int) { sortInBlocks(w, at, n, func(*blocks, int, int) {}) }

// blocks is data cut into slots of one size, and two more slots.
type blocks struct {
	worker
	at, size int
	slots    []int // of each block, in the order of the runs
	free     []int
	merged   []int
	// afterRun is called when the blocks in [from, to) have become a run.
	afterRun func(b *blocks, from, to int)
}

func sortInBlocks(w worker, at, n int, afterRun func(b *blocks, from, to int)) {
	size := blockSize(n)
	count, odd := n/size, n%size
	b := &blocks{worker: w, at: at + odd, size: size, slots: make([]int, count), free: []int{count, count + 1}, afterRun: afterRun}
	for i := range b.slots {
		b.slots[i] = i
	}
	if count > 0 {
		b.sort(0, count)
		b.putInPlace()
	}
	prepend(w, at, odd, n, at+n)
}

func (b *blocks) start(slot int) int { return b.at + slot*b.size }

// position is that of an element, counted over the blocks in the table's order.
func (b *blocks) position(i int) int { return b.start(b.slots[i/b.size]) + i%b.size }

func (b *blocks) before(i, j int) bool { return b.less(b.position(i), b.position(j)) }

// sort goes from right to left, since that is where the free blocks start.
func (b *blocks) sort(from, to int) {
	if to-from == 1 {
		at := b.start(b.slots[from])
		knuthInto(b.worker, offsets{spare: b.start(slices.Min(b.free)) - at}, at, b.size)
	} else {
		middle := (from + to) / 2
		b.sort(middle, to)
		b.sort(from, middle)
		b.mergeRuns(from, middle, to)
	}
	b.afterRun(b, from, to)
}

func (b *blocks) mergeRuns(from, middle, to int) {
	b.merged = b.merged[:0]
	for i, j := from*b.size, middle*b.size; i+j < (middle+to)*b.size; {
		x, y := cutMerge(middle*b.size-i, to*b.size-j, b.size, func(x, y int) bool { return b.before(j+y, i+x) })
		switch {
		case y == 0 && i%b.size == 0: // a whole block is relinked, not moved
			b.merged = append(b.merged, b.slots[i/b.size])
		case x == 0 && j%b.size == 0:
			b.merged = append(b.merged, b.slots[j/b.size])
		default:
			slot := b.takeFree(b.slots[i/b.size])
			b.merged = append(b.merged, slot)
			b.mergePieces(b.start(slot), i, i+x, j, j+y)
			b.free = append(b.free, b.slots[i/b.size:(i+x)/b.size]...)
			b.free = append(b.free, b.slots[j/b.size:(j+y)/b.size]...)
		}
		i += x
		j += y
	}
	copy(b.slots[from:to], b.merged)
}

// takeFree takes the free slot nearest to another.
func (b *blocks) takeFree(near int) int {
	slot := slices.MinFunc(b.free, func(x, y int) int { return max(x-near, near-x) - max(y-near, near-y) })
	b.free = slices.DeleteFunc(b.free, func(s int) bool { return s == slot })
	return slot
}

// mergePieces merges the elements [i, iEnd) and [j, jEnd), splitting where either crosses into another block.
func (b *blocks) mergePieces(to, i, iEnd, j, jEnd int) {
	iCut, jCut := (i/b.size+1)*b.size, (j/b.size+1)*b.size
	switch {
	case iCut < iEnd:
		jCut = j + sort.Search(jEnd-j, func(k int) bool { return !b.before(j+k, iCut) })
	case jCut < jEnd:
		iCut = i + sort.Search(iEnd-i, func(k int) bool { return b.before(jCut, i+k) })
	default:
		last := len(b.slots)*b.size - 1 // an empty piece may start past the end
		b.merge(up, run(to, iEnd-i+jEnd-j), run(b.position(i), iEnd-i), run(b.position(min(j, last)), jEnd-j))
		return
	}
	b.mergePieces(to, i, iCut, j, jCut)
	b.mergePieces(to+iCut-i+jCut-j, iCut, iEnd, jCut, jEnd)
}

// relocate moves a block to a free slot, and returns the slot that it leaves.
func (b *blocks) relocate(block, slot int) (left int) {
	left = b.slots[block]
	b.slots[block] = slot
	b.move(b.start(slot), b.start(left), b.size)
	return left
}

// putInPlace fills each free home with its block, and opens each remaining cycle through a spare slot.
func (b *blocks) putInPlace() {
	fill := func(slot int) {
		for slot < len(b.slots) {
			slot = b.relocate(slot, slot)
		}
	}
	for _, slot := range b.free {
		fill(slot)
	}
	for block := range b.slots {
		if b.slots[block] != block {
			fill(b.relocate(block, len(b.slots)))
		}
	}
}
