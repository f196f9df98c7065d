// Package log is the format of logs. A record is an entry: a line that has a time, and the lines after it that have none.
// Each input has its own layout, and its entries are converted to records that are tagged with their time.
package log

import (
	"bytes"
	"errors"
	"io"
	"strings"

	"gsort/internal/base/blocks"
	"gsort/internal/base/diag"
	"gsort/internal/format"
	"gsort/internal/format/columns"
	"gsort/internal/keys/value"
	"gsort/internal/tag"
	"gsort/layout"
	"gsort/order"
)

// Kind is the format's row in the table.
var Kind = format.Kind{
	Name:      order.Log,
	Option:    "log",
	Help:      "Sort logs by the time in each line. A line without a time, as in a stack trace, stays with the line above it.",
	Takes:     format.Header | format.Separator | format.FreeSize | format.Times,
	New:       newLogs,
	CheckKey:  checkKey,
	MayBeFile: func(key string) bool { return format.IsOwnKey(key) && checkKey(key, false) != nil },
}

// sampleBytes is how much of an input settles its layout.
const sampleBytes = format.SampleBytes

func checkKey(key string, _ bool) error {
	if !strings.HasSuffix(key, ":"+value.Time) {
		return diag.Errorf("invalid key %s: under --log a key says where the time is, as in -k 4,5:time or -k .ts:time", diag.Quote(key))
	}
	return nil
}

type logs struct {
	spec    order.Spec
	env     format.Env
	headers format.Headers
	// stated has the forms of --time-format, and usual those that are found without it.
	stated, usual []form
	zones         zoneWatch
	// model is the first input that has entries, and modelIsDateless tells whether its times lack a date.
	model           string
	modelIsDateless bool
}

func newLogs(spec order.Spec, env format.Env) (_ format.Format, err error) {
	spec.Keys = spec.Keys[len(spec.Per):]
	switch {
	case spec.Unique:
		return nil, errors.New("--log takes no -u, which would drop different entries that have the same time")
	case spec.BadKeysLast:
		return nil, errors.New("--log takes no --bad-keys=last, as a line without a time stays with its entry")
	case len(spec.Keys) > 1:
		return nil, errors.New("--log takes only one key, which says where the time is")
	case len(spec.Keys)+len(spec.Per) == 0 && spec.Separator != "":
		return nil, errors.New("under --log, -t applies only to a key, such as -k 2:time")
	}
	l := &logs{spec: spec, env: env, headers: format.NewHeaders(spec, env)}
	l.zones.warn = env.Warn
	l.zones.isStated = spec.TimeZone != ""
	if l.stated, err = statedForms(spec.TimeFormats, spec.TimeZone); err != nil {
		return nil, err
	}
	l.usual, err = usualForms(spec.TimeZone)
	return l, err
}

func (l *logs) Open(source format.Source) (format.Body, error) {
	body, err := l.headers.Take(source.Name, layout.Terminate(source, []byte{'\n'}), layout.Lines('\n'))
	if err != nil {
		return body, err
	}
	var start bytes.Buffer
	start.Grow(int(min(max(source.Size, 0), sampleBytes)) + bytes.MinRead)
	if _, err := start.ReadFrom(io.LimitReader(body.Records, sampleBytes)); err != nil {
		return body, err
	}
	sample := start.Bytes()
	rest := body.Records
	body.Layout = entryShape.Format
	if len(sample) == 0 {
		return body, nil
	}
	found, err := l.settle(source.Name, sample, body.Skipped)
	if err != nil {
		return body, err
	}
	if err := l.admit(source.Name, found); err != nil {
		return body, err
	}
	entries := &converter{name: source.Name, layout: found, zones: &l.zones, line: int64(bytes.Count(body.Skipped, []byte{'\n'}))}
	text := io.MultiReader(bytes.NewReader(sample), rest)
	if found.hasYearless {
		if text, err = l.findYears(entries, source, sample, rest, len(body.Skipped)); err != nil {
			return body, err
		}
	}
	entries.lines = l.linesOf(text, sample)
	body.Records = &blocks.Reader{Next: entries.next}
	return body, nil
}

// admit refuses an input whose times cannot be compared with those of the earlier inputs.
func (l *logs) admit(name string, found *timeLayout) error {
	isDateless := found.class == timeOfDay
	if l.model == "" {
		l.model, l.modelIsDateless = name, isDateless
	}
	if isDateless != l.modelIsDateless {
		return diag.Errorf("its times and those of %s cannot be compared, as only one of the two has dates", diag.Name(l.model))
	}
	return nil
}

// keyField returns what finds the stated key in a line, or nil if no key is stated.
func (l *logs) keyField(head []byte) (func(line []byte) []byte, error) {
	if len(l.spec.Keys) == 0 {
		return nil, nil
	}
	text := l.spec.Keys[0]
	if err := checkKey(text, false); err != nil {
		return nil, err
	}
	options := format.TextOptions(l.spec)
	resolve := columns.NewTable(columns.LastLine(head, layout.Lines('\n'), nil), options).Key
	if strings.HasPrefix(text, ".") {
		options.JSON = true
		resolve = columns.PathKey
	}
	key, err := resolve(text)
	if err != nil {
		return nil, err
	}
	options.Keys = []order.Key{key}
	o, err := order.New(options)
	if err != nil {
		return nil, err
	}
	return o.KeyFields()[0], nil
}

func (l *logs) Resolve(format.Sampler) (plan format.Plan, err error) {
	const unique = false
	byTime := entryShape.OrderBy(tag.Key, l.spec.Flags&order.Reverse != 0, unique)
	plan = format.Plan{Layout: entryShape.Format, Order: byTime, Conversion: format.Conversion{Tag: entryShape}, Head: l.headers.Head}
	if len(l.spec.Per) == 0 {
		return plan, nil
	}
	ofLines, err := l.perOrder()
	if err == nil {
		planPer(&plan, ofLines)
	}
	return plan, err
}
