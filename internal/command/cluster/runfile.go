package cluster

import (
	"cmp"
	"encoding/binary"
	"encoding/json"
	"errors"
	"io"
	"os"
	"sort"

	"gsort/internal/base/diag"
	"gsort/internal/base/sys"
	"gsort/internal/files/input"
	"gsort/layout"
	"gsort/report"
)

// The file of a task's result ends with the JSON of a result and its length. For a sort, the runs
// come before that, each followed by its index. Numbers are of numberSize bytes, little-endian.
const numberSize = 8

// A result is what a task reports.
type result struct {
	Stats     report.Stats
	PeakBytes int64

	// These are a sort's. Lines is as input.Part gives it, for its last input.
	Runs      []run            `json:",omitempty"`
	Lines     int              `json:",omitempty"`
	Encodings []input.Encoding `json:",omitempty"`
	Warning   *finding         `json:",omitempty"`

	// These are a merge's: what it has read, and the size of its part.
	MergedBytes, PartBytes int64 `json:",omitempty"`
}

// A run lies in the result of a task. Entry i of its index is the offset of the record that has its byte i × IndexStep.
type run struct {
	Task         int
	Offset, Size int64
}

func appendResult(f *os.File, r result) error {
	text, err := json.Marshal(r)
	if err == nil {
		_, err = f.Write(binary.LittleEndian.AppendUint64(text, uint64(len(text))))
	}
	return err
}

var errDamaged = errors.New("it is damaged; remove it to have its task run again")

func readResult(path string) (r result, err error) {
	f, err := os.Open(path)
	if err != nil {
		return r, diag.File("open failed", path, err)
	}
	defer f.Close()
	end, err := f.Seek(-numberSize, io.SeekEnd)
	if err != nil {
		return r, diag.About(path, errDamaged)
	}
	size, err := readNumber(f, end)
	if err != nil || size < 0 || size > end || json.NewDecoder(io.NewSectionReader(f, end-size, size)).Decode(&r) != nil {
		return r, diag.About(path, errDamaged)
	}
	return r, nil
}

func readNumber(r io.ReaderAt, offset int64) (int64, error) {
	var number [numberSize]byte
	_, err := r.ReadAt(number[:], offset)
	return int64(binary.LittleEndian.Uint64(number[:])), err
}

// A runWriter takes whole records, and indexes them.
type runWriter struct {
	file   *os.File
	format layout.Format
	step   int64

	runs    []run
	current run
	index   []byte
}

func (w *runWriter) Write(data []byte) (int, error) {
	record := 0
	for {
		next := int64(len(w.index)/numberSize)*w.step - w.current.Size
		if next >= int64(len(data)) {
			break
		}
		record += w.format.Whole(data[record:next])
		w.index = binary.LittleEndian.AppendUint64(w.index, uint64(w.current.Size+int64(record)))
	}
	n, err := w.file.Write(data)
	sys.StartWriteback(w.file, w.current.Offset+w.current.Size, int64(n))
	w.current.Size += int64(n)
	return n, err
}

func (w *runWriter) endRun() error {
	if w.current.Size > 0 {
		w.runs = append(w.runs, w.current)
	}
	_, err := w.file.Write(w.index)
	w.current = run{Task: w.current.Task, Offset: w.current.Offset + w.current.Size + int64(len(w.index))}
	w.index = w.index[:0]
	return err
}

// An openRun can be searched.
type openRun struct {
	run
	file   *os.File
	format layout.Format
	step   int64
}

// openRuns opens each file once. The caller closes the files.
func openRuns(p paths, runs []run, format layout.Format) (opened []openRun, closeAll func(), err error) {
	files := map[int]*os.File{}
	closeAll = func() {
		for _, f := range files {
			_ = f.Close() // it was only read
		}
	}
	for _, r := range runs {
		if path := p.result(sortStage, r.Task); files[r.Task] == nil {
			if files[r.Task], err = os.Open(path); err != nil {
				closeAll()
				return nil, nil, diag.File("open failed", path, err)
			}
		}
		opened = append(opened, openRun{r, files[r.Task], format, p.manifest.IndexStep})
	}
	return opened, closeAll, nil
}

func (r openRun) section(from, to int64) *io.SectionReader {
	return io.NewSectionReader(r.file, r.Offset+from, to-from)
}

func (r openRun) entries() int { return int((r.Size + r.step - 1) / r.step) }

// entry returns the offset in an entry of the index, or beyond the last the run's size.
func (r openRun) entry(i int) (int64, error) {
	if i >= r.entries() {
		return r.Size, nil
	}
	offset, err := readNumber(r.file, r.Offset+r.Size+int64(i)*numberSize)
	if err == nil && (offset < 0 || offset >= r.Size) {
		err = errDamaged
	}
	return offset, diag.File("read failed", r.file.Name(), err)
}

// recordAt returns a record without its terminator.
func (r openRun) recordAt(offset int64) ([]byte, error) {
	const usualRecord = 256
	window := layout.NewWindow(r.section(offset, r.Size), r.format, usualRecord)
	err := window.Fill()
	size := r.format.First(window.Records())
	if size == 0 {
		return nil, diag.File("read failed", r.file.Name(), cmp.Or(err, errDamaged))
	}
	return r.format.Trim(window.Records()[:size]), nil
}

// cut returns the offset of the first record that is not before some point in the order.
func (r openRun) cut(isBefore func(record []byte) bool) (int64, error) {
	var err error
	after := sort.Search(r.entries(), func(i int) bool {
		offset, entryErr := r.entry(i)
		record, recordErr := r.recordAt(offset)
		err = cmp.Or(err, entryErr, recordErr)
		return err != nil || !isBefore(record)
	})
	if err != nil || after == 0 {
		return 0, err
	}
	from, fromErr := r.entry(after - 1)
	to, toErr := r.entry(after)
	data, err := readAt(r.section(0, r.Size), from, int(max(to-from, 0)))
	for record := range r.format.Records(data) {
		if !isBefore(r.format.Trim(record)) {
			break
		}
		from += int64(len(record))
	}
	return from, cmp.Or(fromErr, toErr, diag.File("read failed", r.file.Name(), err))
}
