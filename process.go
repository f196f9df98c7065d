package main

import "runtime/debug"

// inherited is what the caller set up and the Go runtime changes before main. Only a build with cgo can tell.
var inherited struct {
	known       bool
	descriptors int64
	// ignored has a bit for each ignored signal, from 1 on.
	ignored uint64
}

const (
	// With fewer descriptors the collector stays off: after a collection the runtime
	// sets a timer, and dies if it cannot open two descriptors for that.
	descriptorsForCollector = 12
	// Under a tight budget, garbage may add only a fifth to the heap.
	tightBudget, tightPercent = 256 << 20, 20
	// A modest input is spared the first collections.
	modestInput, modestPercent = 32 << 20, 400
)

// collectorTuner returns what suits the collector to a sort's budget and to the size of its input, if that is known.
func collectorTuner(descriptors int64) func(budget, size int64) {
	if descriptors < descriptorsForCollector {
		debug.SetGCPercent(-1)
		return nil
	}
	return func(budget, size int64) {
		switch {
		case budget <= tightBudget:
			debug.SetGCPercent(tightPercent)
		case 0 <= size && size <= modestInput:
			debug.SetGCPercent(modestPercent)
		}
	}
}
