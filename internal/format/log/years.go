package log

import (
	"bytes"
	"io"
	"time"

	"gsort/internal/base/diag"
	"gsort/internal/format"
	"gsort/internal/keys/value"
	"gsort/layout"
)

// A calendar follows times without a year across New Year.
type calendar struct {
	year     int
	previous int64
}

// advance returns the year of the next time. A step of over six months crosses a New Year, forwards or backwards.
func (c *calendar) advance(ticks int64) int {
	const sixMonths = 183 * value.TicksPerDay
	switch step := ticks - c.previous; {
	case c.previous == 0:
	case step < -sixMonths:
		c.year++
	case step > sixMonths:
		c.year--
	}
	c.previous = ticks
	return c.year
}

// findYears gives the converter the year of its first entry. That follows from the last entry, so the input is read
// to its end. The result reads the input's lines from their start. skipped is the length of the header.
func (l *logs) findYears(c *converter, source format.Source, sample []byte, rest io.Reader, skipped int) (text io.Reader, err error) {
	text = io.MultiReader(bytes.NewReader(sample), rest)
	var ahead io.Reader
	switch {
	case len(sample) < sampleBytes:
		ahead = bytes.NewReader(sample)
	case source.Again != nil:
		ahead = io.MultiReader(io.NewSectionReader(source.Again, int64(skipped), source.Size), bytes.NewReader([]byte{'\n'}))
	default:
		saved, err := source.Copy(text)
		if err != nil {
			return nil, diag.Errorf("its times have no year, so it needs a temporary copy: %w", err)
		}
		ahead = io.NewSectionReader(saved, 0, saved.Size())
		text = saved
	}
	modified := source.Modified
	if modified.IsZero() {
		modified = time.Now()
	}
	c.years.year, err = firstYear(l.linesOf(ahead, sample), c.layout, modified)
	return text, err
}

// firstYear returns the year of the first entry, if the last entry is the latest that is at most a day after modified.
func firstYear(lines *layout.Window, times *timeLayout, modified time.Time) (int, error) {
	var crossed calendar
	var stamp, last value.Stamp
	for {
		block, err := lines.Next()
		if diag.IsEnd(err) {
			break
		}
		if err != nil {
			return 0, err
		}
		for line := range bytes.Lines(block) {
			if times.find(line, &stamp) && stamp.Traits&value.Yearless != 0 {
				crossed.advance(stamp.Ticks)
				last = stamp
			}
		}
	}
	const longestLeapGap = 8
	latest := 2*modified.Unix() + value.TicksPerDay
	year := modified.Year() + 1
	for ; last.Length > 0 && year > modified.Year()-longestLeapGap; year-- {
		if ticks, exists := times.form.scanner.InYear(&last, year); exists && ticks <= latest {
			break
		}
	}
	return year - crossed.year, nil
}
