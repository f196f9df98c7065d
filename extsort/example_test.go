package extsort_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"strings"

	"gsort/extsort"
	"gsort/order"
)

func ExampleSort() {
	bySize, err := order.New(order.Options{Flags: order.Human | order.Reverse})
	if err != nil {
		log.Fatal(err)
	}
	input := strings.NewReader("900K photo\n2G video\n15M song\n")
	err = extsort.Sort(context.Background(), os.Stdout, []io.Reader{input}, extsort.Options{Order: bySize, Memory: 64 << 20})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// 2G video
	// 15M song
	// 900K photo
}

// This is the sort of gsort --csv -k amount:number:r.
func ExampleSort_csv() {
	largestFirst := order.Spec{Format: order.CSV, Keys: []string{"amount:number:r"}}
	input := strings.NewReader("item,amount\npen,$5\ndesk,\"$1,200.50\"\nchair,$90\n")
	if err := extsort.Sort(context.Background(), os.Stdout, []io.Reader{input}, extsort.Options{Spec: largestFirst}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// item,amount
	// desk,"$1,200.50"
	// chair,$90
	// pen,$5
}

// Each input could be sorted on a machine of its own, with its runs stored in shared files.
func ExampleFormRuns() {
	ctx := context.Background()
	var runs []*io.SectionReader
	for _, text := range []string{"pear\napple\n", "plum\nfig\n"} {
		var run bytes.Buffer
		endRun := func() error {
			stored := bytes.NewReader(bytes.Clone(run.Bytes()))
			runs = append(runs, io.NewSectionReader(stored, 0, stored.Size()))
			run.Reset()
			return nil
		}
		if err := extsort.FormRuns(ctx, &run, endRun, []io.Reader{strings.NewReader(text)}, extsort.Options{}); err != nil {
			log.Fatal(err)
		}
	}
	if err := extsort.MergeRuns(ctx, os.Stdout, runs, extsort.Options{}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// apple
	// fig
	// pear
	// plum
}

func ExampleRecords() {
	byDomain := order.FromKey(func(dst, address []byte) []byte {
		_, domain, _ := bytes.Cut(address, []byte("@"))
		return append(dst, domain...)
	})
	addresses := bytes.FieldsSeq([]byte("root@example.org info@example.com news@example.net"))
	for address, err := range extsort.Records(context.Background(), addresses, extsort.Options{Order: byDomain}) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s\n", address)
	}
	// Output:
	// info@example.com
	// news@example.net
	// root@example.org
}

func ExampleMerge() {
	inputs := []io.Reader{strings.NewReader("a\nc\n"), strings.NewReader("a\nb\n")}
	if err := extsort.Merge(context.Background(), os.Stdout, inputs, extsort.Options{Order: order.Bytes().WithUnique()}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// a
	// b
	// c
}

func ExampleCheck() {
	err := extsort.Check(context.Background(), strings.NewReader("a\nc\nb\n"), extsort.Options{})
	var disorder *extsort.Disorder
	if errors.As(err, &disorder) {
		fmt.Printf("line %d: %s", disorder.Number, disorder.Record)
	}
	// Output: line 3: b
}

func ExampleValues() {
	type user struct {
		City string
		Age  int
	}
	users := func(yield func(user, error) bool) { // a database's rows would yield their errors too
		for _, u := range []user{{"Oslo", 30}, {"Lima", 25}, {"Oslo", 41}} {
			if !yield(u, nil) {
				return
			}
		}
	}
	key := func(k *extsort.Key, u user) { k.String(u.City).Descending().Int(u.Age) }
	for u, err := range extsort.Values(context.Background(), users, extsort.JSONCodec[user](), key, extsort.Options{}) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(u.City, u.Age)
	}
	// Output:
	// Lima 25
	// Oslo 41
	// Oslo 30
}

func ExampleSorter() {
	ignoringCase := func(k *extsort.Key, word string) { k.String(strings.ToLower(word)) }
	sorter := extsort.NewSorter(context.Background(), extsort.StringCodec(), ignoringCase, extsort.Options{Unique: true})
	defer sorter.Close()
	for _, word := range []string{"Pear", "apple", "pear"} {
		if err := sorter.Add(word); err != nil {
			fmt.Println(err)
			return
		}
	}
	for word, err := range sorter.Sorted() {
		fmt.Println(word, err)
	}
	// Output:
	// apple <nil>
	// Pear <nil>
}
