package mmapsort_test

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"gsort/layout"
	"gsort/mmapsort"
	"gsort/order"
)

func byLength(a, b string) int { return len(a) - len(b) }

func ExampleSlice() {
	animals := []string{"squid", "frog", "gecko", "duck", "octopus"}
	mmapsort.Slice(animals, byLength)
	fmt.Println(animals)
	// Output: [frog duck squid gecko octopus]
}

func ExampleSliceWith() {
	for _, target := range []mmapsort.Target{mmapsort.AscLeft, mmapsort.AscRight, mmapsort.DescLeft, mmapsort.DescRight} {
		animals := []string{"squid", "frog", "gecko", "duck"}
		if err := mmapsort.SliceWith(animals, byLength, mmapsort.Options{Algorithm: mmapsort.Frogsort2, Target: target}); err != nil {
			log.Fatal(err)
		}
		fmt.Println(animals)
	}
	// Output:
	// [frog duck squid gecko]
	// [gecko squid duck frog]
	// [squid gecko frog duck]
	// [duck frog gecko squid]
}

func ExampleDuckselect() {
	scores := []int{7, 3, 9, 5, 5, 1, 5}
	start, end := mmapsort.Duckselect(scores, len(scores)/2, cmp.Compare)
	fmt.Println("median", scores[start], "at ranks", start, "to", end-1)
	// Output: median 5 at ranks 2 to 4
}

func ExampleDuckpart() {
	times := []float64{10.4, 9.8, 11.0, 9.9, 10.1, 10.1, 12.3}
	_, end := mmapsort.Duckpart(times, 0, 3, cmp.Compare)
	fmt.Println("the podium, with ties:", times[:end])
	// Output: the podium, with ties: [9.8 9.9 10.1 10.1]
}

// sortFile sorts a file of 32-bit integers through a mapping.
func sortFile(name string) error {
	o, err := order.NewBinary(order.BinaryOptions{Size: 4, Fields: []order.Field{{Type: order.Type{Kind: order.Signed, Size: 4}}}})
	if err != nil {
		return err
	}
	f, err := os.OpenFile(name, os.O_RDWR, 0)
	if err != nil {
		return err
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return err
	}
	mapping, err := layout.MapWritable(f, info.Size())
	if err != nil {
		return err
	}
	_, err = mmapsort.Records(mapping.Bytes(), layout.Fixed(4), o, mmapsort.Options{Threads: 4})
	return errors.Join(err, mapping.Close())
}

func ExampleRecords() {
	dir, _ := os.MkdirTemp("", "example")
	name, numbers := filepath.Join(dir, "numbers.bin"), []int32{30, -10, 20, 0}
	data, _ := binary.Append(nil, binary.LittleEndian, numbers)
	err := errors.Join(os.WriteFile(name, data, 0o600), sortFile(name))
	data, _ = os.ReadFile(name)
	_, _ = binary.Decode(data, binary.LittleEndian, numbers)
	fmt.Println(numbers, errors.Join(err, os.RemoveAll(dir)))
	// Output: [-10 0 20 30] <nil>
}
