package extsort

import (
	"context"
	"io"
	"time"

	"gsort/internal/base/par"
)

// interruptWhenDone makes blocked reads and writes fail once the context is done.
// The result ends the watch, and clears the deadlines that the interruption has set.
func interruptWhenDone(ctx context.Context, readers []io.Reader, w io.Writer) (stop func()) {
	if ctx.Done() == nil {
		return func() {}
	}
	interrupted := make(chan struct{})
	cancel := context.AfterFunc(ctx, func() {
		defer close(interrupted)
		closePipes(readers, w, par.Cancelled(ctx))
		setDeadlines(readers, w, time.Now())
	})
	return func() {
		if !cancel() {
			<-interrupted
			setDeadlines(readers, w, time.Time{})
		}
	}
}

func closePipes(readers []io.Reader, w io.Writer, cause error) {
	for _, r := range readers {
		if pipe, ok := r.(*io.PipeReader); ok {
			pipe.CloseWithError(cause)
		}
	}
	if pipe, ok := w.(*io.PipeWriter); ok {
		pipe.CloseWithError(cause)
	}
}

// setDeadlines ignores errors: a file that takes no deadline cannot be interrupted.
func setDeadlines(readers []io.Reader, w io.Writer, deadline time.Time) {
	for _, r := range readers {
		if r, ok := r.(interface{ SetReadDeadline(time.Time) error }); ok {
			_ = r.SetReadDeadline(deadline)
		}
	}
	if w, ok := w.(interface{ SetWriteDeadline(time.Time) error }); ok {
		_ = w.SetWriteDeadline(deadline)
	}
}
