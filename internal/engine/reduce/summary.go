package reduce

import (
	"gsort/internal/format"
	"gsort/internal/tag"
)

// Summarise has a count show each group as a row of a summary, instead of by its record.
func Summarise(count Reducer, row format.SummaryRow) Reducer {
	counted := count.Result
	count.Show = func(dst, record []byte) []byte {
		return row(dst, counted.Own(record), counted.Number(record, tag.Count))
	}
	return count
}
