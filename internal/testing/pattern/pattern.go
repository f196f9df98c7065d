// Package pattern makes the paper's eight input patterns, for tests and benchmarks.
package pattern

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
)

// A Pattern is a way to arrange numbers.
type Pattern string

// The patterns.
const (
	Permut     Pattern = "permut"     // distinct, in random order
	TieLog2    Pattern = "tielog2"    // log2(n) distinct values, at random
	AscAll     Pattern = "ascall"     // ascending
	AscLocal   Pattern = "asclocal"   // √n ascending sequences of random numbers
	AscGlobal  Pattern = "ascglobal"  // √n ascending quantiles, each shuffled
	DescAll    Pattern = "descall"    // AscAll, descending
	DescLocal  Pattern = "desclocal"  // AscLocal, descending
	DescGlobal Pattern = "descglobal" // AscGlobal, descending
)

// All lists the patterns. The paper's TOTAL is the mean over the first InTotal of them.
var All = []Pattern{Permut, TieLog2, AscAll, AscLocal, AscGlobal, DescAll, DescLocal, DescGlobal}

// InTotal is explained at All.
const InTotal = 5

// Make returns n numbers from [0, n).
func (p Pattern) Make(r *rand.Rand, n int) []int {
	s, root := r.Perm(n), max(1, int(math.Sqrt(float64(n))))
	switch p {
	case Permut:
	case TieLog2:
		for i := range s {
			s[i] = r.IntN(bits.Len(uint(n)))
		}
	case AscLocal, DescLocal:
		for part := range slices.Chunk(s, root) {
			slices.Sort(part)
		}
	case AscAll, DescAll:
		slices.Sort(s)
	case AscGlobal, DescGlobal:
		slices.Sort(s)
		for part := range slices.Chunk(s, root) {
			r.Shuffle(len(part), func(i, j int) { part[i], part[j] = part[j], part[i] })
		}
	}
	if p == DescAll || p == DescLocal || p == DescGlobal {
		slices.Reverse(s)
	}
	return s
}
