//go:build linux

package main

import (
	_ "embed"
	"fmt"
	"os"
	"os/exec"
	"strings"
)

// A peer is a program to compare with. make returns its command.
type peer struct {
	name string
	make func(w workbench) (string, error)
}

var (
	gnu           = peer{"GNU", func(workbench) (string, error) { return exec.LookPath("sort") }}
	byN           = peer{"`-n`", workbench.itself}
	bySeparator   = peer{"`-t,` unquoted", workbench.itself}
	ips4o         = peer{"IPS4o", workbench.buildIPS4o}
	duckDB        = peer{"DuckDB", func(w workbench) (string, error) { return w.buildPeer("duckdb") }}
	lanrat        = peer{"lanrat/extsort", func(w workbench) (string, error) { return w.buildPeer("extsort") }}
	lanratStructs = peer{"lanrat/extsort", func(w workbench) (string, error) { return w.buildPeer("structs") }}
)

func (w workbench) itself() (string, error) { return w.path("gsort"), nil }

func build(cmd *exec.Cmd) error {
	if output, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%w: %s", err, output)
	}
	return nil
}

func (w workbench) buildGsort() error {
	if err := os.MkdirAll(w.dir, 0o755); err != nil {
		return err
	}
	return build(exec.Command("go", "build", "-o", w.path("gsort"), "gsort"))
}

// buildPeer builds a program of the module in scripts/peers.
func (w workbench) buildPeer(name string) (string, error) {
	root, err := exec.Command("go", "list", "-m", "-f", "{{.Dir}}").Output()
	if err != nil {
		return "", err
	}
	cmd := exec.Command("go", "build", "-o", w.path(name), "./"+name)
	cmd.Dir = strings.TrimSpace(string(root)) + "/scripts/peers"
	return w.path(name), build(cmd)
}

//go:embed peer/ips4o.cc
var ips4oSource string

// buildIPS4o needs g++ and libips4o-dev.
func (w workbench) buildIPS4o() (string, error) {
	cmd := exec.Command("g++", "-O3", "-march=native", "-std=c++17", "-fopenmp", "-xc++", "-", "-o", w.path("ips4o"), "-latomic")
	cmd.Stdin = strings.NewReader(ips4oSource)
	return w.path("ips4o"), build(cmd)
}
