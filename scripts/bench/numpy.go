//go:build linux

package main

import (
	"fmt"
	"os"
	"os/exec"
)

var numPyGroup = group{name: "numpy", peer: peer{"NumPy", workbench.findNumPy}, rows: []row{
	inPlace("u64", "--type u64 --no-sync"),
	inPlace("u64", "--type u64"),
	inPlace("f64", "--type f64 --no-sync"),
	inPlace("f64", "--type f64"),
}}

// numPyProgram takes a type, u64 or f64, and a file, and sorts a mapping of the file.
const numPyProgram = `#!/usr/bin/env python3
import sys, numpy
numpy.memmap(sys.argv[2], dtype=sys.argv[1][0] + "8").sort()
`

// findNumPy needs a python3 that has NumPy 2. Earlier versions lack most of its vectorised sorts.
func (w workbench) findNumPy() (string, error) {
	const check = `import numpy; assert int(numpy.__version__.split(".")[0]) >= 2, "this is NumPy " + numpy.__version__`
	if err := build(exec.Command("python3", "-c", check)); err != nil {
		return "", fmt.Errorf("python3 needs NumPy 2: %w", err)
	}
	return w.path("sort-numpy"), os.WriteFile(w.path("sort-numpy"), []byte(numPyProgram), 0o755)
}
