package job

import (
	"strings"
	"testing"
)

func TestGuesses(t *testing.T) {
	for sample, want := range map[string]string{
		"b\na\n": "lines", "caf\xe9\n": "lines", "\x01\x00\x00\x00\x00\x00\x00\x00": "u64", "\xff\xfe\x01\x00\x00\x00\x00\x00": "u64",
		"\x01\x00\x00": "cannot be taken", "\x1f\x8b\x08\x00\x00\x00\x00\x00": "gzip", "\xff\xfeb\x00\n\x00a\x00": "UTF-16",
	} {
		got, err := detectLayout(new(Request), []byte(sample), int64(len(sample)), true)
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, want) {
			t.Errorf("%q: got %q, want %q", sample, got, want)
		}
	}
}
