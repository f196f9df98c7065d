// Package varlen sorts terminated records of varying size by moving their
// bytes, with no index over the data. VKnuthsort merges with a buffer as large
// as the data, and VFrogsort1 with half of that. VKiwisort and VSwansort partition
// with a whole one. All are stable, and stop recursing at leaves that fit the cache.
//
// The algorithms are from Jens Oehlschlägel, "Simple Symmetric Sustainable
// Sorting" (2024). In the drawings, upper case is data and lower case is buffer.
package varlen
