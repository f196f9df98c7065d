// Package mmapsort sorts elements of one size: Go slices ([Slice], [SliceWith],
// [Duckpart], [Duckselect]) and fixed-size records in memory or in a mapped
// file ([Records], [Sorter]).
//
// The algorithms are from Jens Oehlschlägel, "Simple Symmetric Sustainable
// Sorting" (2024). Each has a file named after it. A merge sort here is a
// recursion over positions; a kernel, in a file kernel_*.go, holds the elements
// and runs the loops. In the drawings, upper case is data and lower case is buffer.
package mmapsort
