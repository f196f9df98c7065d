package output

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// Whether a file is replaced, written over or simply written, it gets the whole result. An input keeps its content unless it does.
func TestOutcomes(t *testing.T) {
	failure := errors.New("the sort failed")
	for _, c := range []struct {
		isInput, linked bool
		written         string
		outcome         error
		want            string
	}{
		{want: ""},
		{outcome: failure, want: "old"},
		{isInput: true, written: "new", want: "new"},
		{isInput: true, written: "new", outcome: failure, want: "old"},
		{isInput: true, linked: true, written: "new", want: "new"},
		{isInput: true, linked: true, written: strings.Repeat("new", 5000), want: strings.Repeat("new", 5000)},
	} {
		dir := t.TempDir()
		name := filepath.Join(dir, "f")
		err := os.WriteFile(name, []byte("old"), 0o600)
		seenAs := name
		if c.linked {
			seenAs = filepath.Join(t.TempDir(), "link")
			err = errors.Join(err, os.Link(name, seenAs))
		}
		o, openErr := Open(Options{Name: name, Named: true, IsInput: func(fs.FileInfo) bool { return c.isInput }, BeforeReplacing: func(func() error) {}})
		if err := errors.Join(err, openErr); err != nil {
			t.Fatal(err)
		}
		if c.written != "" {
			_, err = o.Write([]byte(c.written))
		}
		closeErr := o.Close(c.outcome)
		got, _ := os.ReadFile(seenAs)
		if entries, _ := os.ReadDir(dir); err != nil || !errors.Is(closeErr, c.outcome) || string(got) != c.want || len(entries) != 1 {
			t.Errorf("%.80v: got %.20q among %v: %v, %v", c, got, entries, err, closeErr)
		}
	}
}
