package csv

import (
	"bytes"
	"cmp"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"gsort/internal/base/diag"
	"gsort/internal/format"
	"gsort/internal/format/columns"
	"gsort/internal/format/textfile"
	"gsort/internal/keys/hint"
	"gsort/internal/keys/locale"
	"gsort/order"
)

// Kind is the row of CSV in the table of formats.
var Kind = format.Kind{
	Name:      order.CSV,
	Option:    "csv",
	Help:      "Sort the rows of a CSV file. The first row is the header and stays at the top, unless --header=0 is given.",
	Takes:     format.Header | format.Text | format.Separator | format.Cells | format.Quotes | format.FreeSize,
	New:       newTables,
	Claims:    claims,
	MayBeFile: hasTableExtension,
}

// TSVKind is the row of TSV, which is CSV with tabs and without quoting.
var TSVKind = format.Kind{
	Name:      order.TSV,
	Option:    "tsv",
	Help:      "Sort rows of tab-separated values. This is --csv with tabs, and with quotes as ordinary characters.",
	Refines:   order.CSV,
	Takes:     format.Header | format.Text | format.Separator | format.Cells | format.FreeSize,
	New:       newTables,
	MayBeFile: hasTableExtension,
}

func claims(key string) error {
	if _, hasType := columns.HasType(key); hasType && (key[0] < '0' || key[0] > '9') {
		return errors.New("a column's name needs --header, --header-prefix, --csv or --tsv")
	}
	return nil
}

// hasTableExtension keeps a file that happens to have a column's name from being sorted.
func hasTableExtension(value string) bool {
	extension := strings.ToLower(filepath.Ext(value))
	return extension == ".csv" || extension == ".tsv"
}

// headerRows returns how many rows a description keeps on top, after any lines with a prefix.
func headerRows(spec order.Spec) int {
	if spec.Header == 0 && len(spec.HeaderPrefixes) == 0 {
		return 1
	}
	return max(spec.Header, 0)
}

// tables reads CSV files that all have the columns of the first.
type tables struct {
	spec order.Spec
	env  format.Env
	// model is the first input that is not blank, or else the first input.
	model     *File
	modelName string
}

func newTables(spec order.Spec, env format.Env) (format.Format, error) {
	if spec.Format == order.TSV {
		spec.Separator = cmp.Or(spec.Separator, "\t")
	}
	return &tables{spec: spec, env: env}, nil
}

func (t *tables) Open(source format.Source) (format.Body, error) {
	file, err := Open(source, t.spec)
	if err != nil {
		return format.Body{}, err
	}
	body := format.Body{Records: file.Body, Layout: file.Format, Ending: file.Newline, Skipped: file.Head, Blank: file.Blank}
	if file.Encoding == textfile.Bytes {
		body.Records = format.AsIs(file.Body)
	}
	switch {
	case t.modelName != "":
		return body, file.Follows(t.model, t.modelName)
	case !file.Blank:
		t.model = file
		t.modelName = source.Name
	case t.model == nil:
		t.model = file
	}
	return body, nil
}

func (t *tables) Resolve(sample format.Sampler) (plan format.Plan, err error) {
	if t.model == nil { // there is no input at all
		if t.model, err = Open(strings.NewReader(""), t.spec); err != nil {
			return plan, err
		}
	}
	file := t.model
	options, err := t.options()
	if err != nil {
		return plan, err
	}
	t.warnOfHeader()
	l, err := locale.Open(locale.Names(options.Locale))
	if err != nil {
		return plan, err
	}
	inspectRows, inspectNumbers := file.Inspectors(Rules{Keys: options.ResolvedKeys(), Decimal: l.Decimal, Thousands: l.Thousands})
	check := format.KeyCheck{Layout: file.Format, Options: options, BadKeysLast: t.spec.BadKeysLast, Sample: sample, Warn: t.env.Warn, Model: t.modelName}
	plan = format.Plan{Layout: file.Format, Columns: file.Columns, Head: file.Head, Ending: file.Newline,
		HeadRecords: format.HeadRecords(file.Head, file.Format.Terminator, t.spec.HeaderPrefixes, headerRows(t.spec))}
	plan.InspectEnd = format.TotalFinder{Layout: file.Format, Cells: file.cells, Env: t.env}.Find
	if file.Format.Quoted {
		plan.OnlyLines = func() bool { return !file.irregular.Load() }
	}
	plan.Summary = func() (format.Summary, error) { return file.summary(options) }
	plan.Order, plan.Keys, err = check.Finish()
	plan.Keys.PassComments(file.Format, t.spec.HeaderPrefixes)
	plan.Keys.Inspect = inspectNumbers.Then(plan.Keys.Inspect)
	if plan.Keys.Passes == nil { // even where only numbers are checked, or nothing is, a cell takes long to find
		plan.Keys.Passes = func(notes *hint.Notes) bool { return !notes.IsDoubtful }
	}
	plan.InEncoding(file.Encoding, t.modelName, inspectRows.Then(format.PassingComments(nil, file.Format, t.spec.HeaderPrefixes)), t.env)
	return plan, err
}

// options returns those of the order, with the model's dialect and its columns for the keys.
func (t *tables) options() (options order.Options, err error) {
	dialect := t.model.Format
	options = format.TextOptions(t.spec)
	options.CSV = true
	options.CSVUnquoted = !dialect.Quoted
	options.Separator = dialect.Separator
	options.HasSeparator = true
	options.CSVEscape = dialect.Escape
	options.CSVSkipSpaces = dialect.SkipSpaces
	resolve := columns.Header(t.model.keyNames()).Key
	if t.model.Blank {
		resolve = format.WithoutNames
	}
	options.Keys, err = format.ResolveKeys(t.spec, resolve)
	if err != nil && len(t.spec.HeaderPrefixes) > 0 && t.spec.Header == 0 {
		err = diag.Append(err, diag.Textf("if a header follows the lines with the prefix, add --header"))
	}
	if err != nil && !dialect.Quoted && columns.Header(t.model.Names).IsQuoted() {
		err = diag.Append(err, diag.Textf("its cells are quoted, and under --tsv the quotes are part of them; use --csv instead, which reads tabs too"))
	}
	return options, err
}

// warnOfHeader warns if the model's first row may have been taken for something that it is not.
func (t *tables) warnOfHeader() {
	file := t.model
	usesNames := slices.ContainsFunc(t.spec.Keys, func(key string) bool { return format.IsOwnKey(key) && !columns.IsPosition(key) })
	line := bytes.Count(file.Head, []byte{file.Format.Terminator})
	switch {
	case file.isHeaderDoubtful && !usesNames:
		t.env.Warn(diag.About(t.modelName, diag.Errorf("line %d: warning: it is kept on top as the header, but looks like the rows below it; "+
			"use --header=0 to sort it with those, or --header if it is the header", line)))
	case file.lacksName && usesNames:
		reading := "its names are taken from the first column on, though R leaves that one out"
		if file.hasRowNames {
			reading = "its names are taken from the second column on, as R writes them"
		}
		t.env.Warn(diag.About(t.modelName, diag.Errorf("line %d: warning: the header has one cell fewer than the rows; %s; "+
			"to leave no doubt, give the column's position, as in -k 2:", line, reading)))
	}
}
