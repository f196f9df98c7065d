package extsort_test

import (
	"encoding/binary"
	"io"
	"runtime"
	"runtime/debug"
	"slices"
	"testing"

	"gsort/extsort"
	"gsort/internal/testing/sorttest"
	"gsort/order"
	"gsort/report"
)

// allocated returns how many objects and bytes f allocates.
func allocated(f func()) (objects, bytes uint64) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return after.Mallocs - before.Mallocs, after.TotalAlloc - before.TotalAlloc
}

// drainRecords sorts records that all need escapes, by a key.
func drainRecords(t *testing.T, count int) {
	records := func(yield func([]byte) bool) {
		record := make([]byte, 16)
		for i := 0; i < count && yield(record); i++ {
			binary.BigEndian.PutUint32(record[4:], uint32(i)*2654435761)
		}
	}
	byKey := order.FromKey(func(dst, record []byte) []byte { return append(dst, record[4:8]...) })
	for _, err := range extsort.Records(t.Context(), records, extsort.Options{Order: byKey, Memory: 32 << 20}) {
		if err != nil {
			t.Fatal(err)
		}
	}
}

func TestNoGarbageForEachRecord(t *testing.T) {
	if info, _ := debug.ReadBuildInfo(); slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("the race detector makes a sync.Pool drop its buffers")
	}
	const count = 200_000
	if objects, _ := allocated(func() { drainRecords(t, count) }); objects > count/20 {
		t.Errorf("Records made %d objects", objects)
	}
	codec := extsort.Codec[uint64]{
		Append: func(dst []byte, n uint64) ([]byte, error) { return binary.BigEndian.AppendUint64(dst, n), nil },
		Decode: func(data []byte) (uint64, error) { return binary.BigEndian.Uint64(data), nil },
	}
	values := make([]uint64, count)
	for i := range values {
		values[i] = uint64(i) * 0x9e3779b97f4a7c15
	}
	objects, _ := allocated(func() {
		got, err := collect(extsort.Values(t.Context(), infallible(values), codec, func(k *extsort.Key, n uint64) { k.Uint64(n) }, extsort.Options{}))
		if err != nil || len(got) != count {
			t.Error(len(got), err)
		}
	})
	if objects > count/20 {
		t.Errorf("Values made %d objects", objects)
	}
}

func TestFewRecordsTakeLittleMemory(t *testing.T) {
	_, bytes := allocated(func() { drainRecords(t, 10) })
	t.Logf("ten records took %d bytes", bytes)
	if bytes > 100<<10 {
		t.Fail()
	}
}

func TestTheDefaultBudgetIsUnderTheMemoryLimit(t *testing.T) {
	const headroom = 8 << 20
	data := sorttest.Lines(sorttest.Rand(1), 500_000, ' ', '\n')
	live := make([]byte, 32<<20)
	runtime.GC()
	var heap runtime.MemStats
	runtime.ReadMemStats(&heap)
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(int64(heap.Sys-heap.HeapIdle) + headroom))
	var budget int64
	var stats report.Stats
	options := extsort.Options{Stats: &stats, Progress: func(p report.Progress) { budget = p.Memory }}
	if err := extsort.Sort(t.Context(), io.Discard, readers(data), options); err != nil {
		t.Fatal(err)
	}
	if budget == 0 || budget > headroom || stats.TempBytes == 0 {
		t.Errorf("the budget is %d, and %d bytes were spilled", budget, stats.TempBytes)
	}
	runtime.KeepAlive(live)
}
