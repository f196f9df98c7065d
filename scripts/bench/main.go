//go:build linux

// Bench times gsort beside GNU sort and, if they are installed, uutils' sort
// and IPS4o. It generates the data, compares the outputs, and prints Markdown.
//
//	go run ./scripts/bench [-mb 200] [-runs 3] [-chart FILE.svg] [GROUP]...
//
// The groups are text, pipelines, corners and binary.
package main

import (
	"cmp"
	"context"
	_ "embed"
	"errors"
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"

	"gsort/scripts/chart"
)

var (
	megabytes = flag.Float64("mb", 200, "size of the text inputs; binary ones are four times as large")
	runs      = flag.Int("runs", 3, "runs of each command; the median counts")
	chartPath = flag.String("chart", "", "draw the text group into this SVG file")
	patience  = flag.Duration("patience", time.Minute, "how long uutils' sort may take")
)

//go:embed peer/ips4o.cc
var ips4oSource string

type program struct{ name, command string }

// A cost is zero for a program that gave no right result.
type cost struct{ seconds, megabytes float64 }

func (c cost) footprint() float64 { return c.seconds * c.megabytes }

// A workbench is the directory that holds the programs and the data.
type workbench struct{ dir string }

func main() {
	flag.Parse()
	log.SetFlags(0)
	dir, err := os.MkdirTemp("", "gsort-bench")
	if err == nil {
		err = errors.Join(workbench{dir}.run(), os.RemoveAll(dir))
	}
	if err != nil {
		log.Fatal("bench: ", err)
	}
}

func (w workbench) run() error {
	gsort := program{"gsort", filepath.Join(w.dir, "gsort")}
	if output, err := exec.Command("go", "build", "-o", gsort.command, "gsort").CombinedOutput(); err != nil {
		return fmt.Errorf("%w: %s", err, output)
	}
	groups := flag.Args()
	if len(groups) == 0 {
		groups = []string{"text", "pipelines", "corners", "binary"}
	}
	for _, group := range groups {
		if peers := w.peers(group); len(peers) == 0 {
			fmt.Printf("\n%s: skipped, as it needs g++ and libips4o-dev\n", group)
		} else if err := w.table(group, append([]program{gsort}, peers...)); err != nil {
			return err
		}
	}
	return nil
}

func (w workbench) peers(group string) []program {
	if group == "binary" {
		peer := program{"IPS4o", filepath.Join(w.dir, "ips4o")}
		compile := exec.Command("g++", "-O3", "-march=native", "-std=c++17", "-fopenmp", "-xc++", "-", "-o", peer.command, "-latomic")
		if compile.Stdin = strings.NewReader(ips4oSource); compile.Run() != nil {
			return nil
		}
		return []program{peer}
	}
	peers := []program{{"GNU", "sort"}}
	if _, err := exec.LookPath("coreutils"); err == nil && group == "text" {
		peers = append(peers, program{"uutils", "coreutils sort"})
	}
	return peers
}

func (w workbench) table(group string, programs []program) error {
	fmt.Printf("\n| %s | speed-up | footprint gain |", group)
	for _, p := range programs {
		fmt.Printf(" %s: s, MB, MB·s |", p.name)
	}
	fmt.Println("\n|---" + strings.Repeat("|--:", 2+len(programs)) + "|")
	var labels []string
	speed, footprint := make([]chart.Series, len(programs)), make([]chart.Series, len(programs))
	for _, r := range rows {
		if r.group != group {
			continue
		}
		costs, err := w.compare(r, programs)
		if err != nil {
			return fmt.Errorf("%s: %w", r.name, err)
		}
		labels = append(labels, r.name)
		fmt.Printf("| %s | %s | %s |", r.name, chart.Figure(costs[1].seconds/costs[0].seconds), chart.Figure(costs[1].footprint()/costs[0].footprint()))
		for i, c := range costs {
			cell, gains := "differs or too slow", cost{}
			if c != (cost{}) {
				cell = fmt.Sprintf("%s, %.0f, %s", chart.Figure(c.seconds), c.megabytes, chart.Figure(c.footprint()))
				gains = cost{costs[1].seconds / c.seconds, costs[1].megabytes / c.megabytes}
			}
			fmt.Printf(" %s |", cell)
			speed[i] = chart.Series{Name: programs[i].name, Values: append(speed[i].Values, gains.seconds)}
			footprint[i] = chart.Series{Name: programs[i].name, Values: append(footprint[i].Values, gains.footprint())}
		}
		fmt.Println()
	}
	if group != "text" {
		return nil
	}
	fmt.Printf("| geometric mean | %s | %s |%s\n", chart.Figure(geometricMean(speed[0].Values)), chart.Figure(geometricMean(footprint[0].Values)), strings.Repeat(" |", len(programs)))
	if *chartPath == "" {
		return nil
	}
	return chart.Write(*chartPath, fmt.Sprintf("%g MB of text: times better than GNU sort (dashed)", *megabytes), labels,
		chart.Panel{Title: "Speed", Series: slices.Delete(speed, 1, 2)}, chart.Panel{Title: "Footprint: time × peak memory", Series: slices.Delete(footprint, 1, 2)})
}

