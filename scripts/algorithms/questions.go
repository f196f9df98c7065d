package main

import (
	"bytes"
	"cmp"
	"fmt"
	"log"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"gsort/internal/testing/pattern"
	"gsort/layout"
	"gsort/mmapsort"
	"gsort/order"
	"gsort/scripts/algorithms/internal/stones"
	"gsort/varlen"
)

// median times a function on what prepare returns.
func median[T any](prepare func() T, f func(T)) float64 {
	seconds := make([]float64, *runs)
	for i := range seconds {
		input := prepare()
		start := time.Now()
		f(input)
		seconds[i] = time.Since(start).Seconds()
	}
	slices.Sort(seconds)
	return seconds[len(seconds)/2]
}

// printShares shows Frogsort2's curve over p, on random doubles.
func printShares() {
	input := doubles(pattern.Permut, rand.New(rand.NewPCG(1, 2)))
	header, times, footprints := "\n| Frogsort2, p |", "| ms |", "| tFootprint |"
	denominators := []float64{64, 32, 16, 10, 7, 5, 3, 2}
	for _, d := range denominators {
		seconds := median(func() []float64 { return slices.Clone(input) }, sortWith(mmapsort.Options{Algorithm: mmapsort.Frogsort2, Share: 1 / d}))
		header += fmt.Sprintf(" 1/%g |", d)
		times += " " + milliseconds(seconds) + " |"
		footprints += " " + milliseconds(seconds*(1+1/d)) + " |"
	}
	fmt.Printf("%s\n|---%s|\n%s\n%s\n", header, strings.Repeat("|--:", len(denominators)), times, footprints)
}

// printSelections times finding the median, and sorting the tenth around it.
func printSelections() {
	middle, from, to := *count/2, *count*9/20, *count*11/20
	compare := cmp.Compare[float64]
	fmt.Println("\n| ms | select, permut | select, tielog2 | part, permut | part, tielog2 |\n|---|--:|--:|--:|--:|")
	for _, family := range []struct {
		name    string
		partial [2]func([]float64)
	}{
		{"Quick", [2]func([]float64){func(s []float64) { stones.Quickselect(s, middle, compare) }, func(s []float64) { stones.Quickpart(s, from, to, compare) }}},
		{"Zack", [2]func([]float64){func(s []float64) { stones.Zackselect(s, middle, compare) }, func(s []float64) { stones.Zackpart(s, from, to, compare) }}},
		{"Zuck", [2]func([]float64){func(s []float64) { stones.Zuckselect(s, middle, compare) }, func(s []float64) { stones.Zuckpart(s, from, to, compare) }}},
		{"Duck", [2]func([]float64){func(s []float64) { mmapsort.Duckselect(s, middle, compare) }, func(s []float64) { mmapsort.Duckpart(s, from, to, compare) }}},
		{"Duck, branchless", [2]func([]float64){func(s []float64) { stones.DuckselectB(s, middle, compare) }, func(s []float64) { stones.DuckpartB(s, from, to, compare) }}},
	} {
		fmt.Printf("| %s |", family.name)
		for _, partial := range family.partial {
			for _, p := range []pattern.Pattern{pattern.Permut, pattern.TieLog2} {
				input := doubles(p, rand.New(rand.NewPCG(1, 2)))
				fmt.Printf(" %s |", milliseconds(median(func() []float64 { return slices.Clone(input) }, partial)))
			}
		}
		fmt.Println()
	}
}

// words returns a line of 4 to 27 letters for each key, the same for the same key.
func words(keys []int) (text []byte) {
	for _, key := range keys {
		r := rand.New(rand.NewPCG(uint64(key), 1))
		for range 4 + r.IntN(24) {
			text = append(text, byte('a'+r.IntN(26)))
		}
		text = append(text, '\n')
	}
	return text
}

// printStrings compares the direct sorts of lines with those through pointers. The direct
// ones have leaves of 16 lines, as the others do; the last row has gsort's own.
func printStrings() {
	direct := func(options varlen.Options) func([]byte) []byte {
		return func(text []byte) []byte {
			sorter, err := varlen.New(layout.Lines('\n'), order.Bytes(), options)
			if err != nil {
				log.Fatal(err)
			}
			return sorter.Sort(text)
		}
	}
	names := []string{"uzacksort", "wquicksort2"}
	sorts := []func([]byte) []byte{stones.UZacksort, stones.WQuicksort2}
	for _, a := range varlen.Algorithms() {
		names = append(names, string(a))
		sorts = append(sorts, direct(varlen.Options{Algorithm: a, LeafRecords: 16}))
	}
	names = append(names, "vknuthsort, leaves of 1 MiB")
	sorts = append(sorts, direct(varlen.Options{}))
	r := rand.New(rand.NewPCG(1, 2))
	texts := [][]byte{words(pattern.Permut.Make(r, *count)), words(pattern.TieLog2.Make(r, *count))}
	wanted := [][]byte{sorts[0](texts[0]), sorts[0](texts[1])}
	fmt.Println("\n| lines, ms | permut | tielog2 |\n|---|--:|--:|")
	for i, sort := range sorts {
		fmt.Printf("| %s |", names[i])
		for j, text := range texts {
			var sorted []byte
			fmt.Printf(" %s |", milliseconds(median(func() []byte { return text }, func(text []byte) { sorted = sort(text) })))
			if !bytes.Equal(sorted, wanted[j]) {
				log.Fatalf("%s gives a wrong result", names[i])
			}
		}
		fmt.Println()
	}
}
