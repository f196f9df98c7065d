// Package splice ends the rewrite of a file while other programs may append to it. It puts a result in the
// place of the file's old content, and keeps all that was appended, after the result. A crash loses nothing.
//
// If the result has the old size, that takes only writes. Otherwise the appended bytes must move, and the file's
// size must change. A plain truncation would cut off whatever is appended just before it, so these steps are taken:
//
//	OOOOOOaa          O is the old content, and a is appended
//	OOOOOOaa....bb    1. Append a pad, in one call. All before its end is now gsort's own, and later bytes (b) land behind it.
//	                  2. Save the bytes a in the log, with the last block of what the file is to hold.
//	RRRRaa......bb    3. Write the result R and the bytes a. The pad makes the gap a whole number of blocks.
//	RRRRaa.....abb    4. Copy the last, partial block to the end of the gap, as only whole blocks can be removed.
//	RRRRaabb          5. Collapse the gap, in one call that no append can come between.
//	                  6. Put the result's first bytes in the place of the seal.
//
// Steps 1 and 2 are a round. Where the file system cannot collapse a range, step 5 is a truncation, under a lease that
// holds back those who open the file. If there are bytes b by then, another round takes them in first.
//
// A marker within the pad tells a recovery whether the gap is still there. Every other step can be repeated.
package splice
