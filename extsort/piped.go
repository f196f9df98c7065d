package extsort

import (
	"cmp"
	"context"
	"errors"
	"io"

	"gsort/internal/base/diag"
	"gsort/internal/base/par"
	"gsort/layout"
)

// batchBytes is the most that passes between the caller's goroutine and the sort at a time, unless a record is longer.
const batchBytes = 256 << 10

// A pipedSort is a call of Sort on a goroutine of its own. The caller's goroutine
// feeds it records, then reads the result, and in any case calls stop.
type pipedSort struct {
	ctx    context.Context // the caller's
	cancel context.CancelFunc
	format layout.Format
	input  *io.PipeWriter
	result *io.PipeReader
	// batch has the records that are not yet sent. Callers append whole records to it, and then call added.
	batch []byte
	sent  int64
	// done gives the outcome of Sort, once.
	done <-chan error
}

// startSort starts a sort of records in options.Format, which must be set.
func startSort(ctx context.Context, options Options) *pipedSort {
	unsorted, input := io.Pipe()
	result, sorted := io.Pipe()
	own, cancel := context.WithCancel(ctx)
	done := par.Go(func() error { return Sort(own, sorted, []io.Reader{unsorted}, options) }, func(err error) {
		unsorted.CloseWithError(err)
		sorted.CloseWithError(err)
	})
	return &pipedSort{ctx: ctx, cancel: cancel, format: options.Format, input: input, result: result, done: done}
}

// added sends the batch if it is full.
func (p *pipedSort) added() error {
	if len(p.batch) < batchBytes {
		return par.Cancelled(p.ctx)
	}
	return p.send()
}

func (p *pipedSort) send() error {
	if len(p.batch) == 0 {
		return nil
	}
	_, err := p.input.Write(p.batch)
	p.sent += int64(len(p.batch))
	p.batch = p.batch[:0]
	return p.explain(err)
}

// explain replaces the error of a pipe by the reason why the sort has closed the pipe.
func (p *pipedSort) explain(err error) error {
	if err == nil {
		return nil
	}
	return par.Conclude(p.ctx, cmp.Or(<-p.done, err))
}

// errStopped says that the reader of a result wants no more of it.
var errStopped = errors.New("extsort: the result is no longer wanted")

// each ends the input, and calls use with each record of the result, without its
// terminator, until use fails. use may change the record, which is valid until the next.
func (p *pipedSort) each(use func(record []byte) error) error {
	if err := p.send(); err != nil {
		return err
	}
	p.batch = nil
	_ = p.input.Close() // closing a pipe never fails
	window := layout.NewWindow(p.result, p.format, int(min(p.sent+1, batchBytes)))
	for {
		records, err := window.Next()
		if diag.IsEnd(err) {
			return nil
		}
		if err != nil {
			return p.explain(err)
		}
		for record := range p.format.Records(records) {
			if err := par.Cancelled(p.ctx); err != nil {
				return err
			}
			if err := use(p.format.Trim(record)); err != nil {
				return err
			}
		}
	}
}

// stop ends the sort, and waits until it has released everything. It raises a panic of the sort that has not been raised yet.
func (p *pipedSort) stop() {
	p.cancel()
	_ = par.Conclude(p.ctx, <-p.done) // an error has been reported, or comes from stopping
}
