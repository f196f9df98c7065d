package process

import (
	"os"
	"slices"
	"syscall"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// An action is the kernel's struct sigaction, with room to spare. It starts with the handler.
type action [8]uintptr

const (
	defaultHandler, ignoringHandler = 0, 1
	// The C libraries keep the first real-time signals for their threads.
	firstFreeSignal, lastSignal = 35, 64
	maskBytes                   = lastSignal / 8
)

func setAction(number syscall.Signal, to action) (was action) {
	// The kernel reads and writes less than an action. This fails only for SIGKILL and SIGSTOP.
	_, _, _ = unix.RawSyscall6(unix.SYS_RT_SIGACTION, uintptr(number), uintptr(unsafe.Pointer(&to)), uintptr(unsafe.Pointer(&was)), maskBytes, 0, 0)
	return was
}

// leaveToSystem gives each deadly signal the action that it had when the process started, which costs a
// thousandth of catching it. It returns what undoes that for the interrupts, and the signals that must still be caught.
func leaveToSystem(kept []syscall.Signal) (restore func(), uncaught []syscall.Signal) {
	deadly := append(slices.Clone(interrupts), unix.SIGILL, unix.SIGTRAP, unix.SIGFPE, unix.SIGSYS, unix.SIGPROF, unix.SIGPWR, unix.SIGSTKFLT, unix.SIGXFSZ)
	for number := syscall.Signal(firstFreeSignal); number <= lastSignal; number++ {
		deadly = append(deadly, number)
	}
	var runtimes [lastSignal + 1]action
	for _, number := range deadly {
		switch {
		case ignored(number):
			runtimes[number] = action{ignoringHandler}
			setAction(number, runtimes[number])
		case !slices.Contains(kept, number):
			runtimes[number] = setAction(number, action{defaultHandler})
		}
	}
	return func() {
		for _, number := range interrupts {
			setAction(number, runtimes[number])
		}
	}, kept
}

// raise returns only if the signal is blocked.
func raise(number syscall.Signal) {
	setAction(number, action{defaultHandler})
	_ = unix.Kill(os.Getpid(), number) // a process may always signal itself
	time.Sleep(time.Second)
}
