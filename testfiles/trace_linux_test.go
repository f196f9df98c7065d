package testfiles

import (
	"fmt"
	"io/fs"
	"os"
	"runtime"
	"syscall"
	"unsafe"

	"gsort/internal/testing/sorttest"

	"golang.org/x/sys/unix"
)

// storageCalls are the system calls that change a file or a directory, or make a change durable.
var storageCalls = map[uint64]string{
	unix.SYS_WRITE: "write", unix.SYS_PWRITE64: "write", unix.SYS_COPY_FILE_RANGE: "write",
	unix.SYS_FALLOCATE: "fallocate", unix.SYS_FTRUNCATE: "truncate",
	unix.SYS_FSYNC: "sync", unix.SYS_FDATASYNC: "sync",
	unix.SYS_LINKAT: "link", unix.SYS_UNLINKAT: "unlink", unix.SYS_RENAMEAT: "rename", unix.SYS_RENAMEAT2: "rename",
	unix.SYS_FSETXATTR: "note", unix.SYS_FREMOVEXATTR: "note",
}

// A storageCall is one that a traced gsort is about to make.
type storageCall struct {
	name string
	// file is where the call's descriptor leads, if it takes one.
	file string
	args [6]uint64
}

// syscallInfo is the start of the kernel's struct ptrace_syscall_info.
type syscallInfo struct {
	op     uint8
	_      [23]byte
	number uint64
	args   [6]uint64
}

func enteredCall(thread int, calls map[uint64]string) (call storageCall, ok bool) {
	var info syscallInfo
	_, _, errno := unix.Syscall6(unix.SYS_PTRACE, unix.PTRACE_GET_SYSCALL_INFO, uintptr(thread), unsafe.Sizeof(info), uintptr(unsafe.Pointer(&info)), 0, 0)
	if errno != 0 || info.op != unix.PTRACE_SYSCALL_INFO_ENTRY || calls[info.number] == "" {
		return call, false
	}
	call = storageCall{name: calls[info.number], args: info.args}
	call.file, _ = os.Readlink(fmt.Sprintf("/proc/%d/fd/%d", thread, info.args[0]))
	const lastStandardDescriptor = 2
	return call, info.number != unix.SYS_WRITE || info.args[0] > lastStandardDescriptor && call.file != "" && call.file[0] == '/'
}

// traced runs gsort, and calls before just ahead of each storage call, while that thread waits. If before returns true, gsort is killed there.
func (p place) traced(args []string, before func(storageCall) (kill bool)) outcome {
	p.Helper()
	return p.tracedAt(storageCalls, args, before)
}

// tracedAt is traced for the given calls.
func (p place) tracedAt(calls map[uint64]string, args []string, before func(storageCall) (kill bool)) outcome {
	p.Helper()
	runtime.LockOSThread() // only the thread that has started a process may trace it
	defer runtime.UnlockOSThread()
	messages, err := os.CreateTemp(p.TempDir(), "")
	if err != nil {
		p.Fatal(err)
	}
	defer messages.Close()
	cmd := p.command(gsort, args...)
	cmd.Stderr = messages
	cmd.SysProcAttr = &syscall.SysProcAttr{Ptrace: true, Setpgid: true}
	if err := cmd.Start(); err != nil {
		p.Skip("processes cannot be traced here: ", err)
	}
	defer func() { _ = cmd.Process.Release() }()
	for started := false; ; started = true {
		var status unix.WaitStatus
		thread, err := unix.Wait4(-cmd.Process.Pid, &status, unix.WALL, nil)
		switch {
		case err == unix.EINTR: //nolint:errorlint // it is a bare errno
			continue
		case err != nil:
			p.Fatal(err)
		case !status.Stopped() && thread == cmd.Process.Pid:
			text, _ := os.ReadFile(messages.Name())
			return outcome{stderr: string(text), status: status.ExitStatus()}
		case !started:
			_ = unix.PtraceSetOptions(thread, unix.PTRACE_O_TRACECLONE|unix.PTRACE_O_TRACESYSGOOD|unix.PTRACE_O_EXITKILL)
		}
		const inCall = unix.SIGTRAP | 0x80
		signal := status.StopSignal()
		if call, ok := enteredCall(thread, calls); ok && before(call) {
			_ = cmd.Process.Kill()
		}
		if signal == inCall || signal == unix.SIGTRAP || signal == unix.SIGSTOP {
			signal = 0
		}
		_ = unix.PtraceSyscall(thread, int(signal)) // fails for a thread that has ended
	}
}

// clone returns a new place with the same directories, files and hard links. It is quicker than running a script again.
func (p place) clone() place {
	p.Helper()
	clone, firstNames := newPlace(p.T), map[uint64]string{}
	err := fs.WalkDir(os.DirFS(p.dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if entry.IsDir() {
			return os.MkdirAll(clone.path(name), 0o755)
		}
		var stat unix.Stat_t
		if err := unix.Stat(p.path(name), &stat); err != nil {
			return err
		}
		if first, ok := firstNames[stat.Ino]; ok {
			return os.Link(clone.path(first), clone.path(name))
		}
		firstNames[stat.Ino] = name
		clone.write(name, p.read(name))
		return nil
	})
	if err != nil {
		p.Fatal(err)
	}
	return clone
}

// fewestCalls is a number of storage calls that every rewrite of a file reaches. A quick run starts there.
const fewestCalls = 4

// atEveryCall runs gsort once for each of its storage calls, or in a quick run for some,
// each time in a new copy of the files that setup has made.
// The action runs just before that call: a shell command, or "kill". check then judges the outcome.
func (p place) atEveryCall(setup string, args []string, action string, check func(p place, result outcome)) {
	p.Helper()
	p.shell(setup)
	stride := sorttest.Stride(11)
	for n := min(stride, fewestCalls); ; n += stride {
		attempt, calls, name := p.clone(), 0, ""
		result := attempt.traced(args, func(call storageCall) bool {
			if calls++; calls != n {
				return false
			}
			if name = call.name; action != "kill" {
				attempt.shell(action)
			}
			return action == "kill"
		})
		if calls < n {
			if calls < fewestCalls || result.status != 0 {
				p.Fatalf("undisturbed, it made %d calls, and ended with %d: %s", calls, result.status, result.stderr)
			}
			return
		}
		if check(attempt, result); p.Failed() {
			p.Fatalf("that was before call %d, a %s; status %d: %s", n, name, result.status, result.stderr)
		}
	}
}
