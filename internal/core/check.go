package core

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gsort/internal/base/diag"
	"gsort/internal/engine/reduce"
	"gsort/internal/format"
	"gsort/internal/format/columns"
	"gsort/internal/format/formats"
	"gsort/internal/keys/value"
	"gsort/order"
)

// A Conflict refuses a feature. Its message is in the library's words, and its fields let the command use its own.
type Conflict struct {
	error
	Option string
	// ByFormat and ByMode say what refuses the option. If both are set, either alone would not. ByKeys says that no key takes it.
	ByFormat, ByMode, ByKeys bool
	// Excludes and Requires are other options, of which one may be set instead.
	Excludes, Requires string
}

// Check fails if the options cannot work, whatever the inputs. It serves the command and the library alike.
func (o *Options) Check() error {
	kind, err := o.kind()
	err = cmp.Or(err, o.checkValues())
	for i := 0; i < len(Features) && err == nil; i++ {
		if o.uses(Features[i]) {
			err = o.admit(Features[i], kind)
		}
	}
	return err
}

// CheckSpec is Check for a plain sort by a description.
func CheckSpec(by order.Spec) error { return (&Options{Request: Request{By: by}}).Check() }

// MostHeader is the most header records. It leaves room to count some rows beyond them in 32 bits.
const MostHeader = math.MaxInt32 - 1024

// checkValues refuses a value that means nothing.
func (o *Options) checkValues() error {
	for _, timeFormat := range o.By.TimeFormats {
		if err := value.CheckTimeFormat(timeFormat); err != nil {
			return err
		}
	}
	switch by := &o.By; {
	case o.Memory < 0 || o.Threads < 0 || o.BatchSize < 0 || o.Top < NoRecords:
		return errors.New("a limit is negative")
	case len(by.Separator) > 1:
		return diag.Errorf("the separator %s is not one byte", diag.Quote(by.Separator))
	case by.Header < order.NoHeader || by.Header > MostHeader:
		return fmt.Errorf("a header cannot have %d records", by.Header)
	case by.Footer < 0:
		return fmt.Errorf("a footer cannot have %d records", by.Footer)
	case slices.Contains(by.HeaderPrefixes, ""):
		return errors.New("a header prefix needs some text, or every line would be the header")
	}
	return cmp.Or(value.CheckTimeZone(o.By.TimeZone), o.TempCompression.Check())
}

func (o *Options) kind() (*format.Kind, error) {
	switch {
	case o.Given == nil:
		return formats.Of(o.By)
	case !o.By.IsZero():
		return nil, errors.New("a Spec describes the format and the order, so it takes no Format, Order or header beside it")
	}
	return o.Given, nil
}

func (o *Options) uses(f Feature) bool {
	return f.isSet != nil && f.isSet(o) || slices.Contains(o.Named, f.Option)
}

func featureOf(option string) Feature {
	return Features[slices.IndexFunc(Features, func(f Feature) bool { return f.Option == option })]
}

// admit returns a Conflict if the format, the mode, the keys or another feature refuse a feature.
func (o *Options) admit(f Feature, kind *format.Kind) error {
	takesIt := func(key string) bool {
		name, hasType := columns.HasType(key)
		return hasType && f.forKeys(value.TypeOf(name))
	}
	c, refuser := Conflict{Option: f.Option}, fmt.Sprint("the format ", cmp.Or(kind.Name, "lines"))
	switch {
	case f.Requires != "" && !o.uses(featureOf(f.Requires)):
		return Conflict{error: fmt.Errorf("%s needs %s", f.Field, featureOf(f.Requires).Field), Option: f.Option, Requires: f.Requires}
	case f.excludes != "" && o.uses(featureOf(f.excludes)):
		c.Excludes = f.excludes
		refuser = featureOf(f.excludes).Field
	case f.forKeys != nil && kind.Takes&f.needs == 0 && !slices.ContainsFunc(o.By.Keys, takesIt):
		names := value.Names(f.forKeys)
		return Conflict{error: fmt.Errorf("%s applies only to a key of the type %s, such as -k 1:%s", f.Option, diag.Alternatives(names), names[0]), ByKeys: true}
	case f.forKeys == nil && f.needs != 0 && kind.Takes&f.needs == 0:
		c.ByFormat = true
	case slices.Contains(f.notIn, o.Mode):
		c.ByMode = true
		refuser = string(o.Mode)
	case f.Reducer != nil && o.Mode == Clustered && !kind.Takes.Has(format.FreeSize): // its header is written before any task knows how many records are left
		c.ByFormat = true
		c.ByMode = true
		refuser = fmt.Sprint(o.Mode, " of ", refuser)
	default:
		return nil
	}
	c.error = fmt.Errorf("%s takes no %s", refuser, f.Field)
	return c
}

// reducer wraps a reducer in those of the features in use.
func (s *Sort) reducer(r reduce.Reducer) reduce.Reducer {
	for _, f := range Features {
		if f.Reducer != nil && s.options.uses(f) {
			r.Instead = nil // it would not know of this feature
			r = f.Reducer(r, s)
		}
	}
	return r
}
