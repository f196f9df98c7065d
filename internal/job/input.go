package job

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"gsort/internal/csvfile"
	"gsort/internal/diag"
	"gsort/internal/locale"
	"gsort/internal/npy"
	"gsort/internal/sys"
	"gsort/layout"
)

const unknown = -1

// surveyInputs finds unreadable inputs before any is read, and notes their sizes.
func (j *job) surveyInputs() error {
	for _, name := range j.Inputs {
		if name != "-" {
			if err := sys.Readable(name); err != nil {
				return diag.File("cannot read", name, err)
			}
		}
		size := int64(unknown)
		if info, err := j.stat(name); err == nil && info.Mode().IsRegular() {
			if err := j.refuseUnfinished(name); err != nil {
				return err
			}
			if size = info.Size(); name == "-" {
				size -= offsetOf(j.Stdin)
			}
		}
		if size <= 0 || j.Decompress { // files in /proc claim to be empty
			size = unknown
		}
		j.sizes = append(j.sizes, size)
	}
	return nil
}

func (j *job) stat(name string) (fs.FileInfo, error) {
	if name == "-" {
		return j.Stdin.Stat()
	}
	return os.Stat(name)
}

func offsetOf(f *os.File) int64 {
	offset, _ := f.Seek(0, io.SeekCurrent) // 0 where there is none
	return offset
}

// knownSize returns the sum of the sizes that are known, and whether all are.
func (j *job) knownSize() (total int64, all bool) {
	all = len(j.sizes) > 0
	for _, size := range j.sizes {
		total, all = total+max(size, 0), all && size != unknown
	}
	return total, all
}

// totalSize returns the size of all inputs, or unknown.
func (j *job) totalSize() int64 {
	if total, all := j.knownSize(); all {
		return total
	}
	return unknown
}

// An input is an open file, past its header.
type input struct {
	// Reader gives whole records, and errors that name the file.
	io.Reader
	source *source
	// start is where the records begin in the file, or unknown if they are not its bytes as they lie.
	start   int64
	release func()
}

func (in *input) Close() error {
	if in.release != nil {
		in.release()
	}
	return in.source.Close()
}

// nextInput opens the input with the given index.
func (j *job) nextInput(index int) (*input, error) {
	if first := j.first; index == 0 && first != nil {
		j.first = nil
		return first, nil
	}
	return j.open(j.Inputs[index])
}

func (j *job) open(name string) (*input, error) {
	source, err := j.openSource(name)
	if err != nil {
		return nil, err
	}
	in := &input{Reader: source, source: source, start: source.offset}
	if err := j.unwrap(in); err != nil {
		return nil, errors.Join(named(name, err), in.Close())
	}
	in.Reader = namingReader{in.Reader, name}
	return in, nil
}

// unwrap takes compression, encoding and headers off an input.
func (j *job) unwrap(in *input) (err error) {
	if j.Decompress {
		if in.Reader, in.release, err = decompressed(in.Reader); err != nil {
			return err
		}
		in.start = unknown
	}
	switch {
	case j.Text.CSV:
		return j.unwrapCSV(in)
	case j.NPY:
		if err := j.unwrapNPY(in); err != nil {
			return err
		}
	default:
		in.Reader = j.wholeRecords(in.Reader)
	}
	return j.takeHeader(in)
}

// wholeRecords supplies a missing last terminator, or refuses a partial last record.
func (j *job) wholeRecords(r io.Reader) io.Reader {
	if j.Format.Terminated {
		return layout.Terminate(r, []byte{j.Format.Terminator})
	}
	return &sizeChecker{Reader: r, check: func(size int64) error { return checkRecordSize(size, j.Format.Size) }}
}

