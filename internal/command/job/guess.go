package job

import (
	"bytes"
	"errors"
	"fmt"

	"gsort/inplace"
	"gsort/internal/files/archive"
	"gsort/internal/format/npy"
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

// looksLikeUTF16 wants a byte-order mark, and then no unit that is a control character other than white space.
func looksLikeUTF16(sample []byte) bool {
	var low int
	switch {
	case bytes.HasPrefix(sample, []byte("\xfe\xff")):
		low = 1
	case !bytes.HasPrefix(sample, []byte("\xff\xfe")):
		return false
	}
	for at := 0; at+1 < len(sample); at += 2 {
		if b := sample[at+low]; sample[at+1-low] == 0 && b < ' ' && (b < '\t' || b > '\r') {
			return false
		}
	}
	return true
}

// detectLayout completes a request from the start of a file that is to be sorted in place.
// If it may guess and has to, it returns what it assumed.
func detectLayout(r *Request, sample []byte, size int64, mayGuess bool) (guess string, err error) {
	isNPY := bytes.HasPrefix(sample, []byte(npy.Magic))
	r.NPY = r.NPY || isNPY && r.RecordSize == 0
	forText := r.Text.CSV || r.Text.JSON || len(r.HeaderPrefixes) > 0 || len(r.KeysAfter) > 0 || r.Text.HasSeparator || r.ZeroTerminated || len(r.Text.Keys) > 0 || r.Text.Flags&^order.Reverse != 0
	packed := archive.Format(sample)
	switch {
	case r.RecordSize > 0 && isNPY:
		return "", errors.New("it is a .npy file, whose header states its layout; leave out --type and --record-size")
	case r.NPY && forText:
		return "", errors.New("it is a .npy file, and options for text do not apply to it")
	case r.NPY || r.RecordSize > 0:
		return "", nil
	case packed != "":
		return "", fmt.Errorf("it cannot be sorted in place: %w", archive.Refusal(packed))
	case looksLikeUTF16(sample):
		return "", errUTF16InPlace
	case !mayGuess && !r.ZeroTerminated && !r.Text.CSV && !r.Text.JSON && bytes.IndexByte(sample, 0) >= 0:
		return "", inplace.ErrBinary
	case !mayGuess:
		return "", nil
	case r.ZeroTerminated || r.Text.CSV || r.Text.JSON || looksLikeText(sample):
		return "assuming lines of text", nil
	case size%8 != 0 || forText:
		return "", errors.New("it is not text, and cannot be taken for u64 values either; " + stateLayout)
	}
	r.RecordSize = 8
	r.Fields = []order.Field{{Type: order.Type{Kind: order.Unsigned, Size: 8}}}
	return "assuming u64 values (unsigned, 64-bit, little-endian)", nil
}
