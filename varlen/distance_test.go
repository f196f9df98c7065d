package varlen

import (
	"fmt"
	"math"
	"testing"

	"gsort/internal/testing/sorttest"
	"gsort/layout"
	"gsort/order"
)

// meanDistance returns how far a record of random data travels, in lengths of the data.
// A record is located whenever the sort reads its key.
func meanDistance(t *testing.T, algorithm Algorithm) float64 {
	const records = 1 << 11
	var data []byte
	for _, key := range sorttest.Rand(1).Perm(records) {
		data = fmt.Appendf(data, "%04d\n", key)
	}
	region := make([]byte, 2*len(data))
	offsets := map[*byte]int{}
	for i := range region {
		offsets[&region[i]] = i
	}
	lastSeen, distance := map[string]int{}, 0
	locate := func(record []byte) []byte {
		offset, inRegion := offsets[&record[0]]
		if !inRegion { // the copy of a pivot
			return record
		}
		if last, seen := lastSeen[string(record)]; seen {
			distance += max(offset-last, last-offset)
		}
		lastSeen[string(record)] = offset
		return record
	}
	o := order.FromLevels([]order.Level{{Field: locate}}, false)
	sorter, err := New(layout.Lines('\n'), o, Options{Algorithm: algorithm, LeafRecords: 4})
	if err != nil {
		t.Fatal(err)
	}
	sorter.sortInto(region, data)
	return float64(distance) / records / float64(len(data))
}

// VKiwisort moves each record to a distant buffer at every level. VSwansort's moves shrink with its parts.
func TestVSwansortKeepsRecordsNear(t *testing.T) {
	const near = 5 // lengths of the data; VKiwisort needs about one for each of nine levels or more
	for algorithm, wantNear := range map[Algorithm]bool{VSwansort: true, VKiwisort: false} {
		least := math.Inf(1)
		for range 8 { // the pivots are random
			least = min(least, meanDistance(t, algorithm))
		}
		if (least < near) != wantNear {
			t.Errorf("%s moves a record by %.1f lengths of the data", algorithm, least)
		}
	}
}
