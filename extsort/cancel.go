package extsort

import (
	"context"
	"io"
	"time"
)

// interruptWhenDone makes blocked reads and writes fail once the context is done. The result ends the watch.
func interruptWhenDone(ctx context.Context, readers []io.Reader, w io.Writer) (stop func()) {
	if ctx.Done() == nil {
		return func() {}
	}
	interrupted := make(chan struct{})
	cancel := context.AfterFunc(ctx, func() {
		defer close(interrupted)
		// Where these fail, nothing can be interrupted.
		for _, r := range readers {
			switch r := r.(type) {
			case *io.PipeReader:
				_ = r.CloseWithError(ctx.Err())
			case interface{ SetReadDeadline(time.Time) error }:
				_ = r.SetReadDeadline(time.Now())
			}
		}
		switch w := w.(type) {
		case *io.PipeWriter:
			_ = w.CloseWithError(ctx.Err())
		case interface{ SetWriteDeadline(time.Time) error }:
			_ = w.SetWriteDeadline(time.Now())
		}
	})
	return func() {
		if !cancel() {
			<-interrupted
		}
	}
}

// A cancellable reader fails once its context is done.
type cancellable struct {
	ctx context.Context
	io.Reader
}

func (r cancellable) Read(p []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	return r.Reader.Read(p)
}
