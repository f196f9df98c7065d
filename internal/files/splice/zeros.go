package splice

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"gsort/internal/base/diag"
	"gsort/internal/files/guard"
)

// A Doubt reports bytes, as a rule zeros, of which a recovery cannot tell whether they are data.
type Doubt struct {
	// Name is the file's. A recovery can finish the file once it has been cut at Offset, where another program's writes may begin.
	Name   string
	Offset int64
	// bytes are those in doubt. They lie after Offset.
	bytes span
}

// doubt returns the error for bytes after the tail's end.
func (t *tail) doubt(bytes span) *Doubt {
	return &Doubt{Name: t.file.Name(), Offset: t.end, bytes: bytes}
}

func (d *Doubt) Error() string {
	return fmt.Sprintf("gsort cannot tell whether a power cut has left the bytes from offset %d up to %d, or another program has appended them", d.bytes.from, d.bytes.to)
}

// Remedy says how to take all that may have been appended out of the recovery's way, without losing it.
func (d *Doubt) Remedy(program string) diag.Text {
	name := guard.Operand(d.Name)
	aside := guard.Operand(d.Name + ".gsort-tail")
	command := diag.Textf("(umask 077; tail -c +%d %s >>%s) && truncate -s %d %[2]s && %[5]s", d.Offset+1, name, aside, d.Offset, guard.RecoverCommand(program, d.Name))
	return diag.Textf("to finish it without what follows offset %d, stop all that writes to it, and run: %s; then append to it whatever of %s is records", d.Offset, command, aside)
}

// A span is the bytes of a file between two offsets.
type span struct{ from, to int64 }

func (s span) length() int64 { return s.to - s.from }

// errFound ends a search.
var errFound = errors.New("found")

// findZeros returns the first run of zeros within a span that is wanted, or an empty span. A run is as long as it can be within the span.
func findZeros(f io.ReaderAt, within span, isWanted func(span) bool) (span, error) {
	var run span
	err := eachPiece(f, within.from, within.to, func(piece []byte, offset int64) error {
		end := offset + int64(len(piece))
		for start := bytes.IndexByte(piece, 0); start >= 0; start = bytes.IndexByte(piece, 0) {
			if from := end - int64(len(piece)-start); from != run.to {
				if run.length() > 0 && isWanted(run) {
					return errFound
				}
				run.from = from
			}
			piece = bytes.TrimLeft(piece[start:], "\x00")
			run.to = end - int64(len(piece))
		}
		return nil
	})
	if errors.Is(err, errFound) || err == nil && run.length() > 0 && isWanted(run) {
		return run, nil
	}
	return span{}, err
}

// IsZeros tells whether a range of a file holds only zeros, as the end of a file may after a power cut during its truncation.
func IsZeros(f io.ReaderAt, from, to int64) (bool, error) {
	zeros, err := findZeros(f, span{from, to}, func(span) bool { return true })
	return err == nil && zeros.length() >= to-from, err
}

// isText tells whether the result is lines that end in a newline and have no zero byte. Zeros are then no records of it.
func (s *Splice) isText() (bool, error) {
	if s.job.Binary {
		return false, nil
	}
	content := s.kept
	if s.last != nil { // a result that lies in the file itself may have lost its last block
		lastBlock := s.LastBlock()
		content = chain{io.NewSectionReader(s.kept, 0, lastBlock.Offset), sectionOf(lastBlock.Bytes)}
	}
	size := s.job.Result.Size()
	if endsInNewline, err := Has(content, Mark{max(size-1, 0), []byte{'\n'}}); !endsInNewline {
		return false, err
	}
	zero, err := guard.Find(content, 0, size, []byte{0})
	return zero < 0 && err == nil, err
}
