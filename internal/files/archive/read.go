package archive

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"
	"github.com/ulikunitz/xz"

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

// ErrNoRoom reports that a stream's window does not fit.
var ErrNoRoom = errors.New("more memory than is available")

// A Room is the memory that the windows of all open streams share.
type Room struct {
	// Available returns the memory of the whole process.
	Available func() int64
	// Planned, once it is positive, is what the sort's budget has left for the windows.
	Planned int64
	taken   atomic.Int64
	// ProgramThreads, if set, returns how many threads an installed decompressor may use. programs counts those that run.
	ProgramThreads func() int
	programs       atomic.Int64
}

// Most returns the memory that the windows may take.
func (r *Room) Most() int64 {
	if r.Planned > 0 {
		return max(r.Planned, r.Available()/unplannedShare)
	}
	return r.Available() / plannedShare
}

const (
	// smallWindow is a window that is not worth a look at the machine's memory.
	smallWindow = 8 << 20
	// The windows may take a half of the memory. Those that show only after the sort
	// has planned its budget may take an eighth, which any budget leaves.
	plannedShare, unplannedShare = 2, 8
)

// take reserves a window, and returns what gives it back.
func (r *Room) take(window int64) (release func(), err error) {
	release = func() {
		r.taken.Add(-window)
		if window > smallWindow {
			runtime.GC() // or the next stream's window would lie beside this one
		}
	}
	taken := r.taken.Add(window)
	if taken > smallWindow && taken > r.Most() {
		r.taken.Add(-window)
		return nil, fmt.Errorf("it needs a window of %d MB, which is %w; compress it with a smaller one, or pipe it in", window>>20, ErrNoRoom)
	}
	return release, nil
}

// Window returns the memory that decompressing a stream with the given start takes, beyond a little.
func Window(start []byte) int64 {
	switch Format(start) {
	case "zstd":
		var h zstd.Header
		if h.Decode(start) != nil {
			return 0
		}
		if h.SingleSegment {
			h.WindowSize = h.FrameContentSize
		}
		return int64(min(h.WindowSize, 1<<62))
	case "xz":
		return xzDictionary(start)
	}
	return 0
}

const (
	xzStreamHeader = 12
	// filterCountMask selects, in the flags of a block, how many filters come before LZMA2.
	filterCountMask = 3
)

// hasXZFilter tells whether the first block of an xz stream needs more than LZMA2.
func hasXZFilter(start []byte) bool {
	return len(start) > xzStreamHeader+1 && start[xzStreamHeader+1]&filterCountMask != 0
}

// xzDictionary reads the size of the dictionary from the header of the first block.
func xzDictionary(start []byte) int64 {
	const lzma2, largestCode = 0x21, 40
	if len(start) < xzStreamHeader+2 {
		return 0
	}
	flags, rest := start[xzStreamHeader+1], start[xzStreamHeader+2:]
	for sizes := flags>>7 + flags>>6&1; sizes > 0 && len(rest) > 0; rest = rest[1:] {
		if rest[0] < 0x80 { // the last byte of a number
			sizes--
		}
	}
	for filters := flags & filterCountMask; filters > 0 && len(rest) >= 2; filters-- { // each has an id, a length and properties
		rest = rest[min(2+int(rest[1]), len(rest)):]
	}
	if len(rest) < 3 || rest[0] != lzma2 || rest[2] > largestCode {
		return 0
	}
	return int64(2|rest[2]&1) << (rest[2]/2 + 11)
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

// Decompress returns the content of a compressed stream, or a plain one as it is, and the window that it
// has taken of the room. It refuses any other known format, also within a compressed stream.
// fileSize is that of the stream if it is a regular file, and otherwise negative.
func Decompress(source io.Reader, fileSize int64, room *Room) (content io.ReadCloser, window int64, err error) {
	start, buffered, err := Sniff(source)
	format := Format(start)
	switch {
	case err != nil || format == "":
		return io.NopCloser(buffered), 0, err
	case !Readable(format):
		return nil, 0, Refusal(format)
	}
	window = Window(start)
	d := &decoder{format: format}
	if d.release, err = room.take(window); err != nil {
		return nil, 0, err
	}
	if fileSize >= worthProgram || fileSize >= 0 && format == "xz" && hasXZFilter(start) {
		d.openProgram(buffered, room)
	}
	if d.content == nil {
		err = d.open(buffered, max(window, min(room.Available()/unplannedShare, largestWindow)))
	}
	if err != nil {
		return nil, 0, errors.Join(d.explain(err), d.Close())
	}
	start, buffered, err = Sniff(d)
	if inner := Format(start); err == nil && inner != "" {
		err = fmt.Errorf("within its %s stream it is in the %s format, which gsort cannot sort; unpack it first", format, inner)
	}
	if err != nil {
		return nil, 0, errors.Join(err, d.Close())
	}
	return struct {
		io.Reader
		io.Closer
	}{buffered, d}, window, nil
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
		d.content, err = xz.NewReader(bufio.NewReader(&xzInput{source: source}))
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
	case err == nil || diag.IsEnd(err) || errors.As(err, new(*diag.Error)) || errors.As(err, new(programError)):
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

// skipZeros passes the padding that tapes and block devices leave. It gives io.EOF if that is all.
func skipZeros(source *bufio.Reader) error {
	for {
		b, err := source.ReadByte()
		if err != nil {
			return err
		}
		if b != 0 {
			return source.UnreadByte()
		}
	}
}

// gzipMembers reads one member after another, with zeros allowed after each.
type gzipMembers struct {
	source *bufio.Reader
	member gzip.Reader
}

func (g *gzipMembers) next() error {
	if err := skipZeros(g.source); err != nil {
		return err
	}
	err := g.member.Reset(g.source)
	g.member.Multistream(false)
	if diag.IsEnd(err) {
		return io.ErrUnexpectedEOF
	}
	return err
}

func (g *gzipMembers) Read(p []byte) (int, error) {
	n, err := g.member.Read(p)
	if diag.IsEnd(err) {
		err = g.next()
	}
	return n, err
}

// xzFooter is the length of the footer that ends each xz stream.
const xzFooter = 12

// An xzInput gives io.EOF only after a footer. The library would take a file that is cut between two blocks for whole.
type xzInput struct {
	source io.Reader
	// recent are the last bytes read, and footer the last ones before any padding.
	recent, footer []byte
}

func (x *xzInput) Read(p []byte) (int, error) {
	n, err := x.source.Read(p)
	if content := bytes.TrimRight(p[:n], "\x00"); len(content) > 0 {
		x.footer = lastBytes(x.recent, content)
	}
	x.recent = lastBytes(x.recent, p[:n])
	if diag.IsEnd(err) && !isXZFooter(x.footer) {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}

func lastBytes(before, after []byte) []byte {
	both := slices.Concat(before, after[max(len(after)-xzFooter, 0):])
	return both[max(len(both)-xzFooter, 0):]
}

// isXZFooter looks for a checksum, the six bytes that it covers, and "YZ".
func isXZFooter(b []byte) bool {
	return has(b, xzFooter-2, "YZ") && binary.LittleEndian.Uint32(b) == crc32.ChecksumIEEE(b[4:10])
}
