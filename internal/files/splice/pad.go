package splice

import (
	"bytes"
	"slices"

	"gsort/internal/files/guard"
)

const (
	// Block is the unit in which ext4 and XFS collapse a range, as they are usually made. Others refuse, and get a truncation.
	Block = 4096
	// leastGap has room for the copy of the last block, and for the marker before it.
	leastGap = 2 * Block
	// longestPad bounds the memory. A result that is much longer than the old content takes several pads.
	longestPad = 8 << 20
	// sector is the least that a disk writes or leaves out.
	sector = 512
	// provenBytes of a pad are too many to match another program's bytes by chance.
	provenBytes = 4
)

// padding is the random bytes of a seal. A pad repeats them, and ends with the whole seal.
func padding(seal guard.Seal) []byte {
	return slices.DeleteFunc(seal[:], func(b byte) bool { return b < 0x80 })
}

// nextPad returns the pad that is appended when the gap has the given size, which is negative if the file must grow.
// It depends on nothing else, so a recovery knows the length of each pad that it finds.
func nextPad(seal guard.Seal, gap int64) []byte {
	size := leastGap + max(-gap, 0)
	size += (Block - (gap+size)%Block) % Block
	size = min(size, longestPad)
	pattern := padding(seal)
	pad := bytes.Repeat(pattern, int(size)/len(pattern)+1)[:size]
	copy(pad[size-guard.SealSize:], seal[:])
	return pad
}

// remnantLength returns how many of the bytes found at an offset are a piece of a pad that a crash has cut off or torn.
func remnantLength(seal guard.Seal, found []byte, offset int64) int {
	pattern := padding(seal)
	length := 0
	for phase := range pattern {
		length = max(length, matchPad(seal, pattern, phase, found))
	}
	pastSector := int((offset + int64(length)) % sector)
	switch {
	case length < provenBytes:
		return 0
	case pastSector < provenBytes && length < len(found) && !bytes.HasSuffix(found[:length], seal[:]):
		return length - pastSector // a crash cuts at a sector, so the bytes after that one match by chance
	}
	return length
}

// matchPad returns how much of found repeats the pattern, from the byte at phase on, and then goes on as the seal does.
func matchPad(seal guard.Seal, pattern []byte, phase int, found []byte) (length int) {
	for length < len(found) && found[length] == pattern[(phase+length)%len(pattern)] {
		length++
	}
	for i := 0; i < len(seal) && length < len(found) && found[length] == seal[i]; i++ {
		length++
	}
	return length
}

// stubLength returns how many bytes at the end of a sector's data are the start of a pad, short of one whole repeat.
func stubLength(pattern, data []byte) int {
	for length := len(pattern) - 1; length > 0; length-- {
		if bytes.HasSuffix(data, pattern[:length]) {
			return length
		}
	}
	return 0
}

// sealEndLength returns how many of the bytes found are the end of a seal.
func sealEndLength(seal guard.Seal, found []byte) int {
	for cut := range seal {
		if bytes.HasPrefix(found, seal[cut:]) {
			return len(seal) - cut
		}
	}
	return 0
}
