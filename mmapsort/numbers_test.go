package mmapsort_test

import (
	"encoding/binary"
	"fmt"
	"math"
	"testing"

	"gsort/internal/testing/sorttest"
	"gsort/layout"
	"gsort/mmapsort"
	"gsort/order"
)

// A chunk is first sorted as if it had no NaNs. Those tie, whatever their bits, and go last.
func TestAChunkWithNaNs(t *testing.T) {
	for i, nans := range [][]uint64{{0xfff8 << 48}, {0x7ff9 << 48, 0x7ff8 << 48}} {
		var chunk []byte
		for _, bits := range append(nans, math.Float64bits(2), math.Float64bits(-1)) {
			chunk = binary.LittleEndian.AppendUint64(chunk, bits)
		}
		o := sorttest.BinaryOrder(t, order.BinaryOptions{Size: 8, Stable: true, Fields: []order.Field{{Type: order.Type{Kind: order.Float, Size: 8}}}})
		sorter, err := mmapsort.NewSorter(layout.Fixed(8), o, mmapsort.Options{})
		if err != nil {
			t.Fatal(err)
		}
		sorttest.Equal(t, fmt.Sprint("case ", i), sorter.Sort(chunk), sorttest.Reference(layout.Fixed(8), o, chunk))
	}
}
