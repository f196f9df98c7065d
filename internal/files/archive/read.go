package archive

import (
	"bufio"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"
	"github.com/ulikunitz/xz"
	"github.com/ulikunitz/xz/lzma"

	"gsort/internal/base/diag"
)

// Readable tells whether Decompress reads a format.
func Readable(format string) bool {
	switch format {
	case "gzip", "zstd", "xz", "bzip2", "lz4":
		return true
	}
	return false
}

// Refusal says that a file in a format cannot be sorted as it is, and what to do.
func Refusal(format string) error {
	switch {
	case Readable(format):
		return fmt.Errorf("it is compressed with %s; read it with --decompress", format)
	case format == "zip":
		return errors.New("it is a zip archive (such as .npz or .xlsx), which gsort cannot sort; unpack it first")
	}
	return fmt.Errorf("it is in the %s format, which gsort cannot sort; unpack it first", format)
}

// Sniff returns the start of a stream, and a reader of all of it.
func Sniff(source io.Reader) ([]byte, *bufio.Reader, error) {
	buffered := bufio.NewReaderSize(source, 64<<10)
	start, err := buffered.Peek(SniffBytes)
	if diag.IsEnd(err) {
		err = nil
	}
	return start, buffered, err
}

// Decompress returns the content of a compressed stream, or a plain one as it is. It refuses any other known format,
// also within a compressed stream. fileSize is that of the stream if it is a regular file, and otherwise negative.
func Decompress(source io.Reader, fileSize int64, room *Room) (io.ReadCloser, error) {
	start, buffered, err := Sniff(source)
	format := Format(start)
	switch {
	case err != nil || format == "":
		return io.NopCloser(buffered), err
	case !Readable(format):
		return nil, Refusal(format)
	}
	window := Window(start)
	d := &decoder{format: format}
	if d.release, err = room.take(window); err != nil {
		return nil, err
	}
	if fileSize >= worthProgram || fileSize >= 0 && format == "xz" && hasXZFilter(start) {
		d.openProgram(buffered, room)
	}
	if d.content == nil {
		err = d.open(buffered, max(window, min(room.Available()/unplannedShare, largestWindow)))
	}
	if err != nil {
		return nil, errors.Join(d.explain(err), d.Close())
	}
	start, buffered, err = Sniff(d)
	if inner := Format(start); err == nil && inner != "" {
		err = fmt.Errorf("within its %s stream it is in the %s format, which gsort cannot sort; unpack it first", format, inner)
	}
	if err != nil {
		return nil, errors.Join(err, d.Close())
	}
	return struct {
		io.Reader
		io.Closer
	}{buffered, d}, nil
}

// largestWindow is that of zstd --long=31.
const largestWindow = 1 << 31

// A decoder words the errors of a format's reader.
type decoder struct {
	content io.Reader
	format  string
	release func()
	ended   bool // not every reader may be called again after its end
}

// mostPrograms bounds the processes of a merge with many inputs. The other inputs get Go's decoders.
const mostPrograms = 8

// openProgram leaves the content nil if no program can decode the stream.
func (d *decoder) openProgram(source io.Reader, room *Room) {
	if room.ProgramThreads == nil || room.programs.Load() >= mostPrograms {
		return
	}
	command := programFor(d.format, room.ProgramThreads())
	if command == nil {
		return
	}
	if d.format == "bzip2" {
		source = &bzip2Input{source: source}
	}
	p := startProgram(command, source)
	if p == nil {
		return
	}
	room.programs.Add(1)
	d.content = p
	releaseWindow := d.release
	d.release = func() {
		p.stop()
		room.programs.Add(-1)
		releaseWindow()
	}
}

func (d *decoder) open(source *bufio.Reader, mostWindow int64) (err error) {
	switch d.format {
	case "zstd":
		// The sort's other threads overlap with the one that reads.
		d.content, err = zstd.NewReader(source, zstd.WithDecoderConcurrency(1), zstd.WithDecoderLowmem(true),
			zstd.WithDecoderMaxWindow(uint64(min(max(mostWindow, smallWindow), largestWindow))))
	case "gzip":
		members := &gzipMembers{source: source}
		d.content = members
		err = members.next()
	case "xz":
		d.content, err = xz.ReaderConfig{DictCap: lzma.MinDictCap}.NewReader(bufio.NewReader(&xzInput{source: source}))
	case "bzip2":
		d.content = bzip2.NewReader(source)
	case "lz4":
		d.content = lz4.NewReader(source)
	}
	return err
}

func (d *decoder) Read(p []byte) (int, error) {
	if d.ended {
		return 0, io.EOF
	}
	n, err := d.content.Read(p)
	d.ended = diag.IsEnd(err)
	return n, d.explain(err)
}

func (d *decoder) Close() error {
	if z, ok := d.content.(*zstd.Decoder); ok && z != nil {
		z.Close()
	}
	d.content = nil
	d.release()
	return nil
}

func (d *decoder) explain(err error) error {
	switch {
	case err == nil || diag.IsEnd(err) || errors.As(err, new(*diag.Error)) || errors.As(err, new(programError)) || errors.Is(err, errNoEndMarker):
		return err
	case errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("the %s stream is cut short", d.format)
	case errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded):
		return errors.New("a frame of the zstd stream needs a window of more memory than is available; pipe it in")
	}
	if d.format == "xz" && strings.Contains(err.Error(), "filter") { // the library has no such error value
		return errors.New("the xz stream uses a filter, such as --x86 or --delta, that gsort itself cannot undo; pipe it in through xz -dc")
	}
	return fmt.Errorf("the %s stream is corrupt: %s", d.format, err.Error())
}
