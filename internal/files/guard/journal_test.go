package guard

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
)

func TestOnlyAJournalIsRefusedAsOne(t *testing.T) {
	name := filepath.Join(t.TempDir(), "file")
	for content, wantRefusal := range map[string]bool{JournalMagic + "records": true, "gsort journal\nof a user\n": false, "": false} {
		if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		f, err := os.Open(name)
		if err != nil {
			t.Fatal(err)
		}
		if err := CheckNoJournal(f); (err != nil) != wantRefusal {
			t.Errorf("%q: got %v", content, err)
		}
		_ = f.Close() // it was only read
	}
}

func TestAJournalIsFoundThroughASymbolicLink(t *testing.T) {
	dir := t.TempDir()
	file, link := filepath.Join(dir, "file"), filepath.Join(dir, "link")
	if err := errors.Join(os.WriteFile(file, nil, 0o600), os.Symlink(file, link)); err != nil {
		t.Fatal(err)
	}
	if err := CheckName(link); err != nil {
		t.Fatalf("without a journal: %v", err)
	}
	if err := os.WriteFile(file+JournalSuffix, []byte(JournalMagic), 0o600); err != nil {
		t.Fatal(err)
	}
	var unfinished *Unfinished
	if err := CheckName(link); !errors.As(err, &unfinished) {
		t.Errorf("with a journal: got %v", err)
	}
}
