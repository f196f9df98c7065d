package cluster

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"os"

	"gsort/internal/base/diag"
	"gsort/internal/engine/input"
	"gsort/internal/format/csv"
	"gsort/layout"
)

// A position is where a record starts. An Offset of 0 is an input's first record, wherever that lies.
type position struct {
	Input  int
	Offset int64
}

func (p position) compare(other position) int {
	return cmp.Or(cmp.Compare(p.Input, other.Input), cmp.Compare(p.Offset, other.Offset))
}

// divide gives each task of the sort about as many bytes. Inputs that are compressed or converted stay whole.
func (s *submission) divide() error {
	m := &s.manifest
	total := m.size(position{}, position{Input: len(m.Stamps)})
	if m.Shards == 0 {
		m.Shards = int(min(total/defaultShardBytes+1, mostDefaultShards))
	}
	m.Format = s.sort.Plan().Layout
	m.Bounds = []position{{}}
	var before int64 // the size of the inputs so far
	next := int64(1) // of the shards
	goal := func() int64 { return int64(float64(total) / float64(m.Shards) * float64(next)) }
	for i, mark := range m.Stamps {
		start, err := s.sort.Inputs.RecordsStart(i)
		if err != nil {
			return err
		}
		m.RecordsStarts = append(m.RecordsStarts, start)
		for ; next < int64(m.Shards) && goal() < before+mark.Size; next++ {
			bound, err := s.boundNear(i, start, goal()-before)
			if err != nil {
				return err
			}
			m.addBound(bound)
			m.BoundsGuessed = m.BoundsGuessed || !m.Format.SplitsAnywhere() && bound.Offset > 0
		}
		before += mark.Size
	}
	m.addBound(position{Input: len(m.Stamps)})
	return nil
}

func (m *manifest) addBound(bound position) {
	if bound.compare(m.Bounds[len(m.Bounds)-1]) > 0 {
		m.Bounds = append(m.Bounds, bound)
	}
}

// size returns the bytes of the files between two positions.
func (m *manifest) size(from, to position) (size int64) {
	for _, mark := range m.Stamps[from.Input:to.Input] {
		size += mark.Size
	}
	return size + to.Offset - from.Offset
}

// positionOf names the end of an input as the start of the next.
func (m *manifest) positionOf(index int, offset int64) position {
	if offset >= m.Stamps[index].Size {
		return position{Input: index + 1}
	}
	return position{index, offset}
}

// boundNear returns the position of a record near an offset in an input, whose first record is at start.
func (s *submission) boundNear(index int, start, offset int64) (position, error) {
	m, format := &s.manifest, s.sort.Plan().Layout
	switch {
	case start == input.Unknown && offset > m.Stamps[index].Size/2:
		return position{Input: index + 1}, nil
	case start == input.Unknown || offset <= start:
		return position{Input: index}, nil
	case !format.Terminated:
		size := int64(format.Size)
		return m.positionOf(index, start+(offset-start+size-1)/size*size), nil
	}
	path := m.Request.Inputs[index]
	f, err := os.Open(path)
	if err != nil {
		return position{}, diag.File("open failed", path, err)
	}
	defer f.Close()
	offset, err = lineEnd(f, offset-1, format.Terminator)
	if err == nil && !format.SplitsAnywhere() {
		offset, err = likelyRecordStart(f, offset, format, s.sort.Plan().Columns)
	}
	return m.positionOf(index, offset), diag.File("read failed", path, err)
}

// readAt returns up to size bytes.
func readAt(r io.ReaderAt, offset int64, size int) ([]byte, error) {
	data := make([]byte, size)
	n, err := r.ReadAt(data, offset)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return data[:n], err
}

// lineEnd returns the offset after the first terminator from an offset on, or that of the file's end.
func lineEnd(r io.ReaderAt, offset int64, terminator byte) (int64, error) {
	const block = 4 << 10
	for {
		data, err := readAt(r, offset, block)
		if i := bytes.IndexByte(data, terminator); i >= 0 {
			return offset + int64(i) + 1, nil
		}
		offset += int64(len(data))
		if err != nil || len(data) < block {
			return offset, err
		}
	}
}

// likelyRecordStart guesses whether a line of CSV starts within a quoted cell, by which reading gives better rows.
// A wrong guess makes the task before the bound fail, and then the scan corrects it.
func likelyRecordStart(r io.ReaderAt, line int64, format layout.Format, columns int) (int64, error) {
	const window = 64 << 10
	text, err := readAt(r, line, window)
	restOfRecord := format.First(append([]byte{'"'}, text...)) - 1
	if restOfRecord > 0 && oddBytes(text[restOfRecord:], format, columns) < oddBytes(text, format, columns) {
		line += int64(restOfRecord)
	}
	return line, err
}

// oddBytes returns how much of a text is not in rows with so many cells and with quotes only in quoted ones.
func oddBytes(text []byte, format layout.Format, columns int) int {
	odd, dialect := len(text), csv.Dialect(format)
	for record := range format.Records(text) {
		cells, strayQuote := 0, false
		for cell := range dialect.Cells(bytes.TrimRight(record, "\r\n")) {
			cells++
			quoted := dialect.IsQuoted(cell)
			strayQuote = strayQuote || quoted && cell[len(cell)-1] != '"' || !quoted && bytes.IndexByte(cell, '"') >= 0
		}
		if cells == columns && !strayQuote {
			odd -= len(record)
		}
	}
	return odd
}
