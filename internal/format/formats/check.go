package formats

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gsort/internal/base/diag"
	"gsort/internal/format"
	"gsort/internal/format/columns"
	"gsort/internal/keys/value"
	"gsort/order"
)

// CheckValues fails if a description has a value that means nothing, or that its keys would ignore.
func CheckValues(spec order.Spec) error {
	switch {
	case len(spec.Separator) > 1:
		return diag.Errorf("the separator %s is not one byte", diag.Quote(spec.Separator))
	case spec.Header < order.NoHeader || spec.Header > MostHeader:
		return fmt.Errorf("a header cannot have %d records", spec.Header)
	case spec.Footer < 0:
		return fmt.Errorf("a footer cannot have %d records", spec.Footer)
	case slices.Contains(spec.HeaderPrefixes, ""):
		return errors.New("a header prefix needs some text, or every line would be the header")
	}
	return checkReadings(spec)
}

// MostHeader is the most header records. It leaves room to count some rows beyond them in 32 bits.
const MostHeader = math.MaxInt32 - 1024

// An UnusedOption error reports an option for typed keys that no key takes.
type UnusedOption struct{ error }

// checkReadings refuses an invalid time format, and an option that no key's type takes, since it would be ignored.
func checkReadings(spec order.Spec) error {
	for _, timeFormat := range spec.TimeFormats {
		if err := value.CheckTimeFormat(timeFormat); err != nil {
			return err
		}
	}
	if len(spec.TimeFormats) > 0 {
		if err := needTimesFor(spec, "--time-format"); err != nil {
			return err
		}
	}
	if spec.TimeZone != "" {
		if err := cmp.Or(value.CheckTimeZone(spec.TimeZone), needTimesFor(spec, "--time-zone")); err != nil {
			return err
		}
	}
	if spec.Decimal != 0 {
		return needKeyFor(spec, "--decimal", func(t *value.Type) bool { return t.TakesDecimal })
	}
	return nil
}

// needTimesFor fails unless the format or some key reads times.
func needTimesFor(spec order.Spec, option string) error {
	if kind, err := Of(spec); err == nil && kind.Takes.Has(format.Times) {
		return nil
	}
	return needKeyFor(spec, option, func(t *value.Type) bool { return t.TakesTimeOptions })
}

// needKeyFor fails unless some key has a type that takes the option.
func needKeyFor(spec order.Spec, option string, takes func(*value.Type) bool) error {
	for _, key := range spec.Keys {
		if name, ok := columns.HasType(key); ok && takes(value.TypeOf(name)) {
			return nil
		}
	}
	names := value.Names(takes)
	return UnusedOption{fmt.Errorf("%s applies only to a key of the type %s, such as -k 1:%s", option, diag.Alternatives(names), names[0])}
}
