//go:build unix

package testfiles

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"gsort/internal/testing/sorttest"
)

const journalName = "data.gsort-journal"

// manyLines writes the file "data", and returns it sorted.
func manyLines(p place, count int) []byte {
	var data []byte
	for _, n := range sorttest.Rand(1).Perm(count) {
		data = fmt.Appendf(data, "%d %s\n", n, strings.Repeat("x", n%40))
	}
	p.write("data", data)
	return p.output(gsort, "data")
}

func (p place) start(args ...string) (*exec.Cmd, *bytes.Buffer) {
	cmd, stderr := p.command(gsort, args...), new(bytes.Buffer)
	if cmd.Stderr = stderr; cmd.Start() != nil {
		p.Fatal("cannot start gsort")
	}
	p.Cleanup(func() { _ = cmd.Process.Kill() })
	return cmd, stderr
}

// startSlowSort starts an in-place sort of thousands of commits, and returns once its journal exists.
func (p place) startSlowSort() (*exec.Cmd, *bytes.Buffer) {
	cmd, stderr := p.start("--in-place", "--spare=200K", "data")
	for deadline := time.Now().Add(time.Minute); !slices.Contains(p.names(), journalName); time.Sleep(100 * time.Microsecond) {
		if time.Now().After(deadline) {
			p.Fatal("no journal appeared: ", stderr)
		}
	}
	return cmd, stderr
}

// refused wants a command to fail with the given words, and to change nothing.
func (p place) refused(words, script string) {
	p.Helper()
	const state = "cksum data " + journalName
	before, result := p.shell(state), outcomeOf(p.T, p.command("bash", "-c", script))
	if result.status != 2 || !strings.Contains(result.stderr, words) || len(result.stdout) > 0 {
		p.Errorf("%s: status %d, %q; want 2 and %q", script, result.status, result.stderr, words)
	}
	p.same(script, p.shell(state), before)
}

func (p place) finished(want []byte) {
	p.Helper()
	if p.same("the result", p.read("data"), want); slices.Contains(p.names(), journalName) {
		p.Error("the journal is left")
	}
}

// stopIgnoringSignals keeps children from inheriting the signals that nohup and a shell's background jobs ignore.
func stopIgnoringSignals() {
	for _, number := range []syscall.Signal{syscall.SIGHUP, syscall.SIGINT} {
		if signal.Ignored(number) {
			signal.Notify(make(chan os.Signal, 1), number)
		}
	}
}

func TestSignalsPrintTheCommandThatFinishes(t *testing.T) {
	stopIgnoringSignals()
	for _, number := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGUSR1, syscall.SIGXCPU} {
		p := newPlace(t)
		want := manyLines(p, 200_000)
		cmd, stderr := p.startSlowSort()
		_ = cmd.Process.Signal(number)
		_ = cmd.Wait()
		_, command, _ := strings.Cut(stderr.String(), "run: ")
		if cmd.ProcessState.Sys().(syscall.WaitStatus).Signal() != number || command != "gsort --recover data\n" {
			t.Fatalf("%v: %v, %q", number, cmd.ProcessState, stderr)
		}
		p.shell(strings.TrimSpace(command) + " --no-sync")
		p.finished(want)
	}
}

func TestAnUnfinishedSortIsGuarded(t *testing.T) {
	p := newPlace(t)
	want := manyLines(p, 200_000)
	p.shell("chmod 640 data; ln -s data link; ln data hard")
	cmd, _ := p.startSlowSort()
	_ = cmd.Process.Signal(syscall.SIGSTOP)
	if _, err := syscall.Wait4(cmd.Process.Pid, nil, syscall.WUNTRACED, nil); err != nil {
		t.Fatal(err)
	}
	p.refused("another gsort", "gsort --in-place data")
	p.refused("another gsort", "gsort --recover link")
	for _, script := range []string{"gsort hard", "gsort <hard", "gsort -o hard hard", "gsort -o hard /dev/null", "gsort /dev/null >>hard", "gsort --recover data -o out"} {
		p.refused("another gsort is sorting it", script)
	}
	_ = cmd.Process.Kill()
	_ = cmd.Wait()
	if info, err := os.Stat(p.path(journalName)); err != nil || info.Mode().Perm()&^0o640 != 0 {
		t.Errorf("the journal has mode %v: %v", info.Mode(), err)
	}
	sorttest.Locale(t, "en_US.UTF-8")
	for _, script := range []string{"gsort data", "gsort link", "gsort <data", "gsort -c data", "gsort -m data", "gsort -o data /dev/null",
		"gsort --in-place -r data", "LC_ALL=en_US.UTF-8 gsort --in-place data"} {
		p.refused("gsort --recover ", script)
	}
	p.shell("cp data data.kept; cp " + journalName + " journal.kept; head -c 100 /dev/zero | dd of=data bs=1 seek=5000000 conv=notrunc status=none")
	p.refused("does not match", "gsort --recover data")
	p.shell(`cp data.kept data; printf '\7' | dd of=` + journalName + ` bs=1 seek=16 conv=notrunc status=none`)
	p.refused("unknown format version", "gsort --recover data")
	p.shell("head -c 9000 journal.kept >" + journalName)
	p.refused("damaged", "gsort --in-place data")
	p.shell("cp journal.kept " + journalName + "; gsort --in-place --no-sync --spare=200K data")
	p.finished(want)
}

