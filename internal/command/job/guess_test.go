package job

import (
	"strings"
	"testing"

	"gsort/order"
)

func TestGuesses(t *testing.T) {
	for sample, want := range map[string]string{
		"b\na\n": "lines", "caf\xe9\n": "lines", "\x01\x00\x00\x00\x00\x00\x00\x00": "u64", "\xff\xfe\x01\x00\x00\x00\x00\x00": "u64",
		"\x01\x00\x00": "cannot be taken", "\x1f\x8b\x08\x00\x00\x00\x00\x00": "", "\xff\xfeb\x00\n\x00a\x00": "",
	} {
		_, got, err := guessLayout(order.Spec{}, []byte(sample), int64(len(sample)))
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, want) || want == "" && got != "" { // those are left for the sort to refuse
			t.Errorf("%q: got %q, want %q", sample, got, want)
		}
	}
}
