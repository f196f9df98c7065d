package csv

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"gsort/internal/keys/value"
)

// looksLikeData tells whether the first row is like the others: some column shows that, and none shows that the row has names.
func looksLikeData(rows []row) bool {
	first, isLike := rows[0].cells, false
	if len(rows) < 2 || numbersItsColumns(first) {
		return false
	}
	for i, cell := range first {
		var below []string
		for _, r := range rows[1:] {
			if i < len(r.cells) && !isMissing(r.cells[i]) && !slices.Equal(r.cells, first) { // files that have been joined repeat their header
				below = append(below, r.cells[i])
			}
		}
		ownOutline, ownStem := outline(cell), stem(cell)
		isAlike := func(other string) bool { return outline(other) == ownOutline && stem(other) == ownStem }
		isNear := func(other string) bool { return outline(other) == ownOutline || isVariant(cell, other) }
		switch {
		case len(below) == 0 || cell != "" && isMissing(cell):
		case !mostly(below, hasDigit): // names are words too, but they do not come again as values
			isLike = isLike || slices.Contains(below, cell)
		case isYear(cell) && !mostly(below, isYear): // it may name its column, or be a value by chance
		case slices.ContainsFunc(below, isAlike):
			isLike = true
		case slices.ContainsFunc(below, isNear): // it may be a name or a value
		case cell != "" || i == 0: // the column of a data frame's index has no name
			return false
		}
	}
	return isLike
}

// stem returns the letters before a cell's first digit, such as chr in chr1. A hash has none.
func stem(cell string) string {
	end := strings.IndexFunc(cell, func(r rune) bool { return !unicode.IsLetter(r) })
	if end < 0 || !unicode.IsDigit(rune(cell[end])) || outline(cell) == hashOutline {
		return ""
	}
	return cell[:end]
}

// isVariant tells whether a cell goes on from the stem of another, as chrX does from that of chr1.
func isVariant(cell, other string) bool {
	start := stem(other)
	return start != "" && len(cell) > len(start) && strings.HasPrefix(cell, start)
}

// numbersItsColumns tells whether a row is 0, 1, 2 and so on, which a data frame without names has for a header.
func numbersItsColumns(cells []string) bool {
	for i, cell := range cells {
		if cell != strconv.Itoa(i) {
			return false
		}
	}
	return len(cells) > 1
}

func isMissing(cell string) bool { return value.Missing(value.Trim([]byte(cell))) }

func hasDigit(cell string) bool { return strings.ContainsAny(cell, "0123456789") }

func isYear(cell string) bool {
	const earliest, latest = 1900, 2100
	year, err := strconv.Atoi(strings.TrimSpace(cell))
	return err == nil && year >= earliest && year <= latest
}

// mostly tells whether a test holds for at least two thirds of the cells.
func mostly(cells []string, test func(string) bool) bool {
	return 3*len(slices.DeleteFunc(slices.Clone(cells), test)) <= len(cells)
}

// hashOutline is the outline of a hash, or of any other mixture of many numbers and words.
const hashOutline = "x"

// outline returns a cell with 9 for each number and a for each word.
func outline(cell string) string {
	const mostParts = 3
	cell = strings.TrimSpace(cell)
	if _, err := strconv.ParseFloat(cell, 64); err == nil && hasDigit(cell) {
		return "9"
	}
	parts := slices.Compact([]rune(strings.Map(func(r rune) rune {
		switch {
		case unicode.IsDigit(r):
			return '9'
		case unicode.IsLetter(r):
			return 'a'
		}
		return r
	}, cell)))
	if strings.Count(string(parts), "a9")+strings.Count(string(parts), "9a") >= mostParts {
		return hashOutline
	}
	return string(parts)
}

// lacksOneName tells whether each row has one cell more than the header, and a first cell of its own. R writes the names of rows like that.
func lacksOneName(header row, rows []row) bool {
	names, hasLastCell := map[string]bool{}, false
	for _, r := range rows {
		if len(r.cells) != len(header.cells)+1 {
			return false
		}
		names[r.cells[0]] = true
		hasLastCell = hasLastCell || r.cells[len(header.cells)] != "" // or else each row only ends in a separator
	}
	return len(rows) > 1 && hasLastCell && len(names) == len(rows) && header.cells[0] != ""
}

// keyNames returns the name of each column.
func (f *File) keyNames() []string {
	if f.hasRowNames {
		return slices.Concat([]string{""}, f.Names)
	}
	return f.Names
}

// cells returns the values in a line.
func (f *File) cells(line []byte) [][]byte { return slices.Collect(Dialect(f.Format).Values(line)) }
