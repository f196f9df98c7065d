package order_test

import (
	"bytes"
	"fmt"
	"log"
	"slices"

	"gsort/order"
)

// This is the order of sort -t: -k2,2n.
func ExampleNew() {
	second := order.Key{Start: order.Position{Field: 2}, End: order.Position{Field: 2}, Flags: order.Numeric}
	byPort, err := order.New(order.Options{Keys: []order.Key{second}, Separator: ':'})
	if err != nil {
		log.Fatal(err)
	}
	services := bytes.Fields([]byte("https:443 ssh:22 http:80"))
	slices.SortFunc(services, byPort.Compare)
	fmt.Printf("%s\n", services)
	// Output: [ssh:22 http:80 https:443]
}

func ExampleFromKey() {
	byExtension := order.FromKey(func(dst, name []byte) []byte {
		return append(dst, name[bytes.LastIndexByte(name, '.')+1:]...)
	})
	names := bytes.Fields([]byte("a.txt b.go c.md"))
	slices.SortFunc(names, byExtension.Compare)
	fmt.Printf("%s\n", names)
	// Output: [b.go c.md a.txt]
}
