package archive

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"sync"

	"gsort/internal/base/diag"
	"gsort/internal/base/sys"
)

// Go's decoders of xz and bzip2 are several times slower than the usual programs, and use one core. So an
// installed program decodes a large file instead. It also undoes the filters of xz, which Go's decoder lacks.

// worthProgram is the compressed size from which starting a process pays.
const worthProgram = 256 << 10

// programFor returns the command line that decodes a format on so many threads, or nil if no such program is installed.
func programFor(format string, threads int) []string {
	candidates := map[string][][]string{
		"xz":    {{"xz", "-dc", "-T", strconv.Itoa(threads)}},
		"bzip2": {{"lbzip2", "-dc", "-n", strconv.Itoa(threads)}, {"bzip2", "-dc"}},
	}
	for _, command := range candidates[format] {
		if _, err := exec.LookPath(command[0]); err == nil {
			return command
		}
	}
	return nil
}

// A program is a running decompressor. It reads as the content, and fails at the end if the program has.
type program struct {
	name     string
	cmd      *exec.Cmd
	content  *os.File
	messages bytes.Buffer
	source   *feed
	wait     func() error
}

// A feed is the compressed stream, as a goroutine of package exec copies it to the program.
type feed struct {
	io.Reader
	err   error
	ended bool
}

func (f *feed) Read(p []byte) (int, error) {
	n, err := f.Reader.Read(p)
	f.ended = diag.IsEnd(err)
	if !f.ended {
		f.err = err
	}
	return n, err
}

// startProgram returns nil, with nothing read, if the program cannot be started. The source must never block for long.
func startProgram(command []string, source io.Reader) *program {
	const descriptors = 12 // four pipes, one of them exec's own, and the runtime's poller, which must not fail
	if sys.FreeDescriptors(descriptors) < descriptors {
		return nil
	}
	p := &program{name: command[0], cmd: exec.Command(command[0], command[1:]...), source: &feed{Reader: source}}
	content, sink, err := os.Pipe()
	if err != nil {
		return nil
	}
	defer sink.Close()
	sys.WidenPipe(content)
	p.content = content
	p.cmd.Stdin = sys.ChildInput{Reader: p.source}
	p.cmd.Stdout = sink
	p.cmd.Stderr = &p.messages
	p.cmd.Env = append(os.Environ(), "XZ_OPT=", "XZ_DEFAULTS=", "LBZIP2=", "BZIP2=", "BZIP=") // options there could change what is written
	if p.cmd.Start() != nil {
		_ = content.Close() // nothing was written
		return nil
	}
	p.wait = sync.OnceValue(p.cmd.Wait)
	return p
}

func (p *program) Read(b []byte) (int, error) {
	n, err := p.content.Read(b)
	if !diag.IsEnd(err) {
		return n, err
	}
	err = p.wait()
	switch {
	case p.source.err != nil:
		return n, p.source.err
	case err != nil:
		return n, programError{fmt.Errorf("%s could not decompress it: %s", p.name, cmp.Or(strings.Join(strings.Fields(p.messages.String()), " "), err.Error()))}
	case !p.source.ended:
		return n, programError{fmt.Errorf("%s has ended without reading all of it", p.name)}
	}
	return n, io.EOF
}

// A programError has been worded already.
type programError struct{ error }

// stop ends the program, and returns once nothing reads the source any more.
func (p *program) stop() {
	_ = p.cmd.Process.Kill() // it may have ended
	_ = p.content.Close()
	_ = p.wait()
}
