package sys

import "io"

// A ChildPipe is the pipe to the standard input of another program. If that program has stopped reading, a write
// fails but raises no SIGPIPE. The command dies of that signal, which must mean that its own output has been closed.
type ChildPipe struct{ Pipe io.Writer }

func (c ChildPipe) Write(b []byte) (n int, err error) {
	withoutSIGPIPE(func() { n, err = c.Pipe.Write(b) })
	return n, err
}

// A ChildInput is the Stdin of an exec.Cmd, which package exec then copies through a [ChildPipe].
type ChildInput struct{ io.Reader }

// WriteTo is what package exec copies with.
func (c ChildInput) WriteTo(pipe io.Writer) (int64, error) {
	return io.Copy(ChildPipe{pipe}, c.Reader)
}
