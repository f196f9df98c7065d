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
		case t.isTotal(cells, tail) || isRowCount(row):
			found = diag.Finding{At: len(tail), Err: diag.Errorf("%s looks like a total; %s", diag.Quote(string(row)), t.advice(footer))}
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

// cutLast takes the last row off some lines, and trims that row. A line with an odd number of quotes ends a cell that an earlier line began.
func (t TotalFinder) cutLast(lines []byte) (above, row []byte) {
	plain := t.Layout.FromMiddle()
	start := len(lines) - len(plain.Last(lines))
	for t.Layout.Quoted && start > 0 && bytes.Count(lines[start:], []byte{'"'})%2 == 1 {
		start -= len(plain.Last(lines[:start]))
	}
	return lines[:start], bytes.TrimSpace(plain.Trim(lines[start:]))
}

func (t TotalFinder) filledCells(row []byte) [][]byte {
	return slices.DeleteFunc(t.Cells(row), func(cell []byte) bool { return len(bytes.TrimSpace(cell)) == 0 })
}

// isTotal tells whether a row is labelled as a total, and the lines above it do not show it to be data, such as the film Total Recall.
func (t TotalFinder) isTotal(cells [][]byte, above []byte) bool {
	label := totalLabel(cells)
	if label == "" {
		return false
	}
	totals := numbersIn(cells)
	sums, largest, hasNegatives := make([]float64, len(totals)), make([]float64, len(totals)), false
	for line := range t.Layout.FromMiddle().Records(above) {
		other := t.filledCells(bytes.TrimSpace(t.Layout.Trim(line)))
		switch otherLabel, numbers := totalLabel(other), numbersIn(other); {
		case otherLabel == label: // it is a category, as in statistics by sex
			return false
		case otherLabel == "" && len(numbers) == len(totals):
			for i, number := range numbers {
				sums[i] += number
				largest[i] = max(largest[i], number)
				hasNegatives = hasNegatives || number < 0
			}
		}
	}
	least := largest
	if !slices.Contains(totalLabels, label) { // a longer label needs more to speak for it
		least = sums
	}
	const rounding = 0.99
	for i, total := range totals {
		if total >= rounding*least[i] {
			return true
		}
	}
	return len(totals) == 0 || hasNegatives
}

func hasDigit(cell []byte) bool { return bytes.ContainsAny(cell, "0123456789") }

// numbersIn returns the cells that have digits, as numbers. It is nil unless all of those are plain numbers.
func numbersIn(cells [][]byte) (numbers []float64) {
	for _, cell := range cells {
		if !hasDigit(cell) {
			continue
		}
		number, err := strconv.ParseFloat(string(bytes.TrimSpace(cell)), 64)
		if err != nil {
			return nil
		}
		numbers = append(numbers, number)
	}
	return numbers
}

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
