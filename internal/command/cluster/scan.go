package cluster

import (
	"bytes"
	"io"
	"os"

	"gsort/internal/base/diag"
	"gsort/layout"
)

// Each bound in a CSV file is the start of a line, which is either a record's start or within a quoted cell. When a guess turns
// out wrong, the tasks of the scan follow the quotes through their ranges under both assumptions, all at the same time.
// The submitter then chains their answers from the start of each input, and so proves or moves all bounds in one round.

// A scanResult is what the quotes of a task's range show.
type scanResult struct {
	// RecordEnd is where the first record ends if the range starts within a cell, or 0 if it does not end within the range.
	RecordEnd int64
	// These report whether the range ends within a cell, if it starts at a record and if it starts within a cell.
	InCellFromRecord, InCellFromCell bool
}

// A quoteTracker follows the quotes of a text that comes as whole lines.
type quoteTracker struct {
	format layout.Format
	inCell bool
}

// feed takes the lines that follow the first byte of block, which must be a quote. That byte stands for the
// opening of the cell that the lines may start in. feed returns the end of the first record, from the start of the lines, or 0.
func (q *quoteTracker) feed(block []byte) (firstEnd int) {
	text := block[1:]
	if q.inCell {
		text = block
	}
	firstEnd = max(q.format.First(text)-(len(text)-len(block[1:])), 0)
	q.inCell = q.format.Whole(text) < len(text)
	return firstEnd
}

// scanLines scans the lines of r, whose first byte lies at an offset in its file.
func scanLines(r io.Reader, offset int64, format layout.Format) (found scanResult, err error) {
	const blockSize = 1 << 20
	fromRecord, fromCell := quoteTracker{format, false}, quoteTracker{format, true}
	block := bytes.NewBufferString(`"`)
	for read := int64(blockSize); read > 0; {
		if read, err = block.ReadFrom(io.LimitReader(r, blockSize)); err != nil {
			return found, err
		}
		end := bytes.LastIndexByte(block.Bytes(), format.Terminator) + 1
		if end <= 1 {
			continue
		}
		lines := block.Bytes()[:end]
		fromRecord.feed(lines)
		if firstEnd := fromCell.feed(lines); firstEnd > 0 && found.RecordEnd == 0 {
			found.RecordEnd = offset + int64(firstEnd)
		}
		offset += int64(end - 1)
		block.Truncate(1 + copy(block.Bytes()[1:], block.Bytes()[end:]))
	}
	found.InCellFromRecord = fromRecord.inCell
	found.InCellFromCell = fromCell.inCell
	return found, nil
}

func (m *manifest) scanInput(index int, from, to int64) (scanResult, error) {
	path := m.Request.Inputs[index]
	f, err := os.Open(path)
	if err != nil {
		return scanResult{}, diag.File("open failed", path, err)
	}
	defer f.Close()
	found, err := scanLines(io.NewSectionReader(f, from, to-from), from, m.Format)
	return found, diag.File("read failed", path, err)
}

func (t *task) scan(*os.File) (err error) {
	m := t.paths.manifest
	from, to := m.Bounds[t.number], m.Bounds[t.number+1]
	found := &t.result.Scan
	if from.Input == to.Input && from.Offset > 0 {
		*found, err = m.scanInput(from.Input, from.Offset, to.Offset)
		return err
	}
	if from.Offset > 0 {
		if *found, err = m.scanInput(from.Input, from.Offset, m.Stamps[from.Input].Size); err != nil {
			return err
		}
	}
	if to.Offset > 0 { // the last input is read from its first record, however the range has started
		last, err := m.scanInput(to.Input, m.RecordsStarts[to.Input], to.Offset)
		found.InCellFromRecord = last.InCellFromRecord
		found.InCellFromCell = last.InCellFromRecord
		return err
	}
	return nil
}

// proveBounds moves each bound that lies within a cell to the end of its record.
func (s *submission) proveBounds() error {
	m := &s.manifest
	scans, err := s.runStage(scanStage, len(m.Bounds)-1, func(int) int64 { return 0 })
	if err != nil {
		return err
	}
	inCell := make([]bool, len(m.Bounds))
	for task, r := range scans {
		endsInCell := r.Scan.InCellFromRecord
		if inCell[task] {
			endsInCell = r.Scan.InCellFromCell
		}
		inCell[task+1] = endsInCell && m.Bounds[task+1].Offset > 0
	}
	for task := len(scans) - 1; task > 0; task-- {
		input, next := m.Bounds[task].Input, m.Bounds[task+1]
		switch end := scans[task].Scan.RecordEnd; {
		case !inCell[task]:
		case end > 0:
			m.Bounds[task] = m.positionOf(input, end)
		case next.Input == input: // the record covers the task's whole range
			m.Bounds[task] = next
		default:
			m.Bounds[task] = position{Input: input + 1}
		}
	}
	m.BoundsGuessed = false
	return s.dir.writeManifest(m)
}
