package npy

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"testing"
)

func FuzzHeader(f *testing.F) {
	for _, dictionary := range []string{
		"{'descr': '<f8', 'fortran_order': False, 'shape': (1000,), }\n",
		"{'descr': [(('t', 'a'), '>i4'), ('', '|V4'), ('\\xe9', '<U2')], 'fortran_order': True, 'shape': (9L,)}    \n",
	} {
		f.Add(dictionary, int64(7))
		f.Add(dictionary, int64(123456))
	}
	f.Fuzz(func(t *testing.T, dictionary string, count int64) {
		file := append(binary.LittleEndian.AppendUint32([]byte(Magic+"\x02\x00"), uint32(len(dictionary))), dictionary...)
		h, err := Read(bytes.NewReader(file))
		if err != nil || count < 0 || count > 1<<30 {
			return
		}
		raw := h.WithCount(count)
		if again, err := Read(bytes.NewReader(raw)); err != nil || again.Count != count || !again.SameType(h) || count < h.Count && len(raw) != len(file) {
			t.Errorf("with a count of %d, %q became %q: %v", count, file, raw, err)
		}
	})
}

func header(descr, shape string) []byte {
	text := fmt.Sprintf("{'descr': %s, 'fortran_order': False, 'shape': %s, }\n", descr, shape)
	return append(binary.LittleEndian.AppendUint16([]byte(Magic+"\x01\x00"), uint16(len(text))), text...)
}

func TestLongStrings(t *testing.T) {
	for descr, want := range map[string]int{"'|S70000'": 70000, "[('a', '<U70000'), ('b', '|S100000')]": 380000, "'<U2000000000'": 0} {
		h, err := Read(bytes.NewReader(header(descr, "(3,)")))
		if (err != nil) != (want == 0) || err == nil && h.RecordSize != want {
			t.Errorf("%s: got %v, want records of %d bytes", descr, err, want)
		}
	}
}
