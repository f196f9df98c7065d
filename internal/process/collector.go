package process

import (
	"runtime"
	"runtime/debug"

	"gsort/internal/base/sys"
)

const (
	// Under a tight budget, garbage may add only a fifth to the heap.
	tightBudget, tightPercent = 256 << 20, 20
	// Otherwise the heap is nearly all buffers that last, and its garbage those that they have outgrown.
	amplePercent = 100
	// The first collection comes at a heap of 4 MB times this percentage. It costs a tenth of the time of a sort of a few megabytes, and frees next to nothing.
	firstPercent = 500
)

// collectorTuner returns what suits the collector to a sort's budget.
func collectorTuner(descriptors int64) func(budget int64) {
	if descriptors < sys.DescriptorsForCollector {
		debug.SetGCPercent(-1)
		return nil
	}
	return func(budget int64) {
		if budget <= tightBudget {
			debug.SetGCPercent(tightPercent)
			return
		}
		delayFirstCollection()
		sys.AllowHugeHeap()
	}
}

// delayFirstCollection lets the heap of a modest sort do without the collector.
func delayFirstCollection() {
	debug.SetGCPercent(firstPercent)
	runtime.AddCleanup(new([64]byte), func(percent int) { debug.SetGCPercent(percent) }, amplePercent) // any object that is too large to share an allocation
}
