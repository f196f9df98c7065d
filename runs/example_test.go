package runs_test

import (
	"log"
	"os"

	"gsort/layout"
	"gsort/order"
	"gsort/runs"
	"gsort/varlen"
)

func ExampleMerger() {
	lines, ascending := layout.Lines('\n'), order.Bytes()
	newSorter := func() runs.Sorter {
		sorter, err := varlen.New(lines, ascending, varlen.Options{})
		if err != nil {
			log.Fatal(err)
		}
		return sorter
	}
	merger := runs.Merger{Format: lines, Order: ascending, NewSorter: newSorter, Threads: 2}
	sorted := []*layout.Window{layout.WindowOver([]byte("a\nc\n"), lines), layout.WindowOver([]byte("b\nd\n"), lines)}
	err := merger.Merge(sorted, func(slice runs.Slice) error {
		_, err := os.Stdout.Write(slice.Data)
		return err
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// a
	// b
	// c
	// d
}
