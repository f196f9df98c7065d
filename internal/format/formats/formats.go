// Package formats is the table of the input formats.
package formats

import (
	"bytes"
	"slices"

	"gsort/internal/base/diag"
	"gsort/internal/format"
	"gsort/internal/format/binary"
	"gsort/internal/format/csv"
	"gsort/internal/format/jsonl"
	"gsort/internal/format/lines"
	"gsort/internal/format/log"
	"gsort/internal/format/npy"
	"gsort/order"
)

// table has a row for each format. If the options of two formats are given, the message names the earlier row first.
var table = []*format.Kind{
	&log.Kind,
	&jsonl.Kind,
	&csv.TSVKind,
	&csv.Kind,
	&npy.Kind,
	&binary.Kind,
	&lines.Kind,
}

// All returns the rows of the table. The caller must not change them.
func All() []*format.Kind { return table }

// Of returns the row for a description.
func Of(spec order.Spec) (*format.Kind, error) {
	if spec.Format == order.Lines && spec.RecordSize != 0 {
		spec.Format = order.Binary
	}
	i := slices.IndexFunc(table, func(kind *format.Kind) bool { return kind.Name == spec.Format })
	if i < 0 {
		return nil, diag.Errorf("unknown format %s", diag.Quote(string(spec.Format)))
	}
	return table[i], nil
}

// MagicBytes is how much of a file's start Recognise needs.
const MagicBytes = 16

// Recognise returns the row of the format that a file with this start must be in, or nil if its start does not tell.
func Recognise(start []byte) *format.Kind {
	for _, kind := range table {
		if kind.Magic != "" && bytes.HasPrefix(start, []byte(kind.Magic)) {
			return kind
		}
	}
	return nil
}
