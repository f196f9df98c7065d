package cluster

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"syscall"
	"time"

	"gsort/internal/base/diag"
)

// gnuParallel runs one process of GNU parallel for each batch.
type gnuParallel struct{ children []child }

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

func (g *gnuParallel) start(b batch, program string) error {
	var arguments bytes.Buffer
	for _, task := range b.tasks {
		fmt.Fprintf(&arguments, "%s\x00--%s=%s%d\x00", program, TaskOption, token(b.dir, b.stage), task)
	}
	path := filepath.Join(b.dir, engineLog)
	log, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return diag.File("open failed", path, err)
	}
	defer log.Close()
	// parallel quotes its arguments only if the command does not start with one.
	cmd := exec.Command("parallel", slices.Concat(b.options, []string{"--null", "--max-args=2", "exec"})...)
	cmd.Stdin = &arguments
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

func (g *gnuParallel) busy(batch) (bool, error) {
	for _, c := range g.children {
		if !c.endsWithin(0) {
			return true, nil
		}
	}
	return false, nil
}

// cancel gives parallel the time to kill its tasks, also on other machines.
func (g *gnuParallel) cancel(batch) {
	const patience = 5 * time.Second
	for _, c := range g.children {
		_ = c.process.Signal(syscall.SIGTERM) // it may have ended
		if !c.endsWithin(patience) {
			_ = c.process.Kill()
		}
	}
}
