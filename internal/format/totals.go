package format

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"gsort/internal/base/diag"
	"gsort/layout"
)

// totalLabels are what reports call their last row, in lower case. That may go on, as in "Total sales".
var totalLabels = []string{"total", "totals", "grand total", "subtotal", "sum",
	"summe", "gesamt", "gesamtergebnis", "insgesamt", "totaal", "totale", "totalt", "totaux", "suma", "razem", "итого", "всего", "合计", "总计", "合計"}

// mostNotes is how many lines of text may follow a total, such as the date of the report.
const mostNotes = 3

// A TotalFinder finds a last row which sums the others up, or which counts them as a database's client does.
type TotalFinder struct {
	Layout layout.Format
	// Cells splits a row. CountsBlanks says whether --footer counts blank lines.
	Cells        func(row []byte) [][]byte
	CountsBlanks bool
	Env          Env
}

// Find is a Plan.InspectEnd.
func (t TotalFinder) Find(tail []byte) (found diag.Finding) {
	for footer, notes := 0, 0; len(tail) > 0 && notes <= mostNotes; {
		var row []byte
		tail, row = t.cutLast(tail)
		cells := t.filledCells(row)
		if len(cells) > 0 || t.CountsBlanks {
			footer++
		}
		switch {
		case t.isTotal(row, tail) || isRowCount(bytes.TrimSpace(row)):
			found = diag.Finding{At: len(tail), Err: diag.Errorf("%s looks like a total, but is taken for data; %s", diag.Quote(string(row)), t.advice(footer))}
		case len(cells) > 1:
			return found
		case len(cells) == 1:
			notes++
		}
	}
	return found
}

func (t TotalFinder) advice(footer int) diag.Text {
	const where = "in a sort that is neither in place nor on a cluster"
	if t.Env.Inputs > 1 { // --footer takes the last rows of each, whatever those are
		return diag.Textf("only if every input ends like this, use --footer=%d, which keeps the last input's end and drops the others, %s", footer, where)
	}
	return diag.Textf("--footer=%d keeps the end of the input in its place, %s", footer, where)
}

// cutLast takes the last row off some lines, and the line end off that row. A line with an odd number of quotes ends a cell that an earlier line began.
func (t TotalFinder) cutLast(lines []byte) (above, row []byte) {
	plain := t.Layout.FromMiddle()
	start := len(lines) - len(plain.Last(lines))
	for t.Layout.Quoted && start > 0 && bytes.Count(lines[start:], []byte{'"'})%2 == 1 {
		start -= len(plain.Last(lines[:start]))
	}
	return lines[:start], t.withoutLineEnd(lines[start:])
}

func (t TotalFinder) withoutLineEnd(row []byte) []byte {
	return bytes.TrimRight(t.Layout.Trim(row), "\r")
}

func (t TotalFinder) filledCells(row []byte) [][]byte {
	return slices.DeleteFunc(t.Cells(row), func(cell []byte) bool { return len(bytes.TrimSpace(cell)) == 0 })
}

// isTotal tells whether a row is labelled as a total, and the lines above it do not show it to be data, such as the film Total Recall.
func (t TotalFinder) isTotal(row, above []byte) bool {
	label := totalLabel(t.filledCells(row))
	if label == "" {
		return false
	}
	var data [][][]byte
	for line := range t.Layout.FromMiddle().Records(above) {
		line = t.withoutLineEnd(line)
		switch totalLabel(t.filledCells(line)) {
		case label: // it is a category, as in statistics by sex
			return false
		case "":
			data = append(data, t.Cells(line))
		}
	}
	cells, isKnown := t.Cells(row), slices.Contains(totalLabels, label)
	for i, cell := range cells {
		if hasDigit(cell) && mayBeSum(cell, numbersIn(data, len(cells)-i), isKnown) {
			return true
		}
	}
	return false
}

// mayBeSum tells whether a cell is large enough for the total of a column, of which only the last numbers are given.
// With isLenient, it is enough that none of those is larger.
func mayBeSum(cell []byte, numbers []float64, isLenient bool) bool {
	total, err := parseNumber(cell)
	if err != nil || len(numbers) == 0 || slices.Min(numbers) < 0 {
		return true
	}
	if isLenient {
		return total >= slices.Max(numbers)
	}
	const rounding = 0.99
	sum := 0.0
	for _, number := range numbers {
		sum += number
	}
	return total >= rounding*sum
}

// numbersIn returns the plain numbers of a column. That is counted from the end of each row, since blanks may split a label.
func numbersIn(rows [][][]byte, fromEnd int) (numbers []float64) {
	for _, cells := range rows {
		if len(cells) < fromEnd {
			continue
		}
		cell := cells[len(cells)-fromEnd]
		if number, err := parseNumber(cell); err == nil && hasDigit(cell) {
			numbers = append(numbers, number)
		}
	}
	return numbers
}

func parseNumber(cell []byte) (float64, error) {
	return strconv.ParseFloat(string(bytes.TrimSpace(cell)), 64)
}

func hasDigit(cell []byte) bool { return bytes.ContainsAny(cell, "0123456789") }

// totalLabel returns the text that makes a row a total, or "". That stands before the row's numbers, or after them as from wc and du.
func totalLabel(cells [][]byte) string {
	first := slices.IndexFunc(cells, hasDigit)
	if first < 0 {
		return ""
	}
	words := cells[:first]
	if first == 0 {
		words = slices.DeleteFunc(slices.Clone(cells), hasDigit)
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
