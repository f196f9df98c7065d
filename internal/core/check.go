package core

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gsort/internal/base/diag"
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
	// One of these may be set instead: an option that excludes this one, or those of which it requires any.
	Excludes string
	Requires []string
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
	case len(by.Lists) > max(o.countKeys(takesList), 1):
		return fmt.Errorf("--list is given %d times, which is more than there are keys of the type %s", len(by.Lists), value.Listed)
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

func (o *Options) usesOption(option string) bool { return o.uses(featureOf(option)) }

// usesAny tells whether a feature of some kind is in use.
func (o *Options) usesAny(isOfKind func(*Feature) bool) bool {
	return slices.ContainsFunc(Features, func(f Feature) bool { return isOfKind(&f) && o.uses(f) })
}

func fieldsOf(options []string) (fields []string) {
	for _, option := range options {
		fields = append(fields, featureOf(option).Field)
	}
	return fields
}

// countKeys returns how many keys have a type of some kind.
func (o *Options) countKeys(isOfKind func(*value.Type) bool) (count int) {
	for _, key := range slices.Concat(o.By.Per, o.By.Keys) {
		if name, hasType := columns.HasType(key); hasType && isOfKind(value.TypeOf(name)) {
			count++
		}
	}
	return count
}

// admit returns a Conflict if the format, the mode, the keys or another feature refuse a feature.
func (o *Options) admit(f Feature, kind *format.Kind) error {
	excluder := slices.IndexFunc(f.excludes, o.usesOption)
	c, refuser := Conflict{Option: f.Option}, fmt.Sprint("the format ", cmp.Or(kind.Name, "lines"))
	switch {
	case len(f.Requires) > 0 && !slices.ContainsFunc(f.Requires, o.usesOption):
		return Conflict{error: fmt.Errorf("%s needs %s", f.Field, diag.Alternatives(fieldsOf(f.Requires))), Option: f.Option, Requires: f.Requires}
	case excluder >= 0:
		c.Excludes = f.excludes[excluder]
		refuser = "a sort with " + featureOf(c.Excludes).Field
	case f.forKeys != nil && kind.Takes&f.needs == 0 && o.countKeys(f.forKeys) == 0:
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
