package diag

import (
	"errors"
	"fmt"
	"syscall"
	"testing"
)

func TestOneErrorInEachStyle(t *testing.T) {
	cause := errors.New("cause")
	err := About("é f", fmt.Errorf("line 3: %w", Errorf("bad %s: %w", Quote("ß"), cause)))
	if got, want := err.Error(), `''$'\303\251'' f': line 3: bad '\303\237': cause`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if got, want := UTF8.Message(err), `'é f': line 3: bad ‘ß’: cause`; got != want || !errors.Is(err, cause) {
		t.Errorf("got %s, want %s, wrapping its cause", got, want)
	}
}

func TestAFileIsNamedOnce(t *testing.T) {
	if got := About("f", File("read failed", "f", syscall.EIO)).Error(); got != "read failed: f: Input/output error" {
		t.Error(got)
	}
}
