// Structs sorts a million generated structs with one of two libraries, and prints a checksum of their order.
// Both libraries get the same codec, and room for the same share of the structs.
//
//	structs gsort|lanrat memory|spill
package main

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"runtime"
	"strconv"

	lanrat "github.com/lanrat/extsort"

	"gsort/extsort"
)

const (
	userCount, cityCount = 1_000_000, 1000
	// userBytes is about what a user takes on the heap.
	userBytes = 80
	// A sort fits ampleBudget, and spills under tightBudget.
	ampleBudget, tightBudget = 1 << 30, 32 << 20
)

type user struct {
	ID         uint64
	Age        int
	Score      float64
	City, Name string
}

// users yields the same users on each run.
func users(yield func(user, error) bool) {
	r := rand.New(rand.NewPCG(1, 2))
	cities := make([]string, cityCount)
	for i := range cities {
		cities[i] = strconv.FormatUint(r.Uint64()>>16, 36)
	}
	for id := range uint64(userCount) {
		u := user{ID: id, Age: r.IntN(100), Score: r.Float64(), City: cities[r.IntN(cityCount)], Name: strconv.FormatUint(r.Uint64(), 36)}
		if !yield(u, nil) {
			return
		}
	}
}

// fixedBytes is the length of the numbers at the start of an encoded user: ID, Score, Age, and the length of City.
const fixedBytes = 8 + 8 + 1 + 1

func appendUser(dst []byte, u user) ([]byte, error) {
	dst = binary.LittleEndian.AppendUint64(dst, u.ID)
	dst = binary.LittleEndian.AppendUint64(dst, math.Float64bits(u.Score))
	dst = append(dst, byte(u.Age), byte(len(u.City)))
	dst = append(dst, u.City...)
	return append(dst, u.Name...), nil
}

func decodeUser(data []byte) (user, error) {
	text, cityLength := string(data[fixedBytes:]), data[17]
	return user{
		ID:    binary.LittleEndian.Uint64(data),
		Score: math.Float64frombits(binary.LittleEndian.Uint64(data[8:])),
		Age:   int(data[16]),
		City:  text[:cityLength],
		Name:  text[cityLength:],
	}, nil
}

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: structs gsort|lanrat memory|spill")
	}
	sort, budget := withGsort, ampleBudget
	if os.Args[1] == "lanrat" {
		sort = withLanrat
	}
	if os.Args[2] == "spill" {
		budget = tightBudget
	}
	var checksum uint64
	if err := sort(budget, func(u user) { checksum = 31*checksum + u.ID + uint64(len(u.Name)) }); err != nil {
		log.Fatal(err)
	}
	fmt.Println(checksum)
}

// withGsort needs no ID in its key, as it is stable.
func withGsort(budget int, use func(user)) error {
	codec := extsort.Codec[user]{Append: appendUser, Decode: decodeUser}
	key := func(k *extsort.Key, u user) { k.String(u.City).Descending().Int(u.Age) }
	for u, err := range extsort.Values(context.Background(), users, codec, key, extsort.Options{Memory: int64(budget)}) {
		if err != nil {
			return err
		}
		use(u)
	}
	return nil
}

// withLanrat counts its budget in structs. It holds a chunk for each worker, one being filled, and one waiting.
func withLanrat(budget int, use func(user)) error {
	config := lanrat.DefaultConfig()
	config.NumWorkers = runtime.NumCPU()
	config.ChunkSize = min(budget/userBytes/(config.NumWorkers+2), config.ChunkSize)
	config.TempFilesDir = os.TempDir()
	input := make(chan user, 1024)
	go func() {
		defer close(input)
		for u := range users { //nolint:errcheck // the generator never fails
			input <- u
		}
	}()
	encode := func(u user) ([]byte, error) {
		return appendUser(make([]byte, 0, fixedBytes+len(u.City)+len(u.Name)), u)
	}
	compare := func(a, b user) int {
		if a.City != b.City {
			return cmp.Compare(a.City, b.City)
		}
		return cmp.Or(cmp.Compare(b.Age, a.Age), cmp.Compare(a.ID, b.ID))
	}
	sorter, sorted, failed := lanrat.Generic(input, decodeUser, encode, compare, config)
	sorter.Sort(context.Background())
	for u := range sorted {
		use(u)
	}
	return <-failed
}
