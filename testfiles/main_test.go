// Package testfiles tests the built command from outside: with the scripts in
// scenarios/, against GNU sort and the pipelines that gsort replaces, and on the
// interrupted sorts in testdata/journal-v*/.
package testfiles

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	_ "gsort/internal/command/cli" // so that a change to the command outdates cached results
	"gsort/internal/testing/sorttest"
)

// gsort is the command as built by default.
var gsort string

func raceDetector() bool {
	info, ok := debug.ReadBuildInfo()
	return ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}

var otherBuild = flag.String("gsort", "", "test this program, such as a release or a wrapper for an emulator, instead of building one")

// testsPerCore is more than Go's default of one, because many of these tests wait for a disk, a lock or a timer.
const testsPerCore = 2

func TestMain(m *testing.M) {
	if err := flag.Set("test.parallel", fmt.Sprint(testsPerCore*runtime.GOMAXPROCS(0))); err != nil {
		panic(err)
	}
	flag.Parse()
	if *otherBuild != "" {
		gsort = *otherBuild
		m.Run()
		return
	}
	dir, err := os.MkdirTemp("", "gsort-test")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)
	gsort = filepath.Join(dir, "gsort")
	build(gsort, raceDetector())
	m.Run()
}

// build builds the command without a symbol table, which halves the time of linking.
func build(path string, race bool, env ...string) {
	cmd := exec.Command("go", "build", fmt.Sprint("-race=", race), "-ldflags=-s -w", "-o", path, "..")
	cmd.Env = append(os.Environ(), env...)
	if output, err := cmd.CombinedOutput(); err != nil {
		panic(fmt.Sprintf("%v\n%s", err, output))
	}
}

// gsortWithoutCgo returns the command as built without a C compiler. The first call builds it.
var gsortWithoutCgo = sync.OnceValue(func() string {
	if *otherBuild != "" {
		return *otherBuild
	}
	path := gsort + "-without-cgo"
	build(path, false, "CGO_ENABLED=0")
	return path
})

func environment(locale string) []string {
	return []string{"PATH=" + filepath.Dir(gsort) + ":" + os.Getenv("PATH"), "LC_ALL=" + locale, "GORACE=atexit_sleep_ms=0"}
}

// An outcome is what a script can tell of a command.
type outcome struct {
	stdout []byte
	stderr string
	status int
}

func outcomeOf(t *testing.T, cmd *exec.Cmd) outcome {
	t.Helper()
	var stdout, stderr bytes.Buffer
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := cmd.Run(); cmd.ProcessState == nil {
		t.Fatal(err)
	}
	return outcome{stdout.Bytes(), stderr.String(), cmd.ProcessState.ExitCode()}
}

// A place is a directory and a locale to run commands in.
type place struct {
	*testing.T
	dir, locale string
}

func newPlace(t *testing.T) place { return place{t, t.TempDir(), "C"} }

func (p place) path(name string) string { return filepath.Join(p.dir, name) }

func (p place) write(name string, data []byte) {
	p.Helper()
	p.writeWithMode(name, data, 0o644)
}

// writeWithMode lets no process start while the file is open. A child of a parallel test would inherit the descriptor
// for a moment, in which the file could be neither executed nor leased.
func (p place) writeWithMode(name string, data []byte, mode os.FileMode) {
	p.Helper()
	syscall.ForkLock.RLock()
	defer syscall.ForkLock.RUnlock()
	if err := os.WriteFile(p.path(name), data, mode); err != nil {
		p.Fatal(err)
	}
}

func (p place) read(name string) []byte {
	p.Helper()
	data, err := os.ReadFile(p.path(name))
	if err != nil {
		p.Fatal(err)
	}
	return data
}

func (p place) names() (names []string) {
	entries, _ := os.ReadDir(p.dir)
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

func (p place) command(program string, args ...string) *exec.Cmd {
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Env = p.dir, environment(p.locale)
	return cmd
}

// output runs a command that must succeed in silence.
func (p place) output(program string, args ...string) []byte {
	p.Helper()
	result := outcomeOf(p.T, p.command(program, args...))
	if result.status != 0 || result.stderr != "" {
		p.Fatalf("%s %q: status %d: %s", program, args, result.status, result.stderr)
	}
	return result.stdout
}

// shell is output for a bash script, which has args as "$@".
func (p place) shell(script string, args ...string) []byte {
	p.Helper()
	return p.output("bash", append([]string{"-c", script, "bash"}, args...)...)
}

func (p place) same(what string, got, want []byte) {
	p.Helper()
	sorttest.Equal(p.T, what, got, want)
}

// numpy returns a Python that has NumPy, or nothing.
var numpy = sync.OnceValue(func() string {
	for _, python := range []string{"python3", "/usr/bin/python3"} {
		if exec.Command(python, "-c", "import numpy").Run() == nil {
			return python
		}
	}
	return ""
})

func TestScenarios(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "scenarios",
		Setup: func(env *testscript.Env) error {
			env.Vars, env.Values["T"] = append(env.Vars, environment("C")...), env.T()
			here, err := os.Getwd()
			env.Setenv("TESTFILES", here)
			env.Setenv("BASH_ENV", filepath.Join(here, "scenarios", "functions.bash"))
			return err
		},
		Condition: func(name string) (bool, error) {
			switch name {
			case "race":
				return raceDetector(), nil
			case "thorough":
				return sorttest.Thorough(), nil
			case "root":
				return os.Geteuid() == 0, nil
			case "mounts": // may this process have a mount namespace of its own?
				return exec.Command("unshare", "--mount", "true").Run() == nil, nil
			}
			if path, ok := strings.CutPrefix(name, "exists:"); ok {
				_, err := os.Stat(path)
				return err == nil, nil
			}
			return false, fmt.Errorf("unknown condition %q", name)
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": statusCommand, "needs": needsCommand, "crossbuild": crossbuildCommand},
	})
}

// statusCommand is "status N SCRIPT": it runs a bash script that must exit with N.
func statusCommand(ts *testscript.TestScript, _ bool, args []string) {
	status := "0"
	if err := ts.Exec("bash", "-o", "pipefail", "-ec", args[1]); err != nil {
		status = strings.TrimPrefix(err.Error(), "exit status ")
	}
	if status != args[0] {
		ts.Fatalf("status %s, want %s", status, args[0])
	}
}

// needsCommand is "needs PROGRAM...", as sorttest.Missing. For numpy it sets $PYTHON.
func needsCommand(ts *testscript.TestScript, _ bool, programs []string) {
	for _, program := range programs {
		path, _ := exec.LookPath(program)
		if program == "numpy" {
			path = numpy()
			ts.Setenv("PYTHON", path)
		}
		if path == "" {
			sorttest.Missing(ts.Value("T").(testscript.T), program)
		}
	}
}

// crossbuildCommand is "crossbuild SYSTEM FILE": it builds the command for another operating system.
func crossbuildCommand(ts *testscript.TestScript, _ bool, args []string) {
	build(ts.MkAbs(args[1]), false, "GOOS="+args[0], "CGO_ENABLED=0")
}
