// Package extsort sorts, merges and checks records of any total size within a
// budget of memory, on all cores. What exceeds the budget is spilled to
// temporary files that have no names.
//
// [Sort] goes from readers to a writer, and [Records] from an iterator to an
// iterator. The zero [Options] mean lines in byte order; package order has the
// orders of the gsort command, and makes others of Go functions. Every sort is stable.
//
// Any number of sorts may run at once. Each has its own budget, so give them
// one: the default is half of the memory that is available when it starts.
//
// Once its context is cancelled, a call returns that error soon, and leaves no
// goroutine, mapping or file behind. It interrupts a Read or a Write that is
// blocked if the reader or writer has deadlines or is an io.Pipe, and waits for any other.
package extsort
