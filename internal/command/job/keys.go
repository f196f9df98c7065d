package job

import (
	"slices"

	"gsort/internal/base/diag"
	"gsort/internal/files/input"
	"gsort/internal/keys/columns"
	"gsort/internal/keys/keycheck"
	"gsort/order"
)

// resolveKeys returns the text options with all keys, in the order in which they were given.
func (r *Request) resolveKeys(resolve func(spec string) (order.Key, error)) (order.Options, error) {
	text, formats := r.Text, r.TimeFormats
	text.Keys = slices.Clone(text.Keys)
	for i, spec := range r.Keys {
		key, err := resolve(spec)
		if err != nil {
			return text, err
		}
		switch key.Reading.Type {
		case order.AsNumber, order.AsSize:
			key.Reading.Decimal = r.Decimal
		case order.AsTime:
			if len(formats) > 0 {
				key.Reading.TimeFormat = formats[0]
				formats = formats[min(1, len(formats)-1):]
			}
		}
		place := len(text.Keys)
		if i < len(r.KeysAfter) {
			place = r.KeysAfter[i] + i
		}
		text.Keys = slices.Insert(text.Keys, place, key)
	}
	return text, nil
}

// tableKeys is resolveKeys for plain text, whose header may name its fields.
func (r *Request) tableKeys(inputs *input.Set) (order.Options, error) {
	table := columns.NewTable(columns.LastLine(inputs.Head, inputs.Format, r.HeaderPrefixes), r.Text)
	resolve := table.Key
	if inputs.Blank() && r.hasHeader() {
		resolve = withoutNames
	}
	text, err := r.resolveKeys(resolve)
	inputs.Inspect = table.Inspector(inputs.Format)
	inputs.SameColumns = table.UsesNames()
	return text, err
}

func (r *Request) hasHeader() bool { return r.Header > 0 || len(r.HeaderPrefixes) > 0 }

// withoutNames resolves a key when there is nothing to sort, and no name to find.
func withoutNames(string) (order.Key, error) { return order.Key{}, nil }

// checkedShape settles from the first records what the typed keys leave open, and has all records checked.
func (j *job) checkedShape(r *Request, text order.Options, inputs *input.Set) (shape, error) {
	checker, err := keycheck.New(inputs.Format, text, r.BadKeysLast)
	if err != nil {
		return shape{}, err
	}
	if checker != nil {
		inputs.Inspect = inputs.Inspect.Then(checker.Inspect)
	}
	if checker != nil && checker.WantsSample() {
		sample, err := inputs.Sample(keycheck.SampleBytes)
		if err != nil {
			return shape{}, err
		}
		var warning error
		text, warning = checker.Settle(sample)
		if warning != nil {
			j.warn(diag.About(inputs.Model(), warning))
		}
	}
	o, err := order.New(text)
	return shape{inputs.Format, o}, err
}
