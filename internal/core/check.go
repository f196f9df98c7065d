package core

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"gsort/internal/format"
	"gsort/internal/format/formats"
	"gsort/order"
)

// A Conflict refuses a feature. Its message is in the library's words, and its fields let the command use its own.
type Conflict struct {
	error
	Option string
	// ByFormat and ByMode say what refuses the option. If both are set, either alone would not.
	ByFormat, ByMode bool
	// Excludes and Requires are other options, of which one may be set instead.
	Excludes, Requires string
}

// Check fails if the options cannot work, whatever the inputs. It serves the command and the library alike.
func (o *Options) Check() error {
	if o.Memory < 0 || o.Threads < 0 || o.BatchSize < 0 || o.Top < NoRecords {
		return errors.New("a limit is negative")
	}
	kind, err := o.kind()
	if err != nil {
		return err
	}
	for _, f := range features {
		if err := o.admit(f, kind); err != nil {
			return err
		}
	}
	return cmp.Or(formats.CheckValues(o.By), o.TempCompression.Check())
}

// CheckSpec is Check for a plain sort by a description.
func CheckSpec(by order.Spec) error { return (&Options{Request: Request{By: by}}).Check() }

func (o *Options) kind() (*format.Kind, error) {
	switch {
	case o.Given == nil:
		return formats.Of(o.By)
	case !o.By.IsZero():
		return nil, errors.New("a Spec describes the format and the order, so it takes no Format, Order or header beside it")
	}
	return o.Given, nil
}

func (o *Options) uses(f feature) bool {
	return f.isSet != nil && f.isSet(o) || slices.Contains(o.Named, f.option)
}

func featureOf(option string) feature {
	return features[slices.IndexFunc(features, func(f feature) bool { return f.option == option })]
}

// admit returns a Conflict if a feature is used, and the format, the mode or another feature refuses it.
func (o *Options) admit(f feature, kind *format.Kind) error {
	c, refuser := Conflict{Option: f.option}, fmt.Sprint("the format ", cmp.Or(kind.Name, "lines"))
	switch {
	case !o.uses(f):
		return nil
	case f.requires != "" && !o.uses(featureOf(f.requires)):
		return Conflict{error: fmt.Errorf("%s needs %s", f.field, featureOf(f.requires).field), Option: f.option, Requires: f.requires}
	case f.excludes != "" && o.uses(featureOf(f.excludes)):
		c.Excludes = f.excludes
		refuser = featureOf(f.excludes).field
	case f.needs != 0 && kind.Takes&f.needs == 0:
		c.ByFormat = true
	case slices.Contains(f.notIn, o.Mode):
		c.ByMode = true
		refuser = string(o.Mode)
	case f.reducer != nil && o.Mode == Clustered && !kind.Takes.Has(format.FreeSize): // its header is written before any task knows how many records are left
		c.ByFormat = true
		c.ByMode = true
		refuser = fmt.Sprint(o.Mode, " of ", refuser)
	default:
		return nil
	}
	c.error = fmt.Errorf("%s takes no %s", refuser, f.field)
	return c
}

// checkInPlace fails unless the records that are sorted are the file's own bytes. Any others would destroy the file.
func (s *Sort) checkInPlace() error {
	if conversion := s.Plan().Conversion; conversion.Exists() || s.Inputs.AreConverted() {
		return cmp.Or(conversion.NotInPlace, fmt.Errorf("--%s cannot sort in place; use -o", cmp.Or(s.kind.Option, string(s.kind.Name))))
	}
	return nil
}
