package report_test

import (
	"context"
	"fmt"
	"io"
	"log"
	"strings"

	"gsort/extsort"
	"gsort/order"
	"gsort/report"
)

func ExampleStats() {
	var stats report.Stats
	options := extsort.Options{Spec: order.Spec{Unique: true}, Stats: &stats}
	input := strings.NewReader("pear\napple\npear\n")
	if err := extsort.Sort(context.Background(), io.Discard, []io.Reader{input}, options); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("read %d records of %d bytes in all, and kept %d\n", stats.Records, stats.Bytes, stats.WrittenRecords)
	// Output: read 3 records of 16 bytes in all, and kept 2
}
