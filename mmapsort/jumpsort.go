package mmapsort

import "slices"

// jumpsort is Walksort with its free blocks kept beside the work. After each
// run is made, at most two of its blocks jump so that the free slots lie just
// left of it, where the next run starts. Every run thus fills a contiguous range of slots.
//
//	AbCdE  →  bdAEC
func jumpsort(w worker, _ share, at, n int) {
	sortInBlocks(w, at, n, func(b *blocks, from, to int) {
		for block := from; block < to; block++ {
			if b.slots[block] < from+2 {
				far := slices.Index(b.free, slices.Max(b.free))
				b.free[far] = b.relocate(block, b.free[far])
			}
		}
	})
}
