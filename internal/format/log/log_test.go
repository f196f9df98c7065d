package log

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"
	"time"

	"gsort/internal/format"
	"gsort/order"
)

// convert returns the records of a log, where memory allows entries of 2 MB.
func convert(text []byte) ([]byte, error) {
	env := format.Env{Inputs: 1, LongestRecord: func() int { return 2 << 20 }, Warn: func(error) {}}
	f, err := newLogs(order.Spec{}, env)
	if err != nil {
		return nil, err
	}
	body, err := f.Open(format.Source{Reader: bytes.NewReader(text), Modified: time.Unix(1_800_000_000, 0)})
	if err != nil {
		return nil, err
	}
	return io.ReadAll(body.Records)
}

func TestAnEntryHasTheLimitOfALine(t *testing.T) {
	for _, filler := range []string{"\tat x\n", "no end"} {
		if _, err := convert([]byte("2024-03-01 10:00:01 x\n" + strings.Repeat(filler, 1<<20))); !errors.Is(err, errTooLong) {
			t.Errorf("%q: got %v", filler, err)
		}
	}
}

func FuzzEntriesComeBackWhole(f *testing.F) {
	for _, seed := range []string{"x\nWARN [2024-03-01 10:00:01,250] a\n\x00\x01", "I0301 10:00:01.25 a", `{"time":1709287201250}`,
		"<3>Mar  1 10:00:01 CET 2024", "\x1b[0m17/06/09 20:10:40 ts=10:00", "081109 203615 1"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		records, err := convert(text)
		if err != nil {
			return
		}
		var got []byte
		for record := range entryShape.Records(records) {
			got = entryShape.TakeOff(got, record)
		}
		if newline := []byte("\n"); !bytes.Equal(bytes.TrimSuffix(got, newline), bytes.TrimSuffix(text, newline)) {
			t.Errorf("%q came back as %q", text, got)
		}
	})
}
