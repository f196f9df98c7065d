package main

import (
	"bytes"
	"log"
	"strings"

	"gsort/layout"
	"gsort/order"
	"gsort/scripts/algorithms/internal/stones"
	"gsort/varlen"
)

// pointerLeaf is the size of the leaves of the sorts through pointers. The direct sorts get the same.
const pointerLeaf = 16

// lineSorts returns the contenders that sort lines: through pointers, directly, and directly with gsort's own leaves.
func lineSorts() []contender {
	all := []contender{lineSort("UZacksort", stones.UZacksort), lineSort("WQuicksort2", stones.WQuicksort2)}
	for _, a := range varlen.Algorithms() {
		name := capitalised(string(a), len("VK"))
		all = append(all, lineSort(name, sortDirectly(varlen.Options{Algorithm: a, LeafRecords: pointerLeaf})))
	}
	return append(all, lineSort("VKnuthsort with leaves of 1 MiB", sortDirectly(varlen.Options{})))
}

func capitalised(name string, letters int) string {
	return strings.ToUpper(name[:letters]) + name[letters:]
}

func sortDirectly(options varlen.Options) func(text []byte) []byte {
	return func(text []byte) []byte {
		sorter, err := varlen.New(layout.Lines('\n'), order.Bytes(), options)
		if err != nil {
			log.Fatal(err)
		}
		return sorter.Sort(text)
	}
}

// lineSort makes a contender of a function that returns a sorted copy of a text.
func lineSort(name string, sort func(text []byte) []byte) contender {
	return contender{name, randomPatterns, func(in *input) job {
		text, want := in.text()
		var got []byte
		return job{
			run:       func() { got = sort(text) },
			correct:   func() bool { return bytes.Equal(got, want) },
			dataBytes: len(text),
		}
	}}
}
