package draft

import (
	"os"
	"path/filepath"
	"testing"
)

// twoFiles returns the names of a file that holds "records" and of another that holds "earlier".
func twoFiles(t *testing.T) (source, taken string) {
	t.Helper()
	dir := t.TempDir()
	source, taken = filepath.Join(dir, "source"), filepath.Join(dir, "taken")
	for name, content := range map[string]string{source: "records", taken: "earlier"} {
		if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return source, taken
}

func wantBothKept(t *testing.T, taken string) {
	t.Helper()
	for name, want := range map[string]string{taken: "earlier", taken + ".1": "records"} {
		if got, err := os.ReadFile(name); err != nil || string(got) != want {
			t.Errorf("%s holds %q, want %q; error: %v", name, got, want, err)
		}
	}
}

func TestAKeptCopyIsWholeAndOverwritesNothing(t *testing.T) {
	source, taken := twoFiles(t)
	f, err := os.Open(source)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	if name, err := KeepCopy(f, int64(len("records")), taken); err != nil || name != taken+".1" {
		t.Errorf("got %q, %v", name, err)
	}
	wantBothKept(t, taken)
}

func TestRenameNumberedOverwritesNothing(t *testing.T) {
	source, taken := twoFiles(t)
	if name, err := RenameNumbered(source, taken); err != nil || name != taken+".1" {
		t.Errorf("got %q, %v", name, err)
	}
	wantBothKept(t, taken)
}
