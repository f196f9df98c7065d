package sorttest

import (
	"iter"
	"os"
)

// Thorough tells whether GSORT_TEST_ALL is set, as it is in CI. The long sweeps then run in full.
func Thorough() bool { return os.Getenv("GSORT_TEST_ALL") != "" }

// Stride returns the step of a long sweep: 1 in a thorough run, and otherwise the given one.
func Stride(quick int) int {
	if Thorough() {
		return 1
	}
	return quick
}

// sampleStride is prime, so a sample still reaches the cases that a test picks by remainders, such as every third or tenth.
const sampleStride = 7

// Sample yields the numbers below count in a thorough run, and otherwise every seventh.
func Sample(count int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for n := 0; n < count; n += Stride(sampleStride) {
			if !yield(n) {
				return
			}
		}
	}
}
