package npy

import (
	"bytes"
	"encoding/binary"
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
