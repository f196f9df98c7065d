package mmapsort

// Duckpart sorts s just enough that s[from:to] holds what a full sort would put
// there. It returns that range widened by all ties of its first and last
// element; lesser elements lie before it and greater ones after. It is not
// stable. Like slicing, it panics unless 0 <= from <= to <= len(s).
func Duckpart[T any](s []T, from, to int, compare func(a, b T) int) (start, end int) {
	if len(s[from:to:len(s)]) == 0 {
		return from, to
	}
	q := quickRun[T]{quickMethod: quickMethod[T]{partition: partitionPOET[T]}, compare: compare}
	q.sort(s, from, to, low)
	start = from
	end = to
	for i := from - 1; i >= 0; i-- {
		if compare(s[i], s[from]) == 0 {
			start--
			s[i], s[start] = s[start], s[i]
		}
	}
	for i := to; i < len(s); i++ {
		if compare(s[i], s[to-1]) == 0 {
			s[i], s[end] = s[end], s[i]
			end++
		}
	}
	return start, end
}

// Duckselect puts at s[rank] the element that a sort would put there, in linear
// expected time. It returns the range s[start:end] of all its ties.
func Duckselect[T any](s []T, rank int, compare func(a, b T) int) (start, end int) {
	return Duckpart(s, rank, rank+1, compare)
}
