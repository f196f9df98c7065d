package format

import (
	"bytes"
	"slices"
	"strings"

	"gsort/internal/base/diag"
	"gsort/layout"
)

// totalLabels are what reports call their last row, in lower case. That may go on, as in "Total sales".
var totalLabels = []string{"total", "totals", "grand total", "subtotal", "sum",
	"summe", "gesamt", "gesamtergebnis", "insgesamt", "totaal", "totale", "totalt", "totaux", "suma", "razem", "итого", "всего", "合计", "总计", "合計"}

// mostNotes is how many lines of text may follow a total, such as the date of the report.
const mostNotes = 3

// FindTotal returns a Plan.InspectEnd that finds a last row which sums the others up, or which counts them as a database's client does.
// cells splits a line. countsBlanks says whether --footer counts blank lines.
func FindTotal(lines layout.Format, cells func(line []byte) [][]byte, countsBlanks bool) func(tail []byte) diag.Finding {
	lines = lines.FromMiddle()
	labelOf := func(line []byte) string { return totalLabel(filled(cells(bytes.TrimSpace(lines.Trim(line))))) }
	return func(tail []byte) (found diag.Finding) {
		for rows, notes := 0, 0; len(tail) > 0 && notes <= mostNotes; {
			line := lines.Last(tail)
			tail = tail[:len(tail)-len(line)]
			text := bytes.TrimSpace(lines.Trim(line))
			width := len(filled(cells(text)))
			if width > 0 || countsBlanks {
				rows++
			}
			label := labelOf(line)
			isCategory := label != "" && slices.ContainsFunc(slices.Collect(lines.Records(tail)), func(above []byte) bool { return labelOf(above) == label })
			switch {
			case label != "" && !isCategory || isRowCount(text):
				found = diag.Finding{At: len(tail), Err: diag.Errorf("warning: %s looks like a total, but is sorted like the rows above it; "+
					"--footer=%d keeps it at the end, in a sort that is neither in place nor on a cluster", diag.Quote(string(text)), rows)}
			case width > 1:
				return found
			case width == 1:
				notes++
			}
		}
		return found
	}
}

func filled(cells [][]byte) [][]byte {
	return slices.DeleteFunc(cells, func(cell []byte) bool { return len(bytes.TrimSpace(cell)) == 0 })
}

// totalLabel returns the text that makes a row a total, or "". That stands before the row's numbers, or after them as from wc and du.
func totalLabel(cells [][]byte) string {
	hasDigit := func(cell []byte) bool { return bytes.ContainsAny(cell, "0123456789") }
	first := slices.IndexFunc(cells, hasDigit)
	if first < 0 {
		return ""
	}
	words := cells[:first]
	if first == 0 {
		words = slices.DeleteFunc(cells, hasDigit)
	}
	label := strings.ToLower(strings.Trim(string(bytes.Join(words, []byte{' '})), ` :*"`))
	if slices.ContainsFunc(totalLabels, func(known string) bool { return label == known || strings.HasPrefix(label, known+" ") }) {
		return label
	}
	return ""
}

// isRowCount knows "(3 rows)", "3 rows selected." and the like.
func isRowCount(line []byte) bool {
	words := strings.Fields(strings.Trim(string(line), "().,;"))
	return len(words) >= 2 && strings.Trim(words[0], "0123456789") == "" && slices.Contains([]string{"row", "rows", "row(s"}, strings.TrimSuffix(words[1], ")")) &&
		(len(words) == 2 || slices.Contains([]string{"selected", "affected", "in"}, words[2]))
}
