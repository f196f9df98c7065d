package varlen_test

import (
	"fmt"
	"log"

	"gsort/layout"
	"gsort/order"
	"gsort/varlen"
)

func ExampleSort() {
	bySize, err := order.New(order.Options{Flags: order.Human})
	if err != nil {
		log.Fatal(err)
	}
	region := layout.NewRegion([]byte("2G video\n900K photo\n15M song\n"), 0.5) // half a buffer selects VFrogsort1
	n, err := varlen.Sort(region, layout.Lines('\n'), bySize, varlen.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s", region.Bytes[:n])
	// Output:
	// 900K photo
	// 15M song
	// 2G video
}
