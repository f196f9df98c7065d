package sorttest

import "os"

// Thorough tells whether GSORT_TEST_ALL is set, as it is in CI. The long sweeps then run in full.
func Thorough() bool { return os.Getenv("GSORT_TEST_ALL") != "" }

// Stride returns the step of a long sweep: 1 in a thorough run, and otherwise the given one.
func Stride(quick int) int {
	if Thorough() {
		return 1
	}
	return quick
}
