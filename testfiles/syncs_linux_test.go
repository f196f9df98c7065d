package testfiles

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// The simulated disk shows that the order of the calls is right. These tests show that the real command makes those calls.

// steps returns what a command does to its files, as words such as "sync:f", each once where it repeats.
// The file f, its directory and each draft are told apart, the drafts by the order in which they appear.
func (p place) steps(command string) string {
	var steps []string
	names := map[string]string{p.dir: "dir", p.path("f"): "f"}
	result := p.traced(strings.Fields(command), func(call storageCall) bool {
		step := call.name
		switch step {
		case "note":
			return false
		case "write", "sync", "fallocate", "truncate":
			if names[call.file] == "" {
				names[call.file] = fmt.Sprint("draft", len(names)-1)
			}
			step += ":" + names[call.file]
		}
		steps = append(steps, step)
		return false
	})
	if result.status != 0 {
		p.Fatal(result.stderr)
	}
	return strings.Join(slices.Compact(steps), " ")
}

func TestOutputIsSyncedBeforeItHasTheName(t *testing.T) {
	needCollapse(t)
	for setup, want := range map[string]string{
		shuffled: "write:draft1 sync:draft1 link rename sync:dir unlink",
		// The log, the result and their names; each seal; the records; the last bytes; the first bytes.
		shuffled + linked: "write:draft1 write:draft2 sync:draft2 sync:draft1 link sync:dir write:f sync:f write:f sync:f write:f sync:f write:f sync:f write:f sync:f unlink",
	} {
		p := newPlace(t)
		p.shell(setup)
		if got := p.steps("-n f -o f"); got != want {
			t.Errorf("%s\ngot  %s\nwant %s", setup, got, want)
		}
	}
}

func TestEachCommitIsSynced(t *testing.T) {
	needCollapse(t)
	p := newPlace(t)
	p.shell(repeated)
	const (
		commit  = "sync:f sync:draft1 write:draft1 sync:draft1 "
		begin   = "fallocate:draft1 write:draft1 " + commit + "link sync:draft1 sync:dir write:f "
		commits = "((write:(f|draft1) )*" + commit + ")+"
		// The pad, the round, the gap, its removal, and the first bytes.
		end = "write:f sync:f write:draft1 sync:draft1 write:f fallocate:f write:f sync:f fallocate:f sync:f write:f sync:f unlink sync:dir"
	)
	if got := p.steps("--in-place --spare=36K -nu f"); !regexp.MustCompile("^" + begin + commits + end + "$").MatchString(got) {
		t.Error(got)
	}
}
