package layout

import (
	"bytes"

	"gsort/internal/keys/csvcell"
)

// nextQuoted finds the next quoted field that opens in b[from:until], where
// from is outside quotes and b starts with a record. It returns until twice if
// there is none, and len(b) as the end of one that does not close.
func (f Format) nextQuoted(b []byte, from, until int) (start, end int) {
	for {
		i := bytes.IndexByte(b[from:until], '"')
		if i < 0 {
			return until, until
		}
		start = from + i
		if f.startsField(b[:start]) {
			break
		}
		from = start + 1 // a quote inside a plain field is just a character
	}
	closing, _ := csvcell.ClosingQuote(b[start:], f.Escape)
	return start, min(start+closing+1, len(b))
}

// startsField tells whether a field starts after the given bytes.
func (f Format) startsField(before []byte) bool {
	for i := len(before) - 1; i >= 0; i-- {
		if before[i] == f.Separator || before[i] == f.Terminator {
			return true
		}
		if before[i] != ' ' || !f.SkipSpaces {
			return false
		}
	}
	return true
}

func (f Format) firstQuoted(b []byte) int {
	for from := 0; ; {
		i := bytes.IndexByte(b[from:], f.Terminator)
		if i < 0 {
			return 0
		}
		lineEnd := from + i
		for from < lineEnd {
			_, from = f.nextQuoted(b, from, lineEnd)
		}
		if from == lineEnd {
			return lineEnd + 1
		}
	}
}

func (f Format) wholeQuoted(b []byte) (whole int) {
	whole, all := f.quotedEnds(b, nil)
	for from := whole; !all && from < len(b); {
		start, end := f.nextQuoted(b, from, len(b))
		if n := afterLast(b[from:start], f.Terminator); n > 0 {
			whole = from + n
		}
		from = end
	}
	return whole
}
