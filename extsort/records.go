package extsort

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"iter"
	"slices"
	"sync"

	"gsort/layout"
	"gsort/order"
)

// Records travel through the sort ended by NUL. Within them, NUL and the escape itself
// become the escape and their value plus one, which keeps their byte order.
const escape = 1

// batchBytes is how much passes between the iterators and the sort at a time.
const batchBytes = 256 << 10

// Records returns the given records in order. They may hold any bytes, so options must
// name no Format; for a binary Order they must have its size. The input is read when
// the result is ranged over. A record that is yielded is valid until the next, and an error comes last.
func Records(ctx context.Context, records iter.Seq[[]byte], options Options) iter.Seq2[[]byte, error] {
	return func(yield func([]byte, error) bool) {
		if ctx == nil || records == nil || options.Format != (layout.Format{}) || options.Count {
			yield(nil, errors.New("extsort: Records needs a context and records, and takes no Format or Count"))
			return
		}
		options := framed(options)
		ctx, cancel := context.WithCancel(ctx)
		unsorted, feed := io.Pipe()
		result, sorted := io.Pipe()
		done := make(chan error, 1)
		go func() {
			err := Sort(ctx, sorted, []io.Reader{unsorted}, options)
			_ = unsorted.CloseWithError(err) // closing a pipe never fails
			_ = sorted.CloseWithError(err)
			done <- err
		}()
		finish := sync.OnceValue(func() error { return <-done })
		defer finish() //nolint:errcheck // it has been yielded, or the caller has stopped
		defer cancel()

		wanted, err := true, writeFramed(ctx, feed, records, options.Format)
		if err == nil {
			wanted, err = yieldFramed(ctx, result, options.Format, yield)
		}
		if errors.Is(err, io.ErrClosedPipe) { // only the sort knows why
			err = finish()
		}
		if err != nil && wanted {
			yield(nil, err)
		}
	}
}

// framed returns the options for records as they travel.
func framed(options Options) Options {
	options.Format = layout.Lines(0)
	if options.Order == nil {
		return options
	}
	if binary, ok := options.Order.BinaryOptions(); ok {
		options.Format = layout.Fixed(binary.Size)
		return options
	}
	levels := slices.Clone(options.Order.Levels())
	for i, level := range options.Order.Levels() {
		if level.Field != nil || level.Encode != nil {
			levels[i].Field = func(record []byte) []byte { return level.Of(unescaped(record)) }
		}
	}
	options.Order = order.FromLevels(levels, options.Order.Unique())
	return options
}

func needsEscapes(record []byte) bool {
	return bytes.IndexByte(record, 0) >= 0 || bytes.IndexByte(record, escape) >= 0
}

func appendEscaped(dst, record []byte) []byte {
	if !needsEscapes(record) {
		return append(dst, record...)
	}
	for _, b := range record {
		if b <= escape {
			dst = append(dst, escape, b+1)
		} else {
			dst = append(dst, b)
		}
	}
	return dst
}

func unescaped(record []byte) []byte {
	if bytes.IndexByte(record, escape) < 0 {
		return record
	}
	plain := make([]byte, 0, len(record))
	for i := 0; i < len(record); i++ {
		b := record[i]
		if b == escape {
			i++
			b = record[i] - 1
		}
		plain = append(plain, b)
	}
	return plain
}

func writeFramed(ctx context.Context, feed *io.PipeWriter, records iter.Seq[[]byte], format layout.Format) error {
	w := bufio.NewWriterSize(feed, batchBytes)
	for record := range records {
		if err := ctx.Err(); err != nil {
			return err
		}
		if format.Terminated {
			record = append(appendEscaped(w.AvailableBuffer(), record), 0)
		} else if len(record) != format.Size {
			return errors.New("extsort: a record does not have the size of its order")
		}
		if _, err := w.Write(record); err != nil {
			return err
		}
	}
	if err := w.Flush(); err != nil {
		return err
	}
	return feed.Close()
}

// yieldFramed tells whether yield wants more.
func yieldFramed(ctx context.Context, result io.Reader, format layout.Format, yield func([]byte, error) bool) (bool, error) {
	window := layout.NewWindow(result, format, batchBytes)
	for !window.Ended() {
		if err := window.Fill(); err != nil {
			return true, err
		}
		for record := range format.Records(window.Records()) {
			if err := ctx.Err(); err != nil {
				return true, err
			}
			if format.Terminated {
				record = unescaped(format.Trim(record))
			}
			if !yield(slices.Clip(record), nil) {
				return false, nil
			}
		}
		window.Discard(len(window.Records()))
	}
	return true, nil
}
