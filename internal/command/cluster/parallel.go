package cluster

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"gsort/internal/base/diag"
	"gsort/internal/base/sys"
)

const (
	// engineLog takes what parallel and its tasks print. jobLog is parallel's table of where each task ran.
	engineLog, jobLog = "engine.log", "joblog"
	// localHost is how parallel names the machine that it runs on.
	localHost = ":"
	// parallelPatience is how long parallel may take to kill its tasks, also on other machines, or to tell its version.
	parallelPatience = 5 * time.Second
)

// gnuParallel runs one process of GNU parallel for each batch.
type gnuParallel struct {
	engineSetup
	children []child
	// tasks are those of the last batch. traces is nil until its job log has been read.
	tasks       []int
	traces      map[int]trace
	failedHosts []string
}

type child struct {
	process *os.Process
	ended   chan struct{}
}

func (c child) endsWithin(limit time.Duration) bool {
	select {
	case <-c.ended:
		return true
	default:
	}
	select {
	case <-c.ended:
		return true
	case <-time.After(limit):
		return false
	}
}

func (g *gnuParallel) start(b batch) error {
	g.tasks = b.tasks
	g.traces = nil
	var input bytes.Buffer
	for _, task := range b.tasks {
		fmt.Fprintf(&input, "--%s=%s%d\x00", TaskOption, b.token, task)
	}
	path := filepath.Join(g.dir, engineLog)
	log, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return diag.File("open failed", path, err)
	}
	defer log.Close()
	cmd := exec.Command("parallel", g.arguments()...)
	cmd.Stdin = sys.ChildInput{Reader: &input}
	cmd.Stdout = log
	cmd.Stderr = log
	if err := cmd.Start(); err != nil {
		return diag.File("cannot run", "parallel", err)
	}
	c := child{cmd.Process, make(chan struct{})}
	g.children = append(g.children, c)
	go func() {
		_ = cmd.Wait() // the results tell which tasks have failed
		close(c.ended)
	}()
	return nil
}

func (g *gnuParallel) arguments() (args []string) {
	if settings := os.Getenv("PARALLEL"); !strings.Contains(settings, "--joblog") && !strings.Contains(settings, "--jl") {
		args = append(args, "--joblog="+filepath.Join(g.dir, jobLog))
	}
	if len(g.failedHosts) > 0 { // parallel cannot exclude a host, but makes each retry on a host where the task has not failed
		args = append(args, fmt.Sprint("--retries=", len(g.failedHosts)+1))
	}
	// With a single argument for each task, no setting such as -X or -N can divide or join tasks.
	return slices.Concat(args, g.options, []string{"--null", "--max-args=1", "--max-replace-args=1", "exec", quoteForParallel(g.program)})
}

// quoteForParallel keeps the shell, and parallel's replacement strings such as {}, from changing a path.
func quoteForParallel(path string) string {
	if !strings.ContainsAny(path, " \t\n!\"#$&'()*;<>?[\\]^`{|}~") {
		return path
	}
	return "'" + strings.NewReplacer("'", `'\''`, "{", "{''").Replace(path) + "'"
}

func (g *gnuParallel) poll() (bool, error) {
	for _, c := range g.children {
		if !c.endsWithin(0) {
			return true, nil
		}
	}
	if g.traces == nil && len(g.tasks) > 0 {
		g.readJobLog()
	}
	return false, nil
}

// readJobLog notes the other machines on which tasks of the last batch have failed.
func (g *gnuParallel) readJobLog() {
	const sequenceColumn, hostColumn, statusColumn = 0, 1, 6
	g.traces = map[int]trace{}
	text, _ := os.ReadFile(filepath.Join(g.dir, jobLog)) // there is none if the user has named another
	for line := range strings.Lines(string(text)) {
		columns := strings.Split(line, "\t")
		sequence, err := strconv.Atoi(columns[sequenceColumn])
		if err != nil || sequence < 1 || sequence > len(g.tasks) || len(columns) <= statusColumn {
			continue
		}
		host, status := columns[hostColumn], columns[statusColumn]
		if host == localHost || status == "0" {
			continue
		}
		g.traces[g.tasks[sequence-1]] = trace{node: host, ending: "exit status " + status}
		if !slices.Contains(g.failedHosts, host) {
			g.failedHosts = append(g.failedHosts, host)
			g.warn(diag.Errorf("a task failed on %s; retries will try other machines", host))
		}
	}
}

func (g *gnuParallel) trace(task int) trace {
	t := g.traces[task]
	t.log = filepath.Join(g.dir, engineLog)
	return t
}

func (g *gnuParallel) badNodes() int { return len(g.failedHosts) }

// diagnose recognises another program of the same name. Asking before each job would cost a start of Perl.
func (*gnuParallel) diagnose() error {
	ctx, cancel := context.WithTimeout(context.Background(), parallelPatience)
	defer cancel()
	cmd := exec.CommandContext(ctx, "parallel", "--plain", "--version")
	version, _ := cmd.Output() // another program is likely to fail
	if ctx.Err() == nil && !bytes.Contains(version, []byte("GNU parallel")) {
		return diag.Errorf("%s is not GNU parallel (moreutils has a program of the same name); install GNU parallel, and put it first in PATH", diag.Name(cmd.Path))
	}
	return nil
}

func (g *gnuParallel) cancel() {
	for _, c := range g.children {
		_ = c.process.Signal(syscall.SIGTERM) // it may have ended
		if !c.endsWithin(parallelPatience) {
			_ = c.process.Kill()
		}
	}
}
