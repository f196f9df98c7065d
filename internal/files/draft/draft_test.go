//go:build unix

package draft

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func names(t *testing.T, dir string) (all []string) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range entries {
		all = append(all, entry.Name())
	}
	return all
}

func newHidden(t *testing.T, target string) *File {
	d := &File{target: target}
	naming.Lock()
	defer naming.Unlock()
	if err := d.hide(d.create); err != nil {
		t.Fatal(err)
	}
	return d
}

func TestOnlyDraftsThatNoOneHoldsAreSwept(t *testing.T) {
	dir := t.TempDir()
	target := filepath.Join(dir, "f")
	held, killed := newHidden(t, target), newHidden(t, target)
	if err := killed.File.Close(); err != nil {
		t.Fatal(err)
	}
	d, err := New(target)
	if err != nil {
		t.Fatal(err)
	}
	if err := d.Close(); err != nil || !slices.Equal(names(t, dir), []string{".f.gsort-draft"}) {
		t.Errorf("%v: %v", names(t, dir), err)
	}
	if err := held.Close(); err != nil || len(names(t, dir)) > 0 {
		t.Errorf("%v: %v", names(t, dir), err)
	}
}

func TestNaming(t *testing.T) {
	dir := t.TempDir()
	target := filepath.Join(dir, "f")
	nameless, err := New(target)
	if err != nil {
		t.Fatal(err)
	}
	for i, d := range []*File{nameless, newHidden(t, target)} {
		_, err := d.WriteString("ab"[i:])
		if err := errors.Join(err, d.Replace(), d.Close()); err != nil {
			t.Fatal(err)
		}
		if content, _ := os.ReadFile(target); string(content) != "ab"[i:] {
			t.Errorf("the target holds %q", content)
		}
	}
	d := newHidden(t, target)
	name, err := d.LinkNumbered(target)
	if err := errors.Join(err, d.Close()); err != nil || !slices.Equal(names(t, dir), []string{"f", "f.1"}) || name != target+".1" {
		t.Errorf("%s among %v: %v", name, names(t, dir), err)
	}
}
