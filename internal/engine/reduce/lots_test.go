package reduce

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"math"
	"slices"
	"testing"

	"gsort/internal/testing/sorttest"
)

func TestTheCipherIsSpeck(t *testing.T) {
	const plain, encrypted = 0x6d2073_696874, 0x735e10_b6445d // the test vector of its authors
	var numbers batch
	lotsOf([keyWords]uint64{0x1a1918, 0x121110, 0x0a0908, 0x020100}).draw(&numbers, plain)
	reference := sorttest.Speck([12]byte{0x1a, 0x19, 0x18, 0x12, 0x11, 0x10, 0x0a, 0x09, 0x08, 0x02, 0x01, 0x00}, plain)
	if numbers[0] != encrypted || reference != encrypted {
		t.Errorf("got %x, and from the reference %x", numbers[0], reference)
	}
}

func TestBothLanesAgreeWithTheReference(t *testing.T) {
	for seed := range 200 {
		r, text := sorttest.Rand(seed), fmt.Sprint(seed)
		position := sorttest.Pick(r, 0, 1<<24-r.Int64N(64), 1<<48-64, r.Int64N(1<<47))
		digest := sha256.Sum256([]byte(text))
		var numbers batch
		newLots(text).draw(&numbers, position)
		for i, lot := range numbers {
			if want := sorttest.Speck([12]byte(digest[:]), uint64(position)+uint64(i)); uint64(lot) != want {
				t.Fatalf("seed %d, position %d + %d: got %x, want %x", seed, position, i, lot, want)
			}
		}
	}
}

// deviation returns by how many standard deviations counts that should be equal miss that, by Pearson's chi-squared test.
func deviation(counts map[string]int, cells int) float64 {
	var all, squares float64
	for _, count := range counts {
		all += float64(count)
		squares += float64(count) * float64(count)
	}
	chiSquared, freedom := squares/(all/float64(cells))-all, float64(cells-1)
	return math.Abs(chiSquared-freedom) / math.Sqrt(2*freedom)
}

// worstDeviation looks at the order of the first five records under many seeds, and of five neighbours all along one input.
func worstDeviation(drawFor func(seed string) func(*batch, int64)) float64 {
	const records, permutations, trials = 5, 120, 30_000
	orderOf := func(draw func(*batch, int64), position int64) string {
		var numbers batch
		draw(&numbers, position)
		indexes := []byte{0, 1, 2, 3, 4}
		slices.SortStableFunc(indexes, func(a, b byte) int { return cmp.Compare(numbers[a], numbers[b]) })
		return string(indexes)
	}
	bySeed, byPosition, oneSeed := map[string]int{}, map[string]int{}, drawFor("")
	for trial := range int64(trials) {
		bySeed[orderOf(drawFor(fmt.Sprint(trial)), 0)]++
		byPosition[orderOf(oneSeed, records*trial)]++
	}
	return max(deviation(bySeed, permutations), deviation(byPosition, permutations))
}

func TestEachPermutationIsEquallyLikely(t *testing.T) {
	const limit = 4
	if worst := worstDeviation(func(seed string) func(*batch, int64) { return newLots(seed).draw }); worst > limit {
		t.Errorf("the counts are %.1f standard deviations from uniform", worst)
	}
	// Lots of four bits often tie, and then leave records in their order. The same measure must see that.
	short := func(seed string) func(*batch, int64) {
		l := newLots(seed)
		return func(numbers *batch, position int64) {
			l.draw(numbers, position)
			for i := range numbers {
				numbers[i] >>= 44
			}
		}
	}
	if worst := worstDeviation(short); worst <= limit {
		t.Errorf("a biased shuffle is only %.1f standard deviations from uniform", worst)
	}
}
