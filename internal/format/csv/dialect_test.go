package csv

import (
	"bytes"
	"io"
	"slices"
	"testing"

	"gsort/internal/format/textfile"
	"gsort/order"
)

// A file is refused, or its head and its body are all of it, and the body is whole records.
func FuzzFile(f *testing.F) {
	for _, text := range []string{"a,b\n1,2\n", "\ufeffsep=;\r\na;b\r\n\"x\r\n\";1", "a\tb\r1\t2\r", "\xff\xfea\x00\n\x001\x00", "Title\n\na,b\n1,\"2"} {
		f.Add([]byte(text), uint8(1))
	}
	f.Fuzz(func(t *testing.T, data []byte, header uint8) {
		file, err := Open(bytes.NewReader(data), order.Spec{Format: order.CSV, Header: int(header%4) - 1})
		if err != nil {
			return
		}
		body, err := io.ReadAll(file.Body)
		rows, numbers := file.Inspectors(Rules{Keys: []order.Key{{Start: order.Position{Field: 2}, Flags: order.Numeric}}, Decimal: '.', Thousands: -1})
		_, fault := rows.Then(numbers)(body)
		if err != nil || fault.Err != nil {
			return
		}
		all := slices.Concat(file.Head, body)
		if file.Encoding != textfile.Bytes {
			all = file.Encoding.Append(nil, all)
		}
		if !bytes.HasPrefix(all, data) || len(all) > len(data)+4 || file.Format.Whole(body) != len(body) {
			t.Errorf("%q became the head %q and the body %q", data, file.Head, body)
		}
	})
}
