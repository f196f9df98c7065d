package merge_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"gsort/internal/base/meter"
	"gsort/internal/engine/merge"
	"gsort/internal/engine/sorters"
	"gsort/internal/testing/sorttest"
	"gsort/layout"
	"gsort/order"
)

var lines = layout.Lines('\n')

// interleaved is sort -m at its simplest. It also returns, for each run, how many lines come before each record that is out of order.
func interleaved(o *order.Order, inputs [][][]byte) (result []byte, disorders [][]int64) {
	compare := func(a, b []byte) int { return o.Compare(lines.Trim(a), lines.Trim(b)) }
	next, disorders := make([]int, len(inputs)), make([][]int64, len(inputs))
	for kept := []byte(nil); ; {
		least := -1
		for i, records := range inputs {
			if next[i] < len(records) && (least < 0 || compare(records[next[i]], inputs[least][next[least]]) < 0) {
				least = i
			}
		}
		if least < 0 {
			return result, disorders
		}
		record := inputs[least][next[least]]
		if next[least] > 0 && compare(inputs[least][next[least]-1], record) > 0 {
			disorders[least] = append(disorders[least], int64(next[least]))
		}
		if kept == nil || !o.Unique() || compare(kept, record) != 0 {
			result, kept = append(result, record...), record
		}
		next[least]++
	}
}

// nearlySorted returns records with duplicates, of which now and then one is out of its place.
func nearlySorted(r *rand.Rand, o *order.Order, separator byte, isSpoiled bool) [][]byte {
	records := slices.Collect(lines.Records(sorttest.Lines(r, sorttest.Pick(r, 0, 3, 3, 200, 600), separator, '\n')))
	slices.SortStableFunc(records, func(a, b []byte) int { return o.Compare(lines.Trim(a), lines.Trim(b)) })
	if isSpoiled && len(records) > 1 {
		from := r.IntN(len(records))
		to := sorttest.Pick(r, r.IntN(len(records)), max(from-1, 0))
		records[from], records[to] = records[to], records[from]
	}
	return records
}

func TestSlicesGiveTheResultOfATournament(t *testing.T) {
	ways := map[string]int{}
	for seed := range sorttest.Sample(2000) {
		r := sorttest.Rand(seed)
		options := sorttest.Options(r)
		o, isWatched := sorttest.Order(t, options), r.IntN(2) == 0
		inputs := make([][][]byte, 1+r.IntN(5))
		runs, disorders := make([]merge.Run, len(inputs)), make([][]int64, len(inputs))
		for i := range inputs {
			inputs[i] = nearlySorted(r, o, options.Separator, r.IntN(2*len(inputs)) == 0)
			runs[i].Window = layout.NewWindow(iotest.HalfReader(bytes.NewReader(slices.Concat(inputs[i]...))), lines, 100+r.IntN(3000))
			if isWatched {
				runs[i].Watch = &merge.Watch{Disorder: func(previous, record []byte, before int64) error {
					if !bytes.Equal(previous, inputs[i][before-1]) || !bytes.Equal(record, inputs[i][before]) {
						t.Errorf("seed %d: %q and %q are not the records around line %d", seed, previous, record, before)
					}
					disorders[i] = append(disorders[i], before)
					return nil
				}}
			}
		}
		pool := sorters.Pool{New: func() merge.Sorter {
			return sorters.New(sorters.Options{Format: lines, Order: o, Meter: meter.New(nil, nil)})
		}}
		sliceBytes := sorttest.Pick(r, 60, 400, 2000, 20_000)
		changingSize := func([]byte) int { return sliceBytes + sliceBytes*r.IntN(2)*r.IntN(8) } // as the density of the records does
		v := merge.Interleaver{Tournament: merge.Tournament{Format: lines, Order: o}, Sorters: pool.Dispenser, Threads: 1 + r.IntN(4),
			SliceBytes: changingSize, MayWait: r.IntN(2) == 0, Meter: meter.New(nil, nil)}
		var got []byte
		err := v.Merge(runs, func() merge.Steps {
			var prepared []byte
			emit := func(merge.Slice) error {
				got = append(got, prepared...)
				return nil
			}
			return merge.Steps{Prepare: func(slice merge.Slice) { prepared = slice.Data }, Emit: emit}
		})
		want, wantDisorders := interleaved(o, inputs)
		if err != nil || isWatched && !slices.EqualFunc(disorders, wantDisorders, slices.Equal) {
			t.Fatalf("seed %d: %v, out of order %v, want %v", seed, err, disorders, wantDisorders)
		}
		sorttest.Equal(t, fmt.Sprintf("seed %d, %+v", seed, options), got, want)
		ways[strings.Join(v.Meter.Algorithms, "")]++
	}
	if ways[meter.SliceMerge] < ways[meter.Tournament] || ways[meter.SliceMerge+meter.Tournament] == 0 {
		t.Errorf("too few merges went by slices: %v", ways)
	}
}
