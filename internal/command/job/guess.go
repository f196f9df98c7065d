package job

import (
	"bytes"
	"errors"

	"gsort/internal/core"
	"gsort/internal/files/archive"
	"gsort/internal/format"
	"gsort/internal/format/formats"
	"gsort/internal/format/textfile"
	"gsort/order"
)

const stateLayout = "state its layout with --type or --record-size"

// guessBytes is how much of a file a guess rests on.
const guessBytes = 1 << 20

// looksLikeText allows any encoding, but no NUL and hardly any control characters.
func looksLikeText(sample []byte) bool {
	const escape, mostOddShare = 0x1b, 16
	odd := 0
	for _, b := range sample {
		if b < ' ' && (b < '\b' || b > '\r') && b != escape {
			odd++
		}
	}
	return bytes.IndexByte(sample, 0) < 0 && odd <= len(sample)/mostOddShare
}

// asU64 returns the description with unsigned 64-bit numbers for its records, and whether it has no option for text.
func asU64(by order.Spec) (order.Spec, bool) {
	const size = 8
	isPlain := by.Format == order.Lines && by.RecordSize == 0 && len(by.Keys) == 0
	by.RecordSize = size
	by.Keys = []string{"0:u64"}
	return by, isPlain && core.CheckSpec(by) == nil
}

// guessLayout completes the description of -k FILE from the start of the file, and says what it has assumed.
// It assumes nothing if the layout is stated, or if the sort will recognise the file, be it only to refuse it.
func guessLayout(by order.Spec, sample []byte, size int64) (_ order.Spec, guess string, err error) {
	kind, err := formats.Of(by)
	switch {
	case err != nil || !kind.Takes.Has(format.Text):
		return by, "", err
	case formats.Recognise(sample) != nil || archive.Format(sample) != "" || textfile.LooksLikeUTF16(sample):
		return by, "", nil
	case by.ZeroTerminated || by.Format != order.Lines || looksLikeText(sample):
		return by, "assuming lines of text", nil
	}
	numbers, ok := asU64(by)
	if !ok || size%int64(numbers.RecordSize) != 0 {
		return by, "", errors.New("it is not text, and cannot be taken for u64 values either; " + stateLayout)
	}
	return numbers, "assuming u64 values (unsigned, 64-bit, little-endian)", nil
}
