package guard

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"strings"
	"syscall"

	"gsort/internal/base/diag"
)

// SealSize is the length of a seal.
const SealSize = 64

// A Seal is bytes that mark a file as unfinished, and that no other file has: a fixed text and random bytes.
type Seal = [SealSize]byte

// These texts must never change, as unfinished files carry them.
const (
	// sealPrefix starts every seal. No text starts with a newline and a NUL.
	sealPrefix = "\n\x00gsort:"
	// sortText starts the seal of a sort in place. Random bytes follow.
	sortText = sealPrefix + " this file is unfinished; do not use\x00"
	// The seal of a file that -o writes over has its random bytes early, so that a short file has room for some.
	overwriteStart = sealPrefix + "o"
	overwriteEnd   = " this file is being written over; do not use\x00"
)

// randomBit is set in each random byte of a seal, so that none is a terminator or plain text.
const randomBit = 0x80

// NewSortSeal returns the seal for a sort in place.
func NewSortSeal() Seal { return newSeal(sortText, "") }

// NewOverwriteSeal returns the seal for a file that -o writes over.
func NewOverwriteSeal() Seal { return newSeal(overwriteStart, overwriteEnd) }

func newSeal(start, end string) (seal Seal) {
	for i := range seal {
		seal[i] = byte(rand.Uint32()) | randomBit
	}
	copy(seal[:], start)
	copy(seal[SealSize-len(end):], end)
	return seal
}

type sealKind int

const (
	noSeal sealKind = iota
	sortSeal
	overwriteSeal
	// earlierSeal is that of a sort, but not at the start. The release of journal format 2 also wrote over a file under such a seal.
	earlierSeal
)

func kindOfSeal(text []byte) sealKind {
	switch {
	case bytes.HasPrefix(text, []byte(overwriteStart)):
		return overwriteSeal
	case bytes.HasPrefix(text, []byte(sealPrefix)):
		return sortSeal
	}
	return noSeal
}

// StartsWithSeal tells whether the first bytes of a file are those of a seal.
func StartsWithSeal(start []byte) bool { return kindOfSeal(start) != noSeal }

// sealAtEitherEnd looks where seals are written. Only the seal at the start stays in view when something is appended.
func sealAtEitherEnd(f io.ReaderAt, size int64) (sealKind, error) {
	if size == 0 { // reading a file of the kernel's, which claims to be empty, may block or use it up
		return noSeal, nil
	}
	kind, err := sealAt(f, 0)
	if err != nil || kind != noSeal && size != SealSize || size < SealSize {
		return kind, err
	}
	if kind, err = sealAt(f, size-SealSize); kind != sortSeal {
		return kind, err
	}
	return earlierSeal, nil
}

// sealAt fails only for a fault of the disk. A file that cannot be read at an offset for another reason has no seal.
func sealAt(f io.ReaderAt, offset int64) (sealKind, error) {
	var text Seal
	n, err := f.ReadAt(text[:], offset)
	if errors.Is(err, syscall.EIO) {
		return noSeal, err
	}
	return kindOfSeal(text[:n]), nil
}

// hasBuriedSeal finds the seals that sealAtEitherEnd cannot: one that appended data follows, and what is left of
// one in a file that is shorter than a seal or hardly longer than its complete copy. rest is the path in the file's note.
func hasBuriedSeal(f io.ReaderAt, size int64, rest string) bool {
	if FindSortSeal(f, 0, size) >= 0 || contains(f, size, []byte(overwriteEnd)) {
		return true
	}
	if whole, err := os.Stat(rest); err == nil && !strings.HasSuffix(rest, JournalSuffix) && EndsInPieceOfSeal(f, whole.Size(), size) {
		return true
	}
	var start [2]byte
	_, _ = f.ReadAt(start[:], 0) // what is not read stays zero, and no seal starts with that
	return size > 1 && strings.HasPrefix(sealPrefix, string(start[:])) || EndsInPieceOfSeal(f, 0, size)
}

// EndsInPieceOfSeal tells whether a file's bytes from an offset to its size could be the end of a sort's seal.
func EndsInPieceOfSeal(f io.ReaderAt, from, size int64) bool {
	if from >= size || size-from > SealSize {
		return false
	}
	piece := make([]byte, size-from)
	if _, err := f.ReadAt(piece, from); err != nil {
		return false
	}
	for i, b := range piece {
		place := SealSize - len(piece) + i
		if place < len(sortText) && b != sortText[place] || place >= len(sortText) && b&randomBit == 0 {
			return false
		}
	}
	return true
}

// FindSortSeal returns the offset of the first seal of a sort between two offsets. It is -1 if there is none, or if a read fails.
func FindSortSeal(f io.ReaderAt, from, to int64) int64 {
	offset, _ := Find(f, from, to, []byte(sortText))
	return offset
}

// contains tells whether a short text can be read among the first size bytes of a file.
func contains(f io.ReaderAt, size int64, text []byte) bool {
	offset, _ := Find(f, 0, size, text)
	return offset >= 0
}

// searchBytes is a size of reads at which the calls cost next to nothing.
const searchBytes = 256 << 10

// Find returns the offset of the first copy of a short text between two offsets, or -1.
func Find(f io.ReaderAt, from, to int64, text []byte) (int64, error) {
	overlap := int64(len(text) - 1)
	buffer := make([]byte, min(max(to-from, 0), searchBytes+overlap))
	for at := from; at < to; at += searchBytes {
		n, err := f.ReadAt(buffer[:min(int64(len(buffer)), to-at)], at)
		if err != nil && !diag.IsEnd(err) {
			return -1, err
		}
		if i := bytes.Index(buffer[:n], text); i >= 0 {
			return at + int64(i), nil
		}
	}
	return -1, nil
}
