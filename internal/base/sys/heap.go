package sys

import (
	"runtime"
	"sync/atomic"
	"unsafe"
)

// hugePage is the size of the large pages that Linux gives on request.
const hugePage = 2 << 20

// worthHugePages is the size from which a buffer's faults cost more than the call that asks for them.
const worthHugePages = 64 << 10

type element interface {
	byte | uint32 | int32 | int64
}

var hugeHeap atomic.Bool

// AllowHugeHeap lets Scratch put the Go heap on large pages. That outlasts the buffers, so only a main package should call it.
func AllowHugeHeap() {
	if hugeHeap.Swap(true) {
		return
	}
	// The large page in which the heap now ends has been touched, and so can only be filled by small faults. An
	// allocation that is never touched takes up the rest of it, so that later ones start in a page that is still whole.
	filler = make([]byte, hugePage)
	last := uintptr(unsafe.Pointer(&filler[hugePage-1])) &^ (hugePage - 1)
	adviseHugePages(last, last+hugePage)
}

var filler []byte

// Scratch is make for a working buffer. Large pages save most of its faults, and misses of the TLB.
func Scratch[T element](length, capacity int) []T {
	s := make([]T, length, capacity)
	if size := uintptr(capacity) * unsafe.Sizeof(T(0)); size >= worthHugePages && hugeHeap.Load() {
		// Only the address is used. The heap grows by whole large pages, so all of the range is mapped.
		start := uintptr(unsafe.Pointer(unsafe.SliceData(s)))
		adviseHugePages(start&^(hugePage-1), (start+size+hugePage-1)&^(hugePage-1))
	}
	return s
}

// Resized returns s with a length, or new Scratch with room to grow if it lacks the capacity. The content is not kept.
func Resized[T element](s []T, length int) []T {
	if cap(s) < length {
		return Scratch[T](length, length+length/8)
	}
	return s[:length]
}

// Collect frees the garbage now, for a caller that is about to take as much memory again as it has just dropped.
func Collect() {
	if DescriptorLimit() >= DescriptorsForCollector {
		runtime.GC()
	}
}

// DescriptorsForCollector is the least limit on open files under which the garbage collector may run.
// After a collection the runtime sets a timer, and dies if it cannot open two descriptors for that.
const DescriptorsForCollector = 12

// DirectAlignment suits direct I/O on disks with sectors of up to that size.
const DirectAlignment = 4096

// Aligned returns a buffer whose address suits direct I/O.
func Aligned(size int) []byte {
	buffer := Scratch[byte](size+DirectAlignment, size+DirectAlignment)
	skip := int(-uintptr(unsafe.Pointer(&buffer[0])) % DirectAlignment)
	return buffer[skip : skip+size : skip+size]
}

// Overlap tells whether two slices share memory. Only their addresses are used, and Go moves no heap object.
func Overlap(a, b []byte) bool {
	x, y := uintptr(unsafe.Pointer(unsafe.SliceData(a))), uintptr(unsafe.Pointer(unsafe.SliceData(b)))
	return x < y+uintptr(len(b)) && y < x+uintptr(len(a))
}