// written returns the bytes that a process has passed to write calls.
func written(pid int) (bytes int) {
	counters, _ := os.ReadFile(fmt.Sprintf("/proc/%d/io", pid))
	_, _ = fmt.Sscanf(string(counters), "rchar: %d\nwchar: %d", new(int), &bytes)
	return bytes
}

// killAfter kills a command once it has written so many bytes, and tells whether it was still running.
func (p place) killAfter(bytes int, args []string) bool {
	cmd, _ := p.start(args...)
	for deadline := time.Now().Add(time.Minute); written(cmd.Process.Pid) < bytes && time.Now().Before(deadline); {
		time.Sleep(50 * time.Microsecond)
	}
	_ = cmd.Process.Kill()
	_ = cmd.Wait()
	return cmd.ProcessState.Sys().(syscall.WaitStatus).Signaled()
}

func TestKillsLoseNothing(t *testing.T) {
	if _, err := os.Stat("/proc/self/io"); err != nil {
		t.Skip("the kills cannot be aimed: ", err)
	}
	p, r := newPlace(t), sorttest.Rand(2)
	want := manyLines(p, 200_000)
	original := p.read("data")
	for _, args := range [][]string{{"--in-place", "--no-sync", "--spare=400K", "data"}, {"-S1M", "-T.", "--temp-compression=none", "data", "-o", "data"}} {
		const rounds = 6
		midSort := 0
		for range rounds {
			p.write("data", original)
			killed := p.killAfter(len(original)/4+r.IntN(len(original)), args)
			now, inPlace := p.read("data"), args[0] == "--in-place"
			scrambled := !bytes.Equal(now, original) && !bytes.Equal(now, want)
			if scrambled && !inPlace {
				t.Fatal("a kill has left neither the old content nor the new")
			}
			if killed && (scrambled || !inPlace && bytes.Equal(now, original)) {
				midSort++
			}
			p.output(gsort, args...)
			if p.finished(want); len(p.names()) > 1 {
				t.Fatal("files are left: ", p.names())
			}
		}
		if midSort < rounds/2 {
			t.Errorf("%v: only %d of %d kills landed in the midst of the sort", args, midSort, rounds)
		}
	}
}

// Each signal must do to gsort what it does to GNU sort: end it in silence, or nothing.
func TestSignalsEndItAsTheyEndGNUSort(t *testing.T) {
	needGNU(t)
	if runtime.GOOS != "linux" || raceDetector() {
		t.Skip("only on Linux, and only a plain build, can leave signals to the system")
	}
	stopIgnoringSignals()
	stops := []syscall.Signal{syscall.SIGSTOP, syscall.SIGTSTP, syscall.SIGTTIN, syscall.SIGTTOU}
	for _, prelude := range []string{"", "trap '' USR1 QUIT TERM;"} {
		for number := syscall.Signal(1); number <= 40; number++ {
			if slices.Contains(stops, number) || number >= 32 && number <= 34 { // the C library's own
				continue
			}
			common := []syscall.Signal{syscall.SIGINT, syscall.SIGQUIT, syscall.SIGPIPE, syscall.SIGTERM}
			if int(number)%sorttest.Stride(5) != 0 && !slices.Contains(common, number) {
				continue
			}
			t.Run(fmt.Sprint(prelude, int(number)), func(t *testing.T) {
				t.Parallel()
				p := newPlace(t)
				if got, want := p.signalled(prelude, gsort, number), p.signalled(prelude, "sort", number); got != want {
					t.Errorf("got %q, want %q", got, want)
				}
			})
		}
	}
}

// signalled sends a signal to a sort that waits for its input, and returns how it ended.
func (p place) signalled(prelude, program string, number syscall.Signal) string {
	var stderr bytes.Buffer
	cmd := p.command("bash", "-c", "ulimit -c 0;"+prelude+`exec "$0"`, program)
	cmd.Stderr = &stderr
	stdin, err := cmd.StdinPipe()
	if err != nil || cmd.Start() != nil {
		p.Fatal("cannot start ", program)
	}
	_, _ = stdin.Write(bytes.Repeat([]byte("more than a pipe holds\n"), 4000))
	_ = cmd.Process.Signal(number)
	patience := time.Minute
	if harmless := []syscall.Signal{syscall.SIGCHLD, syscall.SIGCONT, syscall.SIGURG, syscall.SIGWINCH}; slices.Contains(harmless, number) ||
		strings.Contains(prelude, " "+strings.TrimPrefix(unix.SignalName(number), "SIG")) && number < 32 {
		patience = 50 * time.Millisecond
	}
	defer time.AfterFunc(patience, func() { _ = stdin.Close() }).Stop()
	_ = cmd.Wait()
	return cmd.ProcessState.String() + stderr.String()
}

func TestAnInputThatShrinksGivesAMessage(t *testing.T) {
	p := newPlace(t)
	manyLines(p, 400_000)
	// The compressor runs at the first spill, when most of the mapped input is unread.
	p.shell(`printf '#!/bin/sh\n: >data\nexec cat\n' >shrink; chmod +x shrink`)
	result := outcomeOf(t, p.command(gsort, "-S1M", "--compress-program=./shrink", "data"))
	if result.status != 2 || !strings.HasPrefix(result.stderr, "gsort: read failed: data: the file shrank") || len(result.stdout) > 0 {
		t.Errorf("status %d, %q", result.status, result.stderr)
	}
}
