package extsort

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"
	"sync"

	"gsort/internal/engine/sorters"
	"gsort/internal/format/given"
	"gsort/internal/tag"
	"gsort/layout"
	"gsort/order"
)

// anyBytes is how records of varying size travel through the sort.
var anyBytes = tag.OfAnyBytes()

// Records returns the given records in order. They may hold any bytes, so options must
// name no Format; for a binary Order they must have its size. The input is read when
// the result is ranged over. A record that is yielded is valid until the next, and an error comes last.
func Records(ctx context.Context, records iter.Seq[[]byte], options Options) iter.Seq2[[]byte, error] {
	return func(yield func([]byte, error) bool) {
		err := sortRecords(ctx, records, options, yield)
		if err != nil && !errors.Is(err, errStopped) {
			yield(nil, err)
		}
	}
}

func sortRecords(ctx context.Context, records iter.Seq[[]byte], options Options, yield func([]byte, error) bool) error {
	if ctx == nil || records == nil || options.Format != (layout.Format{}) || options.Count || !options.Spec.IsZero() || options.Decompress {
		return errors.New("extsort: Records needs a context and records, and takes no Spec, Format, Count or Decompress")
	}
	check, err := recordCheck(options)
	if err != nil {
		return err
	}
	sort := startSort(ctx, framed(options))
	defer sort.stop()
	for record := range records {
		if err := check(record); err != nil {
			return err
		}
		switch {
		case sort.format.Terminated:
			sort.batch = append(anyBytes.AppendEscaped(sort.batch, record), anyBytes.Terminator)
		case len(record) == sort.format.Size:
			sort.batch = append(sort.batch, record...)
		default:
			return errors.New("extsort: a record does not have the size of its order")
		}
		if err := sort.added(); err != nil {
			return err
		}
	}
	return sort.each(func(record []byte) error {
		if sort.format.Terminated && anyBytes.HasEscapes(record) {
			record = anyBytes.Unescape(record[:0], record)
		}
		if !yield(slices.Clip(record), nil) {
			return errStopped
		}
		return nil
	})
}

// recordCheck returns what refuses a record whose typed key can be read in two ways. The order that travels with the records no longer shows its keys.
func recordCheck(options Options) (func(record []byte) error, error) {
	const terminator = 0
	_, o := sorters.Defaults(layout.Format{}, options.Order)
	inspect, err := given.Inspector(layout.Lines(terminator), o)
	var line []byte
	number := 0
	return func(record []byte) error {
		if inspect == nil {
			return nil
		}
		number++
		line = append(append(line[:0], record...), terminator)
		if _, fault := inspect(line); fault.Err != nil {
			return fmt.Errorf("record %d: %w", number, fault.Err)
		}
		return nil
	}, err
}

// framed returns the options for records as they travel.
func framed(options Options) Options {
	options.Format = anyBytes.Format
	if options.Order == nil {
		return options
	}
	if binary, ok := options.Order.BinaryOptions(); ok {
		options.Format = layout.Fixed(binary.Size)
		return options
	}
	levels := slices.Clone(options.Order.Levels())
	for i, level := range levels {
		if level.Field != nil || level.Encode != nil { // escaping keeps plain byte order
			levels[i] = escapedLevel(level)
		}
	}
	options.Order = order.FromLevels(levels, options.Order.Unique())
	return options
}

// escapedLevel returns a level that orders escaped records as the given level orders the originals.
// It has no Field, because a field of a restored record would outlive the buffer that holds it.
func escapedLevel(plain order.Level) order.Level {
	level := order.Level{Lossy: plain.Lossy, Reverse: plain.Reverse}
	level.Compare = func(a, b []byte) (comparison int) {
		withField(&plain, a, func(x []byte) { withField(&plain, b, func(y []byte) { comparison = plain.Compare(x, y) }) })
		return comparison
	}
	encode := plain.Encode
	if encode == nil {
		encode = func(dst, field []byte, limit int) []byte { return append(dst, field[:min(len(field), limit)]...) }
	}
	level.Encode = func(dst, record []byte, limit int) []byte {
		withField(&plain, record, func(field []byte) { dst = encode(dst, field, limit) })
		return dst
	}
	if plain.Refine != nil {
		level.Refine = func(dst, record []byte) (_ []byte, ok bool) {
			withField(&plain, record, func(field []byte) { dst, ok = plain.Refine(dst, field) })
			return dst, ok
		}
	}
	return level
}

var restoreBuffers = sync.Pool{New: func() any { return new([]byte) }}

// withField calls use with a level's field of a record as the caller gave it. That leaves no garbage.
func withField(level *order.Level, record []byte, use func(field []byte)) {
	if anyBytes.HasEscapes(record) {
		buffer := restoreBuffers.Get().(*[]byte)
		defer restoreBuffers.Put(buffer)
		*buffer = anyBytes.Unescape((*buffer)[:0], record)
		record = *buffer
	}
	use(level.Of(record))
}
