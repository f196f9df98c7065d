//go:build unix && !linux

package process

import (
	"os"
	"os/signal"
	"slices"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// leaveToSystem cannot go past the runtime here, so all signals are caught.
func leaveToSystem(kept []syscall.Signal) (restore func(), uncaught []syscall.Signal) {
	return func() {}, slices.Concat(kept, interrupts, []syscall.Signal{unix.SIGXFSZ})
}

// raise returns for any signal but those that the runtime itself dies of in silence.
func raise(number syscall.Signal) {
	if number == unix.SIGHUP || number == unix.SIGINT || number == unix.SIGTERM {
		signal.Reset(number)
		_ = unix.Kill(os.Getpid(), number) // a process may always signal itself
		time.Sleep(time.Second)
	}
}