func geometricMean(values []float64) float64 {
	sum := 0.0
	for _, value := range values {
		sum += math.Log(value)
	}
	return math.Exp(sum / float64(len(values)))
}

// compare runs the programs in turns. The first two must agree; a third that does not is left out.
func (w workbench) compare(r row, programs []program) ([]cost, error) {
	size, turns := cmp.Or(r.share, 1)**megabytes*1e6, *runs
	if r.share > 1000 {
		size, turns = r.share, 20*turns
	}
	input := fmt.Sprintf("%s-%.0f", r.kind, size)
	if _, err := os.Stat(filepath.Join(w.dir, input)); err != nil {
		if err := generate(filepath.Join(w.dir, input), r.kind, int(size)); err != nil {
			return nil, err
		}
	}
	if _, err := w.shell("rm -f part* long; ln -f " + input + " in; " + cmp.Or(r.prepare, ":") + "; sync"); err != nil {
		return nil, err
	}
	all, want := make([][]cost, len(programs)), ""
	for turn := range turns {
		for i, p := range programs {
			if len(all[i]) < turn {
				continue
			}
			c, sum, err := w.measure(r, p)
			if want = cmp.Or(want, sum); err == nil && sum == want {
				all[i] = append(all[i], c)
			} else if i < 2 {
				return nil, fmt.Errorf("%s: %w", p.name, cmp.Or(err, errors.New("the outputs differ")))
			}
		}
	}
	medians := make([]cost, len(programs))
	for i, costs := range all {
		if slices.SortFunc(costs, func(a, b cost) int { return cmp.Compare(a.seconds, b.seconds) }); len(costs) == turns {
			medians[i] = costs[turns/2]
		}
	}
	return medians, nil
}

func (w workbench) shell(script string) (string, error) {
	cmd := exec.Command("sh", "-ec", script)
	cmd.Dir, cmd.Stderr = w.dir, os.Stderr
	output, err := cmd.Output()
	return string(output), err
}

// measure returns a run's cost and the checksum of its output.
func (w workbench) measure(r row, p program) (c cost, sum string, err error) {
	script, before, limit := r.script, "rm -f out", time.Duration(math.MaxInt64)
	if p.name != "gsort" {
		script = cmp.Or(r.peer, script)
	}
	if p.name == "uutils" {
		limit = *patience
	}
	if r.group == "binary" {
		before += "; cp in out; sync"
	} else if script += " >out"; !strings.Contains(script, "|") {
		script = "exec " + script
	}
	if _, err := w.shell(before); err != nil {
		return c, "", err
	}
	deadline, cancel := context.WithTimeout(context.Background(), limit)
	defer cancel()
	cmd := exec.CommandContext(deadline, "sh", "-c", script)
	cmd.Dir, cmd.Env = w.dir, []string{"PATH=" + os.Getenv("PATH"), "LC_ALL=" + cmp.Or(r.locale, "C"), "sort=" + p.command}
	start := time.Now()
	if err := cmd.Run(); err != nil {
		return c, "", err
	}
	c = cost{time.Since(start).Seconds(), float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) * 1024 / 1e6}
	sum, err = w.shell("cksum <out")
	return c, sum, err
}
