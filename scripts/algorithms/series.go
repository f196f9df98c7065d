package main

import (
	"fmt"
	"math"
	"slices"
)

// A series has one value for each round. Two series are combined round by round,
// so that a ratio compares runs that had the same input and were close in time.
type series []float64

func (s series) with(other series, combine func(a, b float64) float64) series {
	combined := make(series, len(s))
	for i := range s {
		combined[i] = combine(s[i], other[i])
	}
	return combined
}

func (s series) over(divisor series) series {
	return s.with(divisor, func(a, b float64) float64 { return a / b })
}

func (s series) plus(other series) series {
	return s.with(other, func(a, b float64) float64 { return a + b })
}

func (s series) times(factor float64) series {
	return s.with(s, func(a, _ float64) float64 { return a * factor })
}

// quantile interpolates between the two nearest values.
func (s series) quantile(share float64) float64 {
	sorted := slices.Sorted(slices.Values(s))
	whole, fraction := math.Modf(share * float64(len(s)-1))
	below, above := sorted[int(whole)], sorted[min(int(whole)+1, len(s)-1)]
	return below + fraction*(above-below)
}

func (s series) median() float64 { return s.quantile(0.5) }

func (s series) quartiles() (lower, upper float64) { return s.quantile(0.25), s.quantile(0.75) }

// mostDigits is how many significant digits even the steadiest figure gets.
const mostDigits = 3

// String gives the median and the quartiles, as in "420 (400–450)".
// Their last digit is in the place of the first digit of the distance between the quartiles.
// An empty series is that of a sort that would take quadratic time, and so was not run.
func (s series) String() string {
	if len(s) == 0 {
		return "N²"
	}
	median := s.median()
	lower, upper := s.quartiles()
	if lower == upper {
		return fmt.Sprintf("%.2f", median)
	}
	firstPlace := func(value float64) int { return int(math.Floor(math.Log10(value))) }
	place := max(firstPlace(upper-lower), firstPlace(median)-mostDigits+1)
	place = min(place, firstPlace(median)) // a wide spread must not round the median to 0
	round := func(value float64) string {
		unit := math.Pow10(place)
		return fmt.Sprintf("%.*f", max(-place, 0), math.Round(value/unit)*unit)
	}
	return fmt.Sprintf("%s (%s–%s)", round(median), round(lower), round(upper))
}
