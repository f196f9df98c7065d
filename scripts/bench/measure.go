//go:build linux

package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"

	"gsort/scripts/chart"
)

// A workbench is the directory that holds the programs and the data.
type workbench struct{ dir string }

func (w workbench) path(name string) string { return filepath.Join(w.dir, name) }

type cost struct{ seconds, megabytes float64 }

func (c cost) footprint() float64 { return c.seconds * c.megabytes }

func (c cost) String() string { return fmt.Sprintf("%s, %.0f", chart.Figure(c.seconds), c.megabytes) }

// Inputs of up to smallBytes take so little time that they get smallRuns times as many runs.
const smallBytes, smallRuns = 16e6, 20

// compare runs gsort and a peer's command in turns.
func (w workbench) compare(r row, peer string) (result, error) {
	if err := checkLocale(r.locale); err != nil {
		return result{}, err
	}
	size, err := w.prepare(r)
	if err != nil {
		return result{}, err
	}
	turns := *runs
	if size <= smallBytes {
		turns *= smallRuns
	}
	if r.once {
		turns = 1
	}
	var ours, theirs []cost
	for range turns {
		our, ourSum, err := w.measure(r, r.script, w.path("gsort"))
		if err != nil {
			return result{}, err
		}
		their, theirSum, err := w.measure(r, cmp.Or(r.peer, r.script), peer)
		if err != nil {
			return result{}, err
		}
		if ourSum != theirSum && !r.otherOrder {
			return result{}, errors.New("the outputs differ")
		}
		ours = append(ours, our)
		theirs = append(theirs, their)
	}
	return result{r.name, median(ours), median(theirs)}, nil
}

// checkLocale refuses a locale that is not installed, because both programs would silently sort as in C.
// Every locale that a row names is in UTF-8.
func checkLocale(name string) error {
	if name == "" {
		return nil
	}
	cmd := exec.Command("locale", "charmap")
	cmd.Env = []string{"LC_ALL=" + name}
	charmap, err := cmd.Output()
	if err != nil {
		return err
	}
	if strings.TrimSpace(string(charmap)) != "UTF-8" {
		return fmt.Errorf("the locale %s is not installed; Debian has it in locales-all", name)
	}
	return nil
}

func median(costs []cost) cost {
	slices.SortFunc(costs, func(a, b cost) int { return cmp.Compare(a.seconds, b.seconds) })
	return costs[len(costs)/2]
}

// prepare makes the file "in", and returns its size.
func (w workbench) prepare(r row) (int64, error) {
	size := int(cmp.Or(r.bytes, cmp.Or(r.share, 1)**megabytes*1e6))
	name, create := fmt.Sprint(r.kind, "-", size), func(path string) error { return generate(path, r.kind, size) }
	if file, isReal := realFiles[r.kind]; isReal {
		name = r.kind
		create = func(path string) error { return w.fetch(file, path) }
	}
	if _, err := os.Stat(w.path(name)); err != nil {
		if err := cmp.Or(create(w.path("partial")), os.Rename(w.path("partial"), w.path(name))); err != nil {
			return 0, err
		}
	}
	if _, err := w.shell("rm -f part* long in; ln " + name + " in; " + cmp.Or(r.prepare, ":") + "; sync"); err != nil {
		return 0, err
	}
	info, err := os.Stat(w.path("in"))
	if err != nil {
		return 0, err
	}
	return info.Size(), nil
}

func (w workbench) shell(script string) (string, error) {
	cmd := exec.Command("sh", "-ec", script)
	cmd.Dir = w.dir
	cmd.Stderr = os.Stderr
	output, err := cmd.Output()
	return string(output), err
}

// measure returns a run's cost and the checksum of its output.
func (w workbench) measure(r row, script, program string) (c cost, sum string, err error) {
	before := "rm -f out"
	switch {
	case r.inPlace:
		before += "; cp in out; sync"
	case !strings.Contains(script, "'out'"):
		script += " >out"
	}
	if _, err := w.shell(before); err != nil {
		return c, "", err
	}
	cmd := exec.Command("sh", "-c", script)
	cmd.Dir = w.dir
	cmd.Env = []string{"PATH=" + os.Getenv("PATH"), "LC_ALL=" + cmp.Or(r.locale, "C"), "sort=" + program}
	cmd.Stderr = os.Stderr
	start := time.Now()
	if err := cmd.Run(); err != nil {
		return c, "", err
	}
	const kibibyte = 1024 / 1e6
	c = cost{time.Since(start).Seconds(), float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) * kibibyte}
	sum, err = w.shell(cmp.Or(r.normalise, "cat") + " <out | cksum")
	return c, sum, err
}
