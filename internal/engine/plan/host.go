package plan

import (
	"math"
	"runtime"
	"runtime/debug"
	"sync"

	"gsort/internal/base/sys"
)

// Host returns the machine that this process runs on. Its memory is measured once, so each sort needs its own.
func Host() Machine {
	return Machine{Available: sync.OnceValue(sys.AvailableMemory), Processors: sys.Processors, Headroom: sync.OnceValue(headroom)}
}

// leastHeadroomShare is the part of the memory limit that always counts as free.
// A heap that has reached the limit is usually full of garbage that is about to be collected.
const leastHeadroomShare = 16

// headroom returns what the program has left under GOMEMLIMIT, or under the limit that it has set itself.
func headroom() int64 {
	limit := debug.SetMemoryLimit(-1) // a negative limit only asks
	if limit == math.MaxInt64 {
		return limit
	}
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	taken := int64(stats.Sys - stats.HeapIdle)
	return max(limit-taken, limit/leastHeadroomShare)
}
