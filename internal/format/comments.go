package format

import (
	"bytes"
	"errors"
	"slices"

	"gsort/internal/base/diag"
	"gsort/internal/format/columns"
	"gsort/layout"
)

var errLateComment = errors.New("warning: a line with the header's prefix follows the records; it is sorted like them, and so is what follows it")

// PassingComments returns an inspector that warns of a line with one of the header's prefixes among the records,
// and shows inspect, which may be nil, only the other records.
func PassingComments(inspect diag.Inspector, records layout.Format, prefixes []string) diag.Inspector {
	if len(prefixes) == 0 {
		return inspect
	}
	return func(data []byte) (warning, fault diag.Finding) {
		from, at := 0, 0
		inspectUpTo := func(end int) {
			if inspect == nil || from == end || fault.Err != nil {
				return
			}
			w, f := inspect(data[from:end])
			if warning.Err == nil && w.Err != nil {
				warning = diag.Finding{At: from + w.At, Err: w.Err}
			}
			if f.Err != nil {
				fault = diag.Finding{At: from + f.At, Err: f.Err}
			}
		}
		if slices.ContainsFunc(prefixes, func(prefix string) bool { return bytes.Contains(data, []byte(prefix)) }) {
			for record := range records.Records(data) {
				if _, isComment := columns.PrefixOf(record, prefixes); isComment {
					inspectUpTo(at)
					from = at + len(record)
					if warning.Err == nil {
						warning = diag.Finding{At: at, Err: errLateComment}
					}
				}
				at += len(record)
			}
		}
		inspectUpTo(len(data))
		return warning, fault
	}
}

// PassComments keeps lines with one of the header's prefixes from the check, if there is one.
func (k *KeyInspection) PassComments(records layout.Format, prefixes []string) {
	if k.Inspect != nil {
		k.Inspect = PassingComments(k.Inspect, records, prefixes)
	}
}
