package log

import (
	"encoding/binary"
	"errors"
	"io"
	"sync"

	"gsort/internal/base/diag"
	"gsort/internal/keys/value"
	"gsort/internal/tag"
	"gsort/layout"
)

// blockBytes is how much is converted at a time. It is small enough to stay in the cache.
const blockBytes = 64 << 10

// entryShape is that of a record: the entry's time as its key, the number of the line that has the time, and the entry's lines.
var entryShape = tag.OfAnyBytes().With(tag.Position).With(tag.Key)

// longestTag is ample for a time with all its bytes escaped, and a line's number.
const longestTag = 32

var errTooLong = errors.New("the entry is longer than memory allows")

// linesOf returns a window over a text that ends in a newline. The sample is the text's start.
func (l *logs) linesOf(text io.Reader, sample []byte) *layout.Window {
	lines := layout.NewWindow(text, layout.Lines('\n'), blockBytes)
	if len(sample) == sampleBytes { // a shorter text needs no look at the machine's memory
		lines.Limit = max(l.env.LongestRecord(), sampleBytes+longestTag)
	}
	return lines
}

// A converter reads the lines of one input as records.
type converter struct {
	name   string
	lines  *layout.Window
	layout *timeLayout
	years  calendar
	zones  *zoneWatch

	// line is the number of the last line that has been converted, and entryLine that of the current entry, or 0 before the first.
	line, entryLine int64
	entryBytes      int
	// seen has the traits of all times so far.
	seen          value.Traits
	previousTicks int64
	warned        bool
	// converted is the records of the current block, of which the last may go on in the next.
	converted []byte
}

func (c *converter) next() ([]byte, error) {
	c.converted = c.converted[:0]
	err := c.convertBlock()
	return c.converted, err
}

func (c *converter) convertBlock() error {
	block, err := c.lines.Next()
	switch {
	case diag.IsEnd(err):
		c.converted = append(c.converted, entryShape.Terminator)
		return err
	case errors.Is(err, layout.ErrRecordTooLong):
		return diag.Errorf("line %d: %w", c.line+1, errTooLong)
	case err != nil:
		return err
	}
	if c.entryLine == 0 { // the lines before the first entry go with that entry
		c.startRecord(&c.layout.first, c.line+int64(c.layout.firstLine))
	}
	escapes := entryShape.NeedsEscapes(block)
	var stamp value.Stamp
	for line := range layout.Lines('\n').ManyRecords(block) {
		c.line++
		if c.line >= c.entryLine && c.layout.find(line, &stamp) {
			if err := c.startEntry(&stamp); err != nil {
				return err
			}
		}
		c.entryBytes += len(line)
		if c.lines.Limit > 0 && c.entryBytes+longestTag >= c.lines.Limit {
			return diag.Errorf("line %d: %w", c.entryLine, errTooLong)
		}
		if escapes {
			c.converted = entryShape.AppendEscaped(c.converted, line)
		} else {
			c.converted = append(c.converted, line...)
		}
	}
	return nil
}

// startEntry checks the time of the current line, and ends the record before it.
func (c *converter) startEntry(stamp *value.Stamp) error {
	if stamp.Traits&^c.seen != 0 {
		if stamp.Traits&value.AmbiguousZone != 0 {
			return diag.Errorf("line %d: its time has an ambiguous zone: the abbreviation stands for different offsets "+
				"in different countries; state the zone with --time-zone", c.line)
		}
		c.seen |= stamp.Traits
		c.zones.note(c.name, stamp.Traits)
	}
	if stamp.Traits&value.Yearless != 0 && c.years.year == 0 {
		return diag.Errorf("line %d: its time has no year, unlike those in the first megabyte", c.line)
	}
	if stamp.Traits&value.Dateless != 0 {
		c.watchMidnight(stamp.Ticks)
	}
	if c.line > c.entryLine {
		c.converted = append(c.converted, entryShape.Terminator)
		c.startRecord(stamp, c.line)
	}
	return nil
}

func (c *converter) startRecord(stamp *value.Stamp, line int64) {
	ticks := stamp.Ticks
	if stamp.Traits&value.Yearless != 0 {
		ticks, _ = c.layout.form.scanner.InYear(stamp, c.years.advance(ticks)) // a February 29 that the year lacks is March 1
	}
	// The key is five bytes of ticks, which the bias makes positive from the year 0 on, and four of nanoseconds.
	const tickBias = 1 << 37
	key := binary.BigEndian.AppendUint64(make([]byte, 0, 9), uint64(ticks+tickBias)<<24|uint64(stamp.Nanoseconds)>>8)
	c.converted = entryShape.AppendText(c.converted, append(key, byte(stamp.Nanoseconds)))
	c.converted = entryShape.AppendNumber(c.converted, line)
	c.entryLine, c.entryBytes = line, 0
}

// watchMidnight warns once if times of day step back by over half a day.
func (c *converter) watchMidnight(ticks int64) {
	if !c.warned && c.line > c.entryLine && c.previousTicks-ticks > value.TicksPerDay/2 {
		c.warned = true
		c.zones.say(diag.About(c.name, diag.Errorf("line %d: warning: the times have no date, so entries after midnight come first", c.line)))
	}
	c.previousTicks = ticks
}

// A zoneWatch gives one warning if some times of a sort name their zone and others do not. It is safe for concurrent use.
type zoneWatch struct {
	warn     func(error)
	isStated bool

	mutex sync.Mutex
	// zoned and zoneless name the first input with such a time.
	zoned, zoneless string
}

func (w *zoneWatch) say(warning error) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.warn(warning)
}

func (w *zoneWatch) note(input string, traits value.Traits) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	first := &w.zoneless
	if traits&value.Zoned != 0 {
		first = &w.zoned
	}
	if w.isStated || *first != "" {
		return
	}
	*first = input
	if w.zoned != "" && w.zoneless != "" {
		w.warn(diag.About(w.zoneless, diag.Errorf("warning: it has times without a zone, which are taken for UTC, "+
			"while %s has times with one; --time-zone states their zone", diag.Name(w.zoned))))
	}
}