func (j *job) unwrapCSV(in *input) error {
	file, err := csvfile.Open(in.Reader, csvfile.Options{Separator: j.Text.Separator, HasSeparator: j.Text.HasSeparator,
		Header: j.Header, Stated: j.HeaderStated, Terminator: j.terminator()})
	if err != nil {
		return err
	}
	if j.csv == nil {
		j.csv, j.head = file, file.Head
		if err := j.describe(); err != nil {
			return err
		}
	}
	if err := file.Follows(j.csv, j.Inputs[0]); err != nil {
		return err
	}
	l, err := locale.Open(locale.Names(j.Text.Locale))
	if err != nil {
		return err
	}
	file.Format, in.start = j.Format, unknown
	in.Reader = &inspected{window: layout.NewWindow(file.Body, j.Format, 256<<10), line: 1 + bytes.Count(file.Head, file.Newline),
		inspect: j.csv.Inspector(csvfile.Rules{Keys: j.Lines.ResolvedKeys(), Decimal: l.Decimal, Thousands: l.Thousands}),
		warn:    func(err error) { j.warnOfNumber.Do(func() { j.warn("%s", about(in.source.name, err)) }) }}
	return nil
}

type inspected struct {
	window  *layout.Window
	inspect diag.Inspector
	warn    func(error)
	line    int
}

func (r *inspected) Read(p []byte) (int, error) {
	if len(r.window.Records()) == 0 {
		err := r.window.Fill()
		data := r.window.Records()
		located := func(f diag.Finding) error {
			return diag.Errorf("line %d: %w", r.line+bytes.Count(data[:f.At], []byte{'\n'}), f.Err)
		}
		warning, fault := r.inspect(data)
		if warning.Err != nil {
			r.warn(located(warning))
		}
		switch {
		case fault.Err != nil:
			return 0, located(fault)
		case errors.Is(err, layout.ErrPartialRecord):
			return 0, located(diag.Finding{At: len(data), Err: errors.New("a quote is not closed")})
		case err != nil || len(data) == 0:
			return 0, cmp.Or(err, io.EOF)
		}
		r.line += bytes.Count(data, []byte{'\n'})
	}
	n := copy(p, r.window.Records())
	r.window.Discard(n)
	return n, nil
}

func (j *job) unwrapNPY(in *input) error {
	h, err := npy.Read(in.Reader)
	switch {
	case err != nil:
		return err
	case j.npy == nil:
		j.npy = h
		if err := j.describe(); err != nil {
			return err
		}
	case !h.SameType(j.npy):
		return diag.Errorf("its dtype differs from that of %s", diag.Name(j.Inputs[0]))
	}
	check := func(size int64) error {
		if want := h.Count * int64(h.RecordSize); size != want {
			return fmt.Errorf("its header promises %d bytes of data, but it has %d", want, size)
		}
		return nil
	}
	in.Reader = &sizeChecker{Reader: in.Reader, check: check}
	if in.start == unknown {
		return nil
	}
	in.start += int64(len(h.Raw))
	return check(in.source.info.Size() - in.start)
}

// takeHeader takes the header records off an input. The first that there are go on top of the output.
func (j *job) takeHeader(in *input) error {
	var read []byte
	size := 0
	for left := j.Header; left > 0; {
		if n := j.Format.First(read[size:]); n > 0 {
			size, left = size+n, left-1
			continue
		}
		if len(read) > 1<<20 && len(read) > j.longestRecord() {
			return errors.New("the header is longer than memory allows")
		}
		more, err := io.ReadAll(io.LimitReader(in.Reader, int64(max(len(read), 4096))))
		if read = append(read, more...); err != nil {
			return err
		} else if len(more) == 0 {
			break
		}
	}
	if len(j.head) == 0 {
		j.head = read[:size]
	}
	if size < len(read) {
		in.Reader = io.MultiReader(bytes.NewReader(read[size:]), in.Reader)
	}
	if in.start != unknown {
		in.start += int64(size)
	}
	return nil
}

// named puts a file's name before an error, unless that is worded already.
func named(name string, err error) error {
	if err == nil || errors.Is(err, io.EOF) || errors.As(err, new(*diag.Error)) {
		return err
	}
	return about(name, err)
}

type namingReader struct {
	io.Reader
	name string
}

func (r namingReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	return n, named(r.name, err)
}

// A sizeChecker checks the size of a stream at its end.
type sizeChecker struct {
	io.Reader
	size  int64
	check func(size int64) error
}

func (r *sizeChecker) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	if r.size += int64(n); errors.Is(err, io.EOF) {
		if err := r.check(r.size); err != nil {
			return n, err
		}
	}
	return n, err
}
