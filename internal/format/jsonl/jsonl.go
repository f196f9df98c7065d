// Package jsonl is the format JSON Lines: one JSON value on each line, with keys that are paths such as .user.id.
package jsonl

import (
	"bytes"
	"cmp"
	"errors"

	"gsort/internal/base/diag"
	"gsort/internal/format"
	"gsort/internal/format/columns"
	"gsort/internal/format/textfile"
	"gsort/internal/keys/jsonline"
	"gsort/layout"
	"gsort/order"
)

// Kind is the format's row in the table.
var Kind = format.Kind{
	Name:      order.JSONLines,
	Option:    "jsonl",
	Help:      "Sort JSON Lines, which have one JSON value on each line. A key is a path, as in -k .user.id.",
	Takes:     format.Header | format.Text | format.FreeSize,
	New:       newDocuments,
	CheckKey:  checkKey,
	Claims:    claims,
	MayBeFile: func(value string) bool { return format.IsOwnKey(value) && checkKey(value, false) != nil },
}

func checkKey(key string, _ bool) error {
	_, err := columns.PathKey(key)
	return err
}

func claims(key string) error {
	isPath := checkKey(key, false) == nil
	if isPath && len(key) > 1 && (key[1] < '0' || key[1] > '9') { // .5 is more likely a mistyped position
		return errors.New("a path needs --jsonl")
	}
	return nil
}

// A style is how a file stores its lines.
type style struct {
	encoding textfile.Encoding
	layout   layout.Format
	newline  []byte
	// head is the file's byte-order mark, and its header.
	head []byte
}

type documents struct {
	spec    order.Spec
	headers format.Headers
	// model is the style of the first input that is not blank, or else that of the first input.
	model     *style
	modelName string
}

func newDocuments(spec order.Spec, env format.Env) (format.Format, error) {
	return &documents{spec: spec, headers: format.NewHeaders(spec, env)}, nil
}

func (d *documents) Open(source format.Source) (body format.Body, err error) {
	text, err := textfile.Open(source)
	if err != nil {
		return body, err
	}
	start, hasMark := bytes.CutPrefix(text.Start, []byte(textfile.ByteOrderMark))
	s := &style{encoding: text.Encoding, newline: textfile.Newline(start, format.LinesOf(d.spec).Terminator, false)}
	s.layout = layout.Lines(s.newline[len(s.newline)-1])
	if hasMark {
		s.head = []byte(textfile.ByteOrderMark)
	}
	// Each input's header is read by itself, as the model may turn out to be a later input.
	headers := d.headers
	headers.Ignores = jsonline.Blank
	if body, err = headers.Take(source.Name, layout.Terminate(text.From(len(s.head)), s.newline), s.layout); err != nil {
		return body, err
	}
	s.head = append(s.head, body.Skipped...)
	body.Blank = text.Ended && !d.hasValues(start, s.layout)
	body.Skipped = s.head
	body.Ending = s.newline
	if s.encoding == textfile.Bytes {
		body.Records = format.AsIs(body.Records)
	}
	return body, d.admit(source.Name, s, body.Blank)
}

// hasValues tells whether a whole file has a line that is neither blank nor a leading one with a prefix.
func (d *documents) hasValues(content []byte, lines layout.Format) bool {
	for line := range bytes.SplitSeq(content, []byte{lines.Terminator}) {
		if _, hasPrefix := columns.PrefixOf(line, d.spec.HeaderPrefixes); !hasPrefix && !jsonline.Blank(line) {
			return true
		}
	}
	return false
}

// admit makes a file the model if there is none yet, and otherwise checks it against the model.
func (d *documents) admit(name string, s *style, blank bool) error {
	switch {
	case blank && d.model == nil:
		d.model = s
	case blank:
	case d.modelName == "":
		d.model = s
		d.modelName = name
	case s.layout != d.model.layout:
		return diag.Errorf("its line end differs from that of %s", diag.Name(d.modelName))
	case d.headers.Wanted() && !bytes.Equal(s.lastHeaderLine(), d.model.lastHeaderLine()):
		return diag.Errorf("line %d: its header differs from that of %s; give all inputs the same header, or use no option for a header if none has one",
			max(s.layout.Count(s.head), 1), diag.Name(d.modelName))
	}
	return nil
}

func (s *style) lastHeaderLine() []byte {
	return bytes.TrimSpace(columns.LastLine(s.head, s.layout, nil))
}

func (d *documents) Resolve(sample format.Sampler) (plan format.Plan, err error) {
	model := cmp.Or(d.model, &style{layout: format.LinesOf(d.spec)})
	options := format.TextOptions(d.spec)
	options.JSON = true
	options.InvalidLast = d.spec.BadKeysLast
	if options.Keys, err = format.ResolveKeys(d.spec, columns.PathKey); err != nil {
		return plan, err
	}
	env := d.headers.Env
	check := format.KeyCheck{Layout: model.layout, Options: options, BadKeysLast: d.spec.BadKeysLast, Sample: sample, Warn: env.Warn, Model: d.modelName}
	plan = format.Plan{Layout: model.layout, Head: model.head, Ending: model.newline,
		HeadRecords: format.HeadRecords(model.head, model.layout.Terminator, d.spec.HeaderPrefixes, d.headers.Count)}
	plan.Summary = func() (format.Summary, error) { return summary(options, model), nil }
	plan.Order, plan.Keys, err = check.Finish()
	plan.InEncoding(model.encoding, d.modelName, nil, env)
	return plan, err
}
