package inplace_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"gsort/inplace"
	"gsort/order"
)

func ExampleSortFile() {
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	name := filepath.Join(dir, "scores")
	if err := os.WriteFile(name, []byte("score\n10\n9\n100\n"), 0o600); err != nil {
		log.Fatal(err)
	}

	numeric, err := order.New(order.Options{Flags: order.Numeric})
	if err != nil {
		log.Fatal(err)
	}
	// After a crash, this same call finishes the sort.
	if err := inplace.SortFile(context.Background(), name, inplace.Options{Order: numeric, Header: 1}); err != nil {
		log.Fatal(err)
	}
	sorted, _ := os.ReadFile(name)
	fmt.Printf("%s", sorted)
	// Output:
	// score
	// 9
	// 10
	// 100
}
