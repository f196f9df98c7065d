package testfiles

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// floors are those of docs/design.md, from the ground up.
var floors = []string{
	"sys diag par report lossless",
	"simd",
	"locale csvcell value jsonline",
	"layout order archive draft meter",
	"guard textfile",
	"splice",
	"leaf journal overwrite columns keycheck",
	"runs tally format",
	"mmapsort varlen jumpsort lines binary csv jsonl log npy given",
	"plan sorters formats",
	"input output",
	"external",
	"core",
	"extsort inplace cluster",
	"job",
	"cli",
	"process",
	"gsort",
}

func TestPackagesImportOnlyFromLowerFloors(t *testing.T) {
	list, err := exec.Command("go", "list", "-deps", "-f", `{{if .Module}}{{if .Module.Main}}{{.ImportPath}} {{join .Imports " "}}{{end}}{{end}}`, "..").Output()
	if err != nil || len(list) == 0 {
		t.Fatal(err)
	}
	floorOf := func(path string) int {
		name := path[strings.LastIndexByte(path, '/')+1:]
		return slices.IndexFunc(floors, func(floor string) bool { return slices.Contains(strings.Fields(floor), name) })
	}
	for line := range strings.Lines(string(list)) {
		paths := strings.Fields(line)
		for _, imported := range paths[1:] {
			if strings.HasPrefix(imported, "gsort/") && (floorOf(imported) < 0 || floorOf(imported) >= floorOf(paths[0])) {
				t.Errorf("%s imports %s", paths[0], imported)
			}
		}
	}
}
