// Extsort sorts a file's lines to standard output with one of two libraries, for the benchmark.
//
//	extsort gsort|lanrat BUDGET-IN-BYTES FILE
package main

import (
	"bufio"
	"cmp"
	"context"
	"io"
	"log"
	"os"
	"runtime"
	"strconv"

	lanrat "github.com/lanrat/extsort"

	"gsort/extsort"
)

func main() {
	if len(os.Args) != 4 {
		log.Fatal("usage: extsort gsort|lanrat BUDGET-IN-BYTES FILE")
	}
	budget, budgetErr := strconv.ParseInt(os.Args[2], 10, 64)
	f, err := os.Open(os.Args[3])
	if err := cmp.Or(budgetErr, err); err != nil {
		log.Fatal(err)
	}
	if os.Args[1] == "gsort" {
		err = extsort.Sort(context.Background(), os.Stdout, []io.Reader{f}, extsort.Options{Memory: budget})
	} else {
		err = withLanrat(f, budget)
	}
	if err != nil {
		log.Fatal(err)
	}
}

// lineBytes is about what a line of the benchmark takes as a Go string.
const lineBytes = 48 + 16

// withLanrat counts its budget in lines. It holds a chunk for each worker, one being filled, and one waiting.
func withLanrat(f *os.File, budget int64) error {
	config := lanrat.DefaultConfig()
	config.NumWorkers = runtime.NumCPU()
	config.ChunkSize = int(budget) / lineBytes / (config.NumWorkers + 2)
	config.TempFilesDir = os.TempDir()
	lines, scanner := make(chan string, 1024), bufio.NewScanner(bufio.NewReaderSize(f, 1<<20))
	go func() {
		defer close(lines)
		for scanner.Scan() {
			lines <- scanner.Text()
		}
	}()
	sorter, sorted, failed := lanrat.Strings(lines, config)
	sorter.Sort(context.Background())
	out := bufio.NewWriterSize(os.Stdout, 1<<20)
	for line := range sorted {
		_, _ = out.WriteString(line) // Flush reports any error
		_ = out.WriteByte('\n')
	}
	return cmp.Or(<-failed, scanner.Err(), out.Flush())
}
