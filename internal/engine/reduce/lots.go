package reduce

import "crypto/sha256"

// The lot of a record is its position, from 0, encrypted with the block cipher Speck48/96. The key is the first 12 bytes of the seed's
// SHA-256. A cipher is a permutation that cannot be told from a random one, so no two lots tie, and their order is uniform.
//
// NONE OF THIS MAY CHANGE: the manual promises that a seed gives the same permutation in every release.
//
// Speck is by Beaulieu, Shors, Smith, Treatman-Clark, Weeks and Wingers (2013). A block is two words, x above y.
const (
	speckRounds = 23
	keyWords    = 4
	wordBits    = 24
	wordMask    = 1<<wordBits - 1
	// A round turns x right by xTurn bits, and y left by yTurn.
	xTurn, yTurn = 8, 3
)

// Two blocks are encrypted at a time, each in a lane of a uint64. The gap between the lanes takes what a round shifts out of either.
const (
	upperLane = 64 - wordBits
	bothLanes = 1<<upperLane | 1
	laneMask  = wordMask * bothLanes
)

// lots has the key of each round, in both lanes.
type lots [speckRounds]uint64

func newLots(seed string) *lots {
	digest := sha256.Sum256([]byte(seed))
	var key [keyWords]uint64
	for i := range key {
		key[i] = uint64(digest[3*i])<<16 | uint64(digest[3*i+1])<<8 | uint64(digest[3*i+2])
	}
	return lotsOf(key)
}

// lotsOf expands a key, whose highest word comes first.
func lotsOf(key [keyWords]uint64) *lots {
	l, next := new(lots), key[3]
	others := [keyWords - 1]uint64{key[2], key[1], key[0]}
	for i := range l {
		l[i] = next * bothLanes
		other := &others[i%len(others)]
		*other, next = speckRound(*other, next, uint64(i))
	}
	return l
}

func speckRound(x, y, key uint64) (_, _ uint64) {
	const yTop = (1<<yTurn - 1) * bothLanes
	x = (x>>xTurn | x<<(wordBits-xTurn)) & laneMask
	x = (x+y)&laneMask ^ key
	y = y<<yTurn&laneMask | y>>(wordBits-yTurn)&yTop
	return x, x ^ y
}

// draw makes the lots of the records from a position on.
func (l *lots) draw(numbers *batch, position int64) {
	var xs, ys [len(numbers) / 2]uint64
	for i := range xs {
		lower := uint64(position) + 2*uint64(i)
		upper := lower + 1
		xs[i] = lower>>wordBits | upper>>wordBits<<upperLane
		ys[i] = lower&wordMask | upper<<upperLane
	}
	for _, key := range l {
		for i := range xs {
			xs[i], ys[i] = speckRound(xs[i], ys[i], key)
		}
	}
	for i := range xs {
		numbers[2*i] = int64(xs[i]&wordMask<<wordBits | ys[i]&wordMask)
		numbers[2*i+1] = int64(xs[i]>>upperLane<<wordBits | ys[i]>>upperLane)
	}
}
