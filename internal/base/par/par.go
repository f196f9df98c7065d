// Package par runs work on several goroutines. Their panics travel as errors, so that
// everything is released in order, and [Conclude] raises them again in the caller's goroutine.
package par

import "runtime/debug"

// Both calls f and g at the same time. A panic in either is raised in the caller, after both end.
func Both(f, g func()) {
	raise := make(chan func(), 1)
	go func() {
		debug.SetPanicOnFault(true)
		defer func() {
			if cause := recover(); cause != nil {
				raise <- func() { panic(cause) }
			}
			close(raise)
		}()
		g()
	}()
	defer func() {
		if again := <-raise; again != nil {
			again()
		}
	}()
	f()
}
