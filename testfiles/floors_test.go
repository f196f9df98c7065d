package testfiles

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// floors are the folders of docs/design.md, from the ground up.
var floors = []string{
	"report",
	"internal/base",
	"internal/keys",
	"layout order",
	"internal/leaf internal/tag internal/files",
	"mmapsort varlen internal/format",
	"internal/engine",
	"runs internal/core",
	"extsort inplace",
	"internal/command",
	"internal/process",
}

// folderOf returns the folder at the top of the module, or at the top of internal, in which a package lies.
func folderOf(importPath string) string {
	names := strings.Split(strings.TrimPrefix(importPath, "gsort/"), "/")
	if names[0] == "internal" {
		return "internal/" + names[1]
	}
	return names[0]
}

func floorOf(folder string) int {
	return slices.IndexFunc(floors, func(floor string) bool { return slices.Contains(strings.Fields(floor), folder) })
}

func TestFoldersImportOnlyFromLowerFloors(t *testing.T) {
	for _, system := range []string{"linux", "darwin", "windows"} {
		list := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "../...")
		list.Env = append(list.Environ(), "GOOS="+system)
		packages, err := list.Output()
		if err != nil || len(packages) == 0 {
			t.Fatal(err)
		}
		for line := range strings.Lines(string(packages)) {
			paths := strings.Fields(line)
			from := folderOf(paths[0])
			if slices.Contains([]string{"gsort", "scripts", "testfiles", "internal/testing"}, from) { // these stand above all floors
				continue
			}
			if floorOf(from) < 0 {
				t.Errorf("%s is on no floor", from)
			}
			for _, imported := range paths[1:] {
				to := folderOf(imported)
				if strings.HasPrefix(imported, "gsort/") && to != from && (floorOf(to) < 0 || floorOf(to) >= floorOf(from)) {
					t.Errorf("%s imports %s, whose folder is on no lower floor", paths[0], imported)
				}
			}
		}
	}
}
