package csv

import (
	"bytes"
	"errors"
	"math/bits"

	"gsort/internal/base/simd"
	"gsort/internal/keys/csvcell"
)

const (
	useTSV    = "if quotes are ordinary characters in this file, use --tsv (with -t, unless tabs separate it)"
	useEscape = `if backslashes escape the quotes in this file, use --csv-escape='\'`
)

var (
	errUnclosed        = errors.New("a quote is not closed; " + useTSV)
	errUnclosedEscaped = errors.New("a quote is not closed; " + useEscape)
	errEscaped         = errors.New("a quoted cell ends early, at a quote after a backslash; " + useEscape)
	errSpaces          = errors.New("a quote opens a cell after a space; to skip the spaces that cells start with, use --csv-skip-spaces")
	errStray           = errors.New("text follows the quote that closes a cell, and the row has too many cells; double the quotes within a cell; " + useTSV)
	errJoined          = errors.New("a pair of quotes joins what look like separate cells or rows; " + useTSV + `, and if they do quote, --csv-escape='"'`)
)

func opensAfterSpaces(cell []byte) bool {
	return len(cell) > 1 && cell[0] == ' ' && bytes.HasPrefix(bytes.TrimLeft(cell, " "), []byte(`"`))
}

func (in *inspector) mayBeEscaped(text []byte) bool {
	return !in.quotingStated && bytes.Contains(text, []byte(`\"`))
}

// unclosed explains a quote that runs on from the first line of text.
func (in *inspector) unclosed(text []byte) error {
	line, _, _ := bytes.Cut(text, []byte{in.format.Terminator})
	if in.mayBeEscaped(line) {
		return errUnclosedEscaped
	}
	return errUnclosed
}

// plainlyQuoted tells by masks that checkQuotes would find nothing: each pair of quotes encloses a whole cell on
// one line. Separators within them matter only if they are tabs, and backslashes only before a quote.
func (in *inspector) plainlyQuoted(data []byte) bool {
	if in.format.Escape != 0 || in.format.SkipSpaces || bytes.IndexByte(data, '\\') >= 0 && in.mayBeEscaped(data) {
		return false
	}
	var masks [64][3]uint64
	var inside, closed, doubtful uint64
	mayOpen := uint64(1)
	for at := 0; at < len(data) && doubtful == 0; {
		for _, group := range simd.MatchGroups(masks[:], data[at:], '"', in.format.Terminator, in.format.Separator) {
			quotes, terminators, separators := group[0], group[1], group[2]
			marks := quotes | terminators | separators
			inside ^= simd.Parity(quotes)
			closing := quotes &^ inside
			doubtful |= quotes&inside&^(marks<<1|mayOpen) | terminators&inside
			if in.format.Separator == '\t' {
				doubtful |= separators & inside
			}
			if followers := (closing<<1 | closed) &^ marks; followers != 0 && !onlyLineEnds(data[at:], followers) {
				return false
			}
			inside = -(inside >> 63)
			mayOpen = marks >> 63
			closed = closing >> 63
			at += simd.Group
		}
	}
	return doubtful == 0
}

// onlyLineEnds tells whether a CRLF starts at each of the places in a mask.
func onlyLineEnds(data []byte, mask uint64) bool {
	for ; mask != 0; mask &= mask - 1 {
		if at := bits.TrailingZeros64(mask); at >= len(data) || !bytes.HasPrefix(data[at:], []byte("\r\n")) {
			return false
		}
	}
	return true
}

// checkQuotes refuses a row whose quotes were probably not meant as they are read.
func (in *inspector) checkQuotes(row []byte) error {
	var cells int
	var stray, escaped, holdsSeparator bool
	for cell := range in.cells.Cells(row) {
		cells++
		if !in.cells.IsQuoted(cell) {
			if opensAfterSpaces(cell) && (!in.quotingStated || in.format.Escape != 0) {
				return errSpaces
			}
			continue
		}
		closing, _ := csvcell.ClosingQuote(cell, in.format.Escape)
		textFollows := len(bytes.TrimRight(cell[min(closing+1, len(cell)):], " ")) > 0
		switch {
		case textFollows && bytes.IndexByte(cell, in.format.Terminator) >= 0: // that quote really opens a cell of a later row
			return in.unclosed(row)
		case textFollows && in.mayBeEscaped(cell):
			return errEscaped
		}
		stray = stray || textFollows
		escaped = escaped || in.mayBeEscaped(cell)
		holdsSeparator = holdsSeparator || bytes.IndexByte(cell, in.format.Separator) >= 0
	}
	switch {
	case escaped && cells > in.width:
		return errEscaped
	case stray && cells > in.width:
		return errStray
	case !in.quotingStated && (holdsSeparator || cells != in.width) && in.looksUnquoted(row, cells):
		return errJoined
	}
	return nil
}

// looksUnquoted tells whether a row of so many cells fits the header better, or as well, if its quotes mean nothing.
func (in *inspector) looksUnquoted(row []byte, cells int) bool {
	var lines, fitting int
	for line := range bytes.SplitSeq(row, []byte{in.format.Terminator}) {
		lines++
		if bytes.Count(line, []byte{in.format.Separator})+1 == in.width {
			fitting++
		}
	}
	if in.format.Separator == '\t' { // cells hardly ever hold tabs, and most such files have no quoting
		return 2*fitting >= lines
	}
	// Prose has commas, so a short row or two lines of a cell may fit by chance.
	const manyLines, manyCells = 3, 3
	return fitting == lines && (lines > 1 && cells != in.width || lines >= manyLines && in.width >= manyCells)
}
