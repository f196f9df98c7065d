package cluster

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"gsort/internal/base/diag"
)

const (
	// arraySize is the most tasks in a job array, which Slurm allows by default.
	arraySize = 1000
	// script gets the program, the token and the number of the array's first task.
	script = "#!/bin/sh\nexec \"$1\" \"--" + TaskOption + "=$2$(($3 + SLURM_ARRAY_TASK_ID))\"\n"
	// A task asks for an eighth more than its budget, and for programMegabytes.
	programMegabytes = 32
	// The controller is asked about the queue ever more rarely, as is its due on a large cluster.
	firstQuery, rarestQuery = time.Second / 2, 30 * time.Second
	// longestOutage is how long it may fail to answer.
	longestOutage = 5 * time.Minute
)

// slurm finds a job's tasks by their name, so it also finds those of a submitter that was killed.
type slurm struct {
	began, asked, answered time.Time
}

// command runs one of Slurm's programs, without the settings that would hide jobs from it.
func (*slurm) command(program string, args ...string) ([]byte, error) {
	if clusters := os.Getenv("SBATCH_CLUSTERS"); clusters != "" {
		args = append([]string{"--clusters=" + clusters}, args...)
	}
	cmd := exec.Command(program, args...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(setting string) bool {
		return strings.HasPrefix(setting, "SQUEUE_") || strings.HasPrefix(setting, "SCANCEL_") || strings.HasPrefix(setting, "SBATCH_WAIT=")
	})
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	output, err := cmd.Output()
	if err != nil {
		return nil, diag.Errorf("%s failed (%w): %s", program, err, bytes.TrimSpace(stderr.Bytes()))
	}
	return output, nil
}

func (s *slurm) start(b batch, program string) error {
	path := filepath.Join(b.dir, "task.sh")
	if err := os.WriteFile(path, []byte(script), 0o600); err != nil {
		return diag.File("write failed", path, err)
	}
	s.began = time.Now()
	s.asked = s.began
	for tasks := b.tasks; len(tasks) > 0; {
		array := tasks[0] / arraySize
		var indexes []string
		for ; len(tasks) > 0 && tasks[0]/arraySize == array; tasks = tasks[1:] {
			indexes = append(indexes, strconv.Itoa(tasks[0]%arraySize))
		}
		args := append(b.sbatchOptions(array), "--array="+strings.Join(indexes, ","), path, program, token(b.dir, b.stage), strconv.Itoa(array*arraySize))
		if _, err := s.command("sbatch", args...); err != nil {
			return err
		}
	}
	return nil
}

func (b batch) sbatchOptions(array int) []string {
	log := filepath.Join(strings.ReplaceAll(b.dir, "%", "%%"), fmt.Sprintf("%s-%d%%3a.log", b.stage, array))
	if strings.Contains(b.dir, `\`) { // Slurm would then take the whole name for no pattern
		log = os.DevNull
	}
	options := []string{"--job-name=" + b.name, "--chdir=/", "--output=" + log, "--error=" + log, "--open-mode=append", "--nodes=1", "--ntasks=1"}
	if b.threads > 0 {
		options = append(options, fmt.Sprint("--cpus-per-task=", b.threads))
	}
	if b.memory > 0 {
		options = append(options, fmt.Sprintf("--mem=%dM", b.memory>>20*9/8+programMegabytes))
	}
	return append(options, b.options...)
}

func (s *slurm) busy(b batch) (bool, error) {
	const slowing = 10 // the interval is this share of the time so far
	now := time.Now()
	if s.began.IsZero() {
		s.began = now
	} else if now.Sub(s.asked) < min(max(now.Sub(s.began)/slowing, firstQuery), rarestQuery) {
		return true, nil
	}
	s.asked = now
	output, err := s.command("squeue", "--all", "--me", "--noheader", "--format=job %i", "--name="+b.name)
	if err == nil {
		s.answered = now
		return bytes.Contains(output, []byte("job ")), nil
	}
	if now.Sub(s.answered) < longestOutage {
		err = nil
	}
	return true, err
}

func (s *slurm) cancel(b batch) {
	_, _ = s.command("scancel", "--name="+b.name) // a task that goes on does no harm
}
