package rivals

// A tieRule says on which side of a key the elements that tie with the key belong.
// Its value is the least result of comparing an element with the key that puts the element after the key.
type tieRule int

const (
	tiesAfter  tieRule = 0
	tiesBefore tieRule = 1
)

// gallopUp returns how many elements of sorted belong before key. It probes from the start in steps
// that double, so an answer of k takes about 2 log k comparisons.
func (s *sorter[T]) gallopUp(sorted []T, key T, ties tieRule) int {
	low, probe := 0, 0
	for probe < len(sorted) && s.compare(sorted[probe], key) < int(ties) {
		low = probe + 1
		probe = 2*probe + 1
	}
	return s.bisect(sorted, low, min(probe, len(sorted)), key, ties)
}

// gallopDown is gallopUp, but probes from the end.
func (s *sorter[T]) gallopDown(sorted []T, key T, ties tieRule) int {
	high, back := len(sorted), 1
	for back <= len(sorted) && s.compare(sorted[len(sorted)-back], key) >= int(ties) {
		high = len(sorted) - back
		back *= 2
	}
	return s.bisect(sorted, max(len(sorted)-back+1, 0), high, key, ties)
}

// bisect finishes a gallop whose answer is known to be from low to high.
func (s *sorter[T]) bisect(sorted []T, low, high int, key T, ties tieRule) int {
	for low < high {
		middle := (low + high) / 2
		if s.compare(sorted[middle], key) < int(ties) {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}
