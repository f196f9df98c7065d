package spill

import (
	"errors"
	"io"
	"os"
	"os/exec"
	"sync"
	"syscall"

	"gsort/internal/base/diag"
	"gsort/internal/base/sys"
)

// A filter is one end of a running compress program.
type filter struct {
	io.Reader
	io.Writer
	close func() error
}

func (f filter) Close() error { return f.close() }

func command(program string, args ...string) *exec.Cmd {
	cmd := exec.Command(program, args...)
	cmd.Stderr = os.Stderr
	if errors.Is(cmd.Err, exec.ErrDot) {
		cmd.Err = nil // like execvp, honour a "." in PATH
	}
	return cmd
}

// start starts a command, and returns what closes our end of it and waits.
func start(cmd *exec.Cmd, end io.Closer, err error) (func() error, error) {
	if err == nil {
		err = cmd.Start()
	}
	if errors.Is(err, exec.ErrNotFound) {
		err = syscall.ENOENT
	}
	name := diag.QuotedName(cmd.Args[0])
	return sync.OnceValue(func() error {
		_ = end.Close() // the exit status tells more
		err := cmd.Wait()
		if exit := new(exec.ExitError); errors.As(err, &exit) {
			return diag.Errorf("%s [-d] terminated abnormally", name)
		}
		return err
	}), diag.Wrap(diag.Textf("could not run compress program %s", name), err)
}

func startCompressor(program string, to io.Writer) (io.WriteCloser, error) {
	cmd := command(program)
	const needed = 10 // three pipes, one of them exec's own, and the runtime's poller, which must not fail
	if sys.FreeDescriptors(needed) < needed {
		_, err := start(cmd, nil, syscall.EMFILE)
		return nil, err
	}
	sink := &firstError{Writer: to}
	cmd.Stdout = sink
	stdin, err := cmd.StdinPipe()
	finish, err := start(cmd, stdin, err)
	return filter{Writer: brokenPipeIsFailure{sys.ChildPipe{Pipe: stdin}, program}, close: func() error {
		if err := finish(); sink.err == nil {
			return err
		}
		return sink.err // a full disk also kills the program, but is the cause
	}}, err
}

func startDecompressor(program string, from io.Reader) (io.ReadCloser, error) {
	cmd := command(program, "-d")
	cmd.Stdin = sys.ChildInput{Reader: from}
	stdout, err := cmd.StdoutPipe()
	finish, err := start(cmd, stdout, err)
	return filter{Reader: stdout, close: finish}, err
}

type firstError struct {
	io.Writer
	err error
}

func (w *firstError) Write(b []byte) (n int, _ error) {
	if w.err == nil {
		n, w.err = w.Writer.Write(b)
	}
	return n, w.err
}

// brokenPipeIsFailure keeps a program that stops reading from looking like a closed output.
type brokenPipeIsFailure struct {
	io.Writer
	program string
}

func (w brokenPipeIsFailure) Write(b []byte) (int, error) {
	n, err := w.Writer.Write(b)
	if err != nil {
		err = diag.Errorf("write failed: %s: %s", diag.Name(w.program), diag.Cause(err))
	}
	return n, err
}
