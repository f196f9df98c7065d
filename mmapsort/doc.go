// Package mmapsort sorts Go slices, and records of one size in memory or in a mapped file.
//
//   - [Slice] sorts a slice, and [SliceWith] lets the caller choose the algorithm.
//   - [Duckselect] and [Duckpart] order only part of a slice.
//   - [Records] sorts records of one size, and a [Sorter] does so again and again with the same buffers.
//
// For data that may not fit in memory, use package extsort or inplace.
//
// # Algorithms
//
// The algorithms are from Jens Oehlschlägel, "Simple Symmetric Sustainable
// Sorting" (2024). Each has a file named after it. A merge sort here is a
// recursion over positions; a kernel, in a file kernel_*.go, holds the elements
// and runs the loops. In the drawings, upper case is data and lower case is buffer.
package mmapsort
