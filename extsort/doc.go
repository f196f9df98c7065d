// Package extsort sorts data of any size within a memory budget, on all cores.
// Data that exceeds the budget is spilled to temporary files that have no names.
//
//   - [Sort] sorts lines or other records from readers to a writer. [Merge] and [Check] take the same [Options].
//   - [Values] sorts Go values from an iterator, by a [Key] and with a [Codec]. A [Sorter] takes the values one by one instead.
//   - [Records] sorts byte slices from an iterator.
//   - [FormRuns] and [MergeRuns] are the two halves of Sort, for a caller that stores the sorted runs itself.
//
// The zero Options sort lines by their bytes. Options.Spec describes a sort as the gsort command line does, with the
// same syntax of keys and the same checks. Options.Order takes an order from package order, which may be a Go function.
//
// Records that tie keep their input order. An order from a Spec, order.New or order.NewBinary compares
// whole records when their keys are equal, as GNU sort does, unless Stable or Unique is set.
//
// # Memory
//
// Any number of sorts may run at once. Sorts do not share a budget, so set Options.Memory for each. The default
// is half of the memory that is available when the sort starts, or half of what the program has left under GOMEMLIMIT.
// A budget in Options.Memory lies mostly outside the Go heap, where GOMEMLIMIT does not count it.
//
// # Cancelling
//
// When the context is cancelled, a call soon returns an error that matches both the context's error and its cause.
// The call leaves no goroutine, mapping or file behind.
//
// To interrupt a blocked Read or Write, the call closes an io.Pipe, and sets a deadline on a reader or writer that
// supports deadlines. The deadline is cleared before the call returns. The call waits for any other reader or writer.
//
// # Panics
//
// If an order, a reader, a writer or a callback panics, the call releases everything and then panics on the
// caller's goroutine with a *[Panic], which holds the original value and stack. Iterators, codecs and
// the key functions of values run on the caller's goroutine, so their panics pass through unchanged.
package extsort
