package cluster

import (
	"encoding/binary"
	"errors"
	"io"
	"os"

	"gsort/internal/base/diag"
	"gsort/internal/base/lossless"
	"gsort/internal/base/sys"
	"gsort/internal/format/textfile"
	"gsort/layout"
	"gsort/report"
)

// The file of a task's result, and that of the merge's plan, end with a trailer: JSON, and then its length. For a
// sort, the runs come before the trailer, each followed by its index. Numbers are of numberSize bytes, little-endian.
const numberSize = 8

// A result is what a task reports.
type result struct {
	Stats     report.Stats
	PeakBytes int64

	// These are a sort's. Lines is as input.Part gives it, for its last input.
	Runs      []run               `json:",omitempty"`
	Lines     int                 `json:",omitempty"`
	Encodings []textfile.Evidence `json:",omitempty"`
	Gaps      []int64             `json:",omitempty"`
	Warning   *finding            `json:",omitempty"`

	// These are a merge's: what it has read, and the size of its part.
	MergedBytes, PartBytes int64 `json:",omitempty"`

	Scan scanResult `json:",omitzero"`
}

// A run lies in the result of a task, at an Offset. Its index, of IndexSize bytes, follows it.
type run struct {
	Task                    int
	Offset, Size, IndexSize int64
}

// A trailer is the JSON at the end of a file.
type trailer interface{ result | mergePlan }

func appendNumber(data []byte, n int64) []byte {
	return binary.LittleEndian.AppendUint64(data, uint64(n))
}

// numberAt returns number i of the numbers that data starts with.
func numberAt(data []byte, i int) int64 {
	return int64(binary.LittleEndian.Uint64(data[i*numberSize:]))
}

func appendTrailer[T trailer](f *os.File, content *T) error {
	text, err := lossless.Marshal(content)
	if err == nil {
		_, err = f.Write(appendNumber(text, int64(len(text))))
	}
	return err
}

var errDamaged = errors.New("it is damaged; remove it to have it made again")

func readTrailer[T trailer](f *os.File, into *T) error {
	end, err := f.Seek(-numberSize, io.SeekEnd)
	if err != nil {
		return diag.About(f.Name(), errDamaged)
	}
	length, err := readExactly(f, end, numberSize)
	if err != nil {
		return err
	}
	size := numberAt(length, 0)
	if size < 0 || size > end {
		return diag.About(f.Name(), errDamaged)
	}
	text, err := readExactly(f, end-size, size)
	if err != nil {
		return err
	}
	if *into, err = lossless.Unmarshal[T](text); err != nil {
		return diag.About(f.Name(), errDamaged)
	}
	return nil
}

type namedReader interface {
	io.ReaderAt
	Name() string
}

// readExactly reads bytes that a whole file of the job must have.
func readExactly(f namedReader, offset, size int64) ([]byte, error) {
	data, err := readAt(f, offset, int(size))
	if err == nil && int64(len(data)) < size {
		return nil, diag.About(f.Name(), errDamaged)
	}
	return data, diag.File("read failed", f.Name(), err)
}

func readResult(path string) (r result, err error) {
	f, err := openPublished(path, os.O_RDONLY)
	if err != nil {
		return r, err
	}
	defer f.Close()
	err = readTrailer(f, &r)
	return r, err
}

// A runWriter takes whole records, and indexes them.
type runWriter struct {
	file    *os.File
	runs    []run
	current run
	index   indexer
}

func newRunWriter(f *os.File, format layout.Format, task, shards int) *runWriter {
	return &runWriter{file: f, current: run{Task: task}, index: newIndexer(format, shards)}
}

func (w *runWriter) Write(data []byte) (int, error) {
	w.index.add(data, w.current.Size)
	n, err := w.file.Write(data)
	sys.StartWriteback(w.file, w.current.Offset+w.current.Size, int64(n))
	w.current.Size += int64(n)
	return n, err
}

func (w *runWriter) endRun() error {
	index := w.index.finish()
	w.current.IndexSize = int64(len(index))
	if w.current.Size > 0 {
		w.runs = append(w.runs, w.current)
	}
	_, err := w.file.Write(index)
	w.current = run{Task: w.current.Task, Offset: w.current.Offset + w.current.Size + w.current.IndexSize}
	return err
}
