package stones

import "math/rand/v2"

// Quickpart sorts s just enough that s[from:to] holds what a full sort would put there. It partitions as Quicksort2.
func Quickpart[T any](s []T, from, to int, compare Compare[T]) {
	for len(s) > leaf && from < to {
		start, end := partitionEvenly(s, compare)
		if from < start {
			Quickpart(s[:start], from, min(to, start), compare)
		}
		s = s[end:]
		from = max(from-end, 0)
		to -= end
	}
	if from < to {
		insertionSort(s, compare)
	}
}

// Quickselect puts at s[rank] an element that a sort would put there. It does not tell where the ties of that are.
func Quickselect[T any](s []T, rank int, compare Compare[T]) { Quickpart(s, rank, rank+1, compare) }

func parkRandomPivot[T any](s []T) {
	at := rand.IntN(len(s))
	s[0], s[at] = s[at], s[0]
}

func partitionEvenly[T any](s []T, compare Compare[T]) (from, to int) {
	parkRandomPivot(s)
	return stopAtTies(s, 1, len(s)-1, compare)
}

// stopAtTies finishes a partition about s[0], of which s[i] … s[j] are left. Both scans stop at ties.
func stopAtTies[T any](s []T, i, j int, compare Compare[T]) (from, to int) {
	for pivot := s[0]; ; i, j = i+1, j-1 {
		for i <= j && compare(s[i], pivot) < 0 {
			i++
		}
		for i <= j && compare(s[j], pivot) > 0 {
			j--
		}
		if i >= j {
			s[0], s[j] = s[j], s[0]
			return j, j + 1
		}
		s[i], s[j] = s[j], s[i]
	}
}
