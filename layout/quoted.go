package layout

import "bytes"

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
		if start == 0 || b[start-1] == f.Separator || b[start-1] == f.Terminator {
			break
		}
		from = start + 1 // a quote inside a plain field is just a character
	}
	for end = start; end < len(b) && b[end] == '"'; { // a doubled quote closes and opens again
		i := bytes.IndexByte(b[end+1:], '"')
		if i < 0 {
			return start, len(b)
		}
		end += i + 2
	}
	return start, end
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
	for from := 0; from < len(b); {
		start, end := f.nextQuoted(b, from, len(b))
		if n := afterLast(b[from:start], f.Terminator); n > 0 {
			whole = from + n
		}
		from = end
	}
	return whole
}
