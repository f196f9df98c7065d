package extsort

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"

	"gsort/internal/core"
	"gsort/internal/tag"
	"gsort/layout"
)

// Values returns the given values in the order of their keys. Values whose keys tie keep their order.
//
// The source is read when the result is ranged over. Its first error ends the sort, and is all that the result yields.
// Any other error comes last. key and the codec are called once for each value, on the caller's goroutine.
// The options Spec, Format, Order, Count and Decompress are refused, and Sized has no effect.
func Values[T any](ctx context.Context, source iter.Seq2[T, error], codec Codec[T], key func(*Key, T), options Options) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		sorter := NewSorter(ctx, codec, key, options)
		defer sorter.Close()
		sorter.addAll(source)
		sorter.Sorted()(yield)
	}
}

// entries is how values travel through the sort: as the codec's bytes, tagged with their keys.
var entries = tag.OfAnyBytes().With(tag.Key)

// A Sorter is [Values] for a program that pushes its values: call Add for each, and then range over Sorted.
// It is not safe for concurrent use.
type Sorter[T any] struct {
	codec   Codec[T]
	makeKey func(*Key, T)
	sort    *pipedSort // nil once it has been stopped
	// err is the first failure, or errClosed. Every later call returns it.
	err error
	// key and encoded are buffers for the value that is being added.
	key     Key
	encoded []byte
}

var errClosed = errors.New("extsort: the Sorter has been closed, or its result has been read")

// NewSorter returns an empty Sorter, which must be closed. If the arguments are wrong, Add and Sorted say so.
func NewSorter[T any](ctx context.Context, codec Codec[T], key func(*Key, T), options Options) *Sorter[T] {
	s := &Sorter[T]{codec: codec, makeKey: key}
	switch {
	case ctx == nil || key == nil || codec.Append == nil || codec.Decode == nil:
		s.err = errors.New("extsort: a sort of values needs a context, a key function and both functions of a codec")
	case options.Format != (layout.Format{}) || options.Order != nil || options.Count || !options.Spec.IsZero() || options.Decompress:
		s.err = errors.New("extsort: a sort of values takes no Spec, Format, Order, Count or Decompress")
	default:
		const reverse = false
		options.Format = entries.Format
		options.Order = entries.OrderBy(tag.Key, reverse, options.Unique)
		options.Unique = false
		options.Sized = nil
		if _, s.err = options.resolve(nil, core.Sorting); s.err == nil {
			s.sort = startSort(ctx, options)
		}
	}
	return s
}

// Add encodes a value and takes it into the sort, so the caller may change the value afterwards.
// Once Add has failed, the sort is over, and Sorted yields the same error instead of an incomplete result.
func (s *Sorter[T]) Add(value T) error {
	if s.err != nil {
		return s.err
	}
	s.key = Key{encoded: s.key.encoded[:0]}
	s.makeKey(&s.key, value)
	encoded, err := s.codec.Append(s.encoded, value)
	if err != nil {
		return s.fail(fmt.Errorf("extsort: encoding a value: %w", err))
	}
	if len(encoded) > cap(s.encoded) { // encoded itself is not kept, as it may be the caller's memory
		s.encoded = slices.Grow(s.encoded, len(encoded))
	}
	s.sort.batch = entries.AppendText(s.sort.batch, s.key.encoded)
	s.sort.batch = append(entries.AppendEscaped(s.sort.batch, encoded), entries.Terminator)
	if err := s.sort.added(); err != nil {
		return s.fail(err)
	}
	return nil
}

func (s *Sorter[T]) addAll(source iter.Seq2[T, error]) {
	if source == nil {
		s.err = errors.New("extsort: the source of values is nil")
	}
	if s.err != nil {
		return
	}
	for value, err := range source {
		if err != nil {
			s.err = err
			return
		}
		if s.Add(value) != nil {
			return
		}
	}
}

// fail ends the sort for good, and returns the reason.
func (s *Sorter[T]) fail(err error) error {
	s.err = err
	s.Close()
	return err
}

// Sorted returns the values that have been added, in order. An error comes last.
// The result can be ranged over once, which closes the Sorter.
func (s *Sorter[T]) Sorted() iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		if err := s.drain(yield); err != nil && !errors.Is(err, errStopped) {
			var none T
			yield(none, err)
		}
	}
}

func (s *Sorter[T]) drain(yield func(T, error) bool) error {
	defer s.Close()
	if s.err != nil {
		return s.err
	}
	s.err = errClosed // no value can be added from here on
	return s.sort.each(func(entry []byte) error {
		if s.sort == nil { // the loop's body has called Close
			return errClosed
		}
		value, err := s.codec.Decode(slices.Clip(entries.Unescape(entry[:0], entries.Own(entry))))
		if err != nil {
			return fmt.Errorf("extsort: decoding a value: %w", err)
		}
		if !yield(value, nil) {
			return errStopped
		}
		return nil
	})
}

// Close abandons what is left of the sort, and releases its goroutines, memory and files. It may be called more than once.
func (s *Sorter[T]) Close() {
	if s.err == nil {
		s.err = errClosed
	}
	if sort := s.sort; sort != nil {
		s.sort = nil
		sort.stop()
	}
}
