package sys

import (
	"runtime"
	"unsafe"

	"golang.org/x/sys/unix"
)

// kernelSetBytes is the size of the kernel's set of 64 signals. The C library's set is larger.
const kernelSetBytes = 8

// withoutSIGPIPE calls write, and discards a SIGPIPE that it raises. Linux sends that signal to the writing thread alone.
func withoutSIGPIPE(write func()) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	var brokenPipe, previous unix.Sigset_t
	brokenPipe.Val[0] = 1 << (unix.SIGPIPE - 1)
	if unix.PthreadSigmask(unix.SIG_BLOCK, &brokenPipe, &previous) != nil {
		write()
		return
	}
	write()
	var noWait unix.Timespec
	// Taking the pending signal discards it. The call fails if there is none.
	_, _, _ = unix.Syscall6(unix.SYS_RT_SIGTIMEDWAIT, uintptr(unsafe.Pointer(&brokenPipe)), 0, uintptr(unsafe.Pointer(&noWait)), kernelSetBytes, 0, 0)
	_ = unix.PthreadSigmask(unix.SIG_SETMASK, &previous, nil) // it cannot fail, as blocking has worked
}
