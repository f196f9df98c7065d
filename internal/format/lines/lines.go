// Package lines is the format of GNU sort: records that end in a newline or a NUL.
// With a header, the lines are a table whose columns a key may name.
package lines

import (
	"bytes"
	"slices"
	"strings"

	"gsort/internal/base/diag"
	"gsort/internal/format"
	"gsort/internal/format/columns"
	"gsort/internal/format/keycheck"
	"gsort/layout"
	"gsort/order"
)

// Kind is the format's row in the table.
var Kind = format.Kind{
	Name:      order.Lines,
	Takes:     format.Header | format.Text | format.Separator | format.ObsoleteKeys | format.FreeSize,
	New:       newLines,
	CheckKey:  checkKey,
	MayBeFile: format.IsOwnKey,
}

func checkKey(key string, hasHeader bool) error {
	_, err := order.ParseKey(key)
	_, fieldErr := order.ParseField(key)
	switch {
	case err == nil || hasHeader: // any text may be a column's name
		return nil
	case fieldErr != nil && columns.IsPosition(key):
		_, err = new(columns.Table).Key(key)
		return err
	}
	return format.UnknownKeyError(err)
}

type lines struct {
	spec    order.Spec
	layout  layout.Format
	headers format.Headers
	// isOwnSort is set if the sort has any option of gsort's own that goes by lines.
	isOwnSort bool
}

func newLines(spec order.Spec, env format.Env) (format.Format, error) {
	headers := format.NewHeaders(spec, env)
	hasOwnKeys := slices.ContainsFunc(spec.Keys, format.IsOwnKey)
	headers.TakesRule = spec.Header > 0 && hasOwnKeys
	isOwnSort := hasOwnKeys || headers.Wanted() || spec.Footer > 0 || env.HasOwnReducer
	return &lines{spec: spec, layout: format.LinesOf(spec), headers: headers, isOwnSort: isOwnSort}, nil
}

func (l *lines) Open(source format.Source) (_ format.Body, err error) {
	if l.isOwnSort {
		if source.Reader, err = l.checkEncoding(source); err != nil {
			return format.Body{}, err
		}
	}
	return l.headers.Take(source.Name, format.AsIs(layout.Terminate(source, []byte{l.layout.Terminator})), l.layout)
}

func (l *lines) Resolve(sample format.Sampler) (plan format.Plan, err error) {
	h := &l.headers
	plan = format.Plan{Layout: l.layout, Head: h.Head, HeadRecords: int64(l.layout.Count(h.Head))}
	options := format.TextOptions(l.spec)
	hasOwnKeys := slices.ContainsFunc(l.spec.Keys, format.IsOwnKey)
	if hasOwnKeys || l.spec.Header > 0 { // then the lines are a table
		plan.InspectEnd = format.TotalFinder{Layout: l.layout, Cells: l.cells, CountsBlanks: true, Env: h.Env}.Find
	}
	if !hasOwnKeys {
		options.Keys, _ = format.ResolveKeys(l.spec, order.ParseKey) // they have just been parsed
		plan.Order, err = order.New(options)
		plan.Inspector = format.ForAll(format.PassingComments(nil, l.layout, l.spec.HeaderPrefixes))
		return plan, err
	}
	table := columns.NewTable(l.lastLine(h.Head), options)
	if options.Keys, err = format.ResolveKeys(l.spec, l.resolver(table)); err != nil {
		return plan, err
	}
	if table.UsesNames() {
		h.Differs = l.checkColumns
		rows, err := sample(keycheck.SampleBytes)
		if err != nil {
			return plan, err
		}
		if warning := table.Fit(options.Keys, rows, l.layout); warning != nil {
			h.Env.Warn(diag.About(h.Model, warning))
		}
	}
	check := format.KeyCheck{Layout: l.layout, Options: options, BadKeysLast: l.spec.BadKeysLast, Sample: sample, Warn: h.Env.Warn, Model: h.Model}
	plan.Order, plan.Keys, err = check.Finish()
	plan.Keys.PassComments(l.layout, l.spec.HeaderPrefixes)
	plan.Inspector = format.ForAll(format.PassingComments(table.Inspector(l.layout), l.layout, l.spec.HeaderPrefixes))
	return plan, err
}

// resolver returns what resolves a key. GNU sort's own form comes first, whatever the columns are named.
func (l *lines) resolver(table *columns.Table) func(string) (order.Key, error) {
	return func(text string) (order.Key, error) {
		if key, err := order.ParseKey(text); err == nil {
			return key, nil
		}
		if l.headers.Model == "" && l.headers.Wanted() {
			return format.WithoutNames(text)
		}
		return table.Key(text)
	}
}

func (l *lines) cells(line []byte) [][]byte {
	if l.spec.Separator == "" {
		return bytes.Fields(line)
	}
	return bytes.Split(line, []byte(l.spec.Separator))
}

func (l *lines) lastLine(head []byte) []byte {
	return columns.LastLine(head, l.layout, l.spec.HeaderPrefixes)
}

// checkColumns refuses a later input in which a name would lead to another field.
func (l *lines) checkColumns(head []byte) error {
	namesIn := func(head []byte) columns.Header { return strings.Fields(string(l.lastLine(head))) }
	if columns.Same(namesIn(head), namesIn(l.headers.Head)) {
		return nil
	}
	return l.headers.OtherColumns(head, l.layout.Terminator)
}
