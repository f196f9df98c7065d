package job

import (
	"bytes"
	"cmp"
	"errors"
	"io"

	"gsort/internal/diag"
	"gsort/internal/draft"
	"gsort/internal/npy"
	"gsort/internal/sys"
	"gsort/order"
)

const stateLayout = "state its layout with --type or --record-size"

var errLooksBinary = errors.New("it looks binary (it has NUL bytes); " + stateLayout + ", or use -z for NUL-terminated lines")

func refuseBinary(block []byte) error {
	if bytes.IndexByte(block, 0) >= 0 {
		return errLooksBinary
	}
	return nil
}

// looksLikeText allows any encoding, but no NUL and hardly any control characters.
func looksLikeText(sample []byte) bool {
	odd := 0
	for _, b := range sample {
		if b < ' ' && (b < '\b' || b > '\r') && b != 0x1b {
			odd++
		}
	}
	return refuseBinary(sample) == nil && odd <= len(sample)/16
}

// detectLayout completes the request from the start of a file that is to be
// sorted in place. If it had to guess, it returns what it assumed.
func (j *job) detectLayout(d *disk) (guess string, err error) {
	sample := make([]byte, min(d.info.Size(), 1<<20))
	if _, err := d.data.ReadAt(sample, 0); err != nil && len(sample) > 0 {
		return "", err
	}
	j.NPY = j.NPY || bytes.HasPrefix(sample, []byte(npy.Magic)) && j.RecordSize == 0
	textOptions := j.Text.CSV || j.Text.HasSeparator || j.ZeroTerminated || len(j.Text.Keys) > 0 || j.Text.Flags&^order.Reverse != 0
	switch {
	case j.RecordSize > 0 && bytes.HasPrefix(sample, []byte(npy.Magic)):
		return "", errors.New("it is a .npy file, whose header states its layout; leave out --type and --record-size")
	case j.NPY && textOptions:
		return "", errors.New("it is a .npy file, and options for text do not apply to it")
	case j.NPY || j.RecordSize > 0:
		return "", nil
	case len(j.Keys) > 0 && !j.Text.CSV:
		_, err := order.ParseKey(j.Keys[len(j.Keys)-1])
		return "", cmp.Or(err, errors.New("it is no .npy file, so its keys have no names"))
	case !j.Guess && !j.ZeroTerminated && !j.Text.CSV:
		return "", refuseBinary(sample)
	case !j.Guess:
		return "", nil
	case j.ZeroTerminated || j.Text.CSV || looksLikeText(sample):
		return "assuming lines of text", nil
	case d.info.Size()%8 != 0 || textOptions:
		return "", errors.New("it is not text, and cannot be taken for u64 values either; " + stateLayout)
	}
	j.RecordSize, j.Fields = 8, []order.Field{{Type: order.Type{Kind: order.Unsigned, Size: 8}}}
	return "assuming u64 values (unsigned, 64-bit, little-endian)", nil
}

// keepOriginal makes a wrong guess cost nothing.
func (j *job) keepOriginal(d *disk, guess string) error {
	name := j.Inputs[0]
	copied, err := draft.New(name)
	if err != nil {
		return diag.File("cannot keep the original as", name+".orig", err)
	}
	defer func() { _ = copied.Close() }() // after a sync, or with nothing to keep
	if !sys.HasAttributes(d.data.File) {
		copied.Resemble(d.info, 0o777)
	}
	if !sys.Reflink(copied.File, d.data.File) {
		j.meter.begin("keeping the original", unknown)
		_, err = io.Copy(copied.File, d.data.File)
	}
	kept := name + ".orig"
	if err == nil {
		kept, err = copied.LinkNumbered(kept)
	}
	if err != nil {
		return errors.Join(diag.File("cannot keep the original as", name+".orig", err),
			errors.New("to sort without a copy, use --in-place for text, or "+stateLayout))
	}
	j.warn("%s: %s; the original is kept as %s", diag.Name(name), guess, diag.Name(kept))
	j.warn("to sort without a guess and a copy, use --in-place for text, or " + stateLayout)
	return nil
}
