// Package par runs work on several goroutines and turns their panics into errors.
package par

import (
	"errors"
	"fmt"
	"runtime/debug"
)

// ErrFault reports that mapped memory could not be reached.
var ErrFault = errors.New("the file shrank or could not be read while it was mapped")

// Guard calls f. A memory fault in it becomes ErrFault, any other panic an internal error.
func Guard(f func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case interface{ Addr() uintptr }:
			err = ErrFault
		default:
			err = fmt.Errorf("internal error: %v", cause)
		}
	}()
	return f()
}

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
