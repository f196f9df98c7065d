package format

import (
	"gsort/internal/base/diag"
	"gsort/internal/format/keycheck"
	"gsort/internal/keys/value"
	"gsort/layout"
	"gsort/order"
)

// TextOptions returns the options of an order of text that a description gives, without its keys.
func TextOptions(spec order.Spec) order.Options {
	options := order.Options{Flags: spec.Flags, Stable: spec.Stable, Unique: spec.Unique, Locale: spec.Locale}
	if spec.Separator != "" {
		options.Separator = spec.Separator[0]
		options.HasSeparator = true
	}
	if spec.Seed != nil {
		options.Seed = *spec.Seed
	}
	return options
}

// BinaryOrder returns the order of records of one size that a description gives, with its keys resolved as fields.
func BinaryOrder(spec order.Spec, size int, fields []order.Field) (*order.Order, error) {
	return order.NewBinary(order.BinaryOptions{Size: size, Fields: fields,
		Reverse: spec.Flags&order.Reverse != 0, Stable: spec.Stable, Unique: spec.Unique})
}

// ResolveKeys returns a description's keys of text, each with the options that its type takes.
func ResolveKeys(spec order.Spec, resolve func(key string) (order.Key, error)) (keys []order.Key, err error) {
	timeFormats, lists := spec.TimeFormats, spec.Lists
	for _, text := range spec.Keys {
		key, err := resolve(text)
		if err != nil {
			return nil, err
		}
		keyType := value.TypeOf(key.Reading.Type)
		if keyType.TakesDecimal {
			key.Reading.Decimal = spec.Decimal
		}
		if keyType.TakesTimeOptions {
			key.Reading.TimeZone = spec.TimeZone
		}
		if keyType.TakesTimeOptions && len(timeFormats) > 0 {
			key.Reading.TimeFormat, timeFormats = takeNext(timeFormats)
		}
		if keyType.TakesList && len(lists) == 0 {
			return nil, diag.Errorf("the key %s needs --list=FILE, which has its values in their order", diag.Quote(text))
		}
		if keyType.TakesList {
			key.Reading.List, lists = takeNext(lists)
		}
		keys = append(keys, key)
	}
	return keys, nil
}

// IsOwnKey tells whether a key is in any other form than that of GNU sort.
func IsOwnKey(key string) bool { return !IsSortKey(key) }

// takeNext returns the first of an option's values, and those for later keys. The last value serves any number of keys.
func takeNext(values []string) (next string, rest []string) {
	return values[0], values[min(1, len(values)-1):]
}

// WithoutNames resolves a key when there is nothing to sort, and so no header to find a name in.
func WithoutNames(string) (order.Key, error) { return order.Key{}, nil }

// A KeyCheck is what it takes to finish an order of text whose keys may have types or paths.
type KeyCheck struct {
	Layout  layout.Format
	Options order.Options
	// BadKeysLast lets keys that cannot be read pass.
	BadKeysLast bool
	Sample      Sampler
	// Warn is told of a doubt about the sample, under the name Model.
	Warn  func(error)
	Model string
}

// Finish takes from the first records what the keys leave open, such as the decimal mark.
// It returns the order, and what checks all records against it. That is empty if no key needs a check.
func (c KeyCheck) Finish() (_ *order.Order, keys KeyInspection, _ error) {
	checker, err := keycheck.New(c.Layout, c.Options, c.BadKeysLast)
	if err != nil {
		return nil, keys, err
	}
	if checker != nil {
		keys = KeyInspection{Inspect: checker.Inspect, Passes: checker.Passes}
	}
	if checker != nil && checker.WantsSample() {
		sample, err := c.Sample(keycheck.SampleBytes)
		if err != nil {
			return nil, keys, err
		}
		var warning error
		if c.Options, warning = checker.Settle(sample); warning != nil {
			c.Warn(diag.About(c.Model, warning))
		}
	}
	o, err := order.New(c.Options)
	return o, keys, err
}
