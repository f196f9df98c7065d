// Package varlen sorts lines, or other terminated records of varying size, in memory.
//
// [Sort] sorts a layout.Region, and a [Sorter] sorts one chunk after another with the same buffers.
// Both are stable. For data that may not fit in memory, use package extsort or inplace.
//
// # Algorithms
//
// The records' bytes are moved, with no index over the data. VKnuthsort merges with a buffer as large
// as the data, and VFrogsort1 with half of that. VKiwisort and VSwansort partition
// with a whole buffer. All stop recursing at leaves that fit the cache.
//
// The algorithms are from Jens Oehlschlägel, "Simple Symmetric Sustainable
// Sorting" (2024). In the drawings, upper case is data and lower case is buffer.
package varlen
