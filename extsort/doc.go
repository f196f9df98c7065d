// Package extsort sorts data of any size within a budget of memory, on all cores.
// What exceeds the budget is spilled to temporary files that have no names. Every sort is stable.
//
//   - [Sort] sorts lines or other records from readers to a writer. [Merge] and [Check] take the same [Options].
//   - [Values] sorts Go values from an iterator, by a [Key] and with a [Codec]. A [Sorter] takes them by Add.
//   - [Records] sorts byte slices from an iterator.
//
// The zero Options mean lines in byte order. Options.Spec sorts all that the gsort command can, with the same
// syntax of keys and the same checks. Options.Order takes an order of package order, which can be made of Go functions.
//
// # Memory
//
// Any number of sorts may run at once. Each has its own budget, so give each an Options.Memory. The default
// is half of the memory that is available when the sort starts, or of what the program has left under GOMEMLIMIT.
// A stated budget lies mostly outside the Go heap, where GOMEMLIMIT does not count it.
//
// # Cancelling
//
// Once its context is cancelled, a call soon returns an error that matches both the context's error and its cause,
// and leaves no goroutine, mapping or file behind. It interrupts a blocked Read or Write if the reader or writer
// has deadlines or is an io.Pipe, and waits for any other. Afterwards such a pipe is closed, and a deadline is cleared.
//
// # Panics
//
// If an order, a reader, a writer or a callback panics, the call releases everything and then panics on the
// caller's goroutine with a *[Panic], which has the value and the stack. Iterators, codecs and
// the key functions of values run on the caller's goroutine, so their panics pass through unchanged.
package extsort
