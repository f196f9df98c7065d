// Package splice ends the rewrite of a file while other programs may append to it. It puts a result in the
// place of the file's old content, and keeps all that was appended, after the result. A crash loses nothing.
//
// If the result has the old size, that takes only writes. Otherwise the appended bytes must move, and the file's
// size must change. A plain truncation would cut off whatever is appended just before it, so these steps are taken:
//
//	OOOOOOaa          O is the old content, and a is appended
//	OOOOOOaa          1. Write a notice to the log. It saves the bytes a, and says that a pad is to follow them.
//	OOOOOOaa....bb    2. Append the pad, in one call. All before its end is now gsort's own, and later bytes (b) land behind it.
//	                  3. Write a round to the log. It saves what came between steps 1 and 2, and the last block of what the file is to hold.
//	RRRRaa......bb    4. Write the result R and the bytes a. The pad makes the gap a whole number of blocks.
//	RRRRaa.....abb    5. Copy the last, partial block to the end of the gap, as only whole blocks can be removed.
//	RRRRaabb          6. Collapse the gap, in one call that no append can come between.
//	                  7. Put the result's first bytes in the place of the seal.
//
// Where the file system cannot collapse a range, step 6 is a truncation, under a lease that holds back those
// who open the file. If there are bytes b by then, the steps 1 to 5 are repeated to take them in first.
//
// A marker within the pad tells a recovery whether the gap is still there. Every other step can be repeated.
//
// # Zeros after a power cut
//
// A file system changes a file's size and its data in separate steps. After a power cut between them, it shows zeros (0):
//
//	OOOOOOaa00        Step 2 has made the file longer, but some sectors of the pad have not reached the disk.
//	RRRRa000000abb    Step 6 has freed the gap.
//	RRRRaab000000b    Step 6 has moved some of the later blocks up,
//	RRRRaabb000000    or all of them, but has not made the file shorter.
//
// Another program could have appended such zeros too. So a recovery looks for them only where the log says that one of the
// two steps was under way, and drops them only with evidence:
//
//   - The file is text, in which zeros are no records.
//   - The file's modification time has the tag that step 2 gives it, so no program has written since the pad.
//   - The zeros are a hole of the gap's length in the original file, which step 6 leaves and an append does not.
//
// Without evidence, the recovery stops with a [Doubt].
package splice
