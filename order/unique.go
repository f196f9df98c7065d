package order

import "slices"

// WithUnique returns an order that keeps only the first of the records that tie in o.
//
// Unless o is Stable, it compares whole records as a last resort, so that only equal records tie and are dropped.
// To keep one record for each key, as sort -u does, set Unique in [Options] or [BinaryOptions] instead.
//
// The result is for the same records as o. It has [Order.Options] or [Order.BinaryOptions] if any describe it.
func (o *Order) WithUnique() *Order {
	if named := o.namedUnique(); named != nil {
		return named
	}
	unique := FromLevels(o.levels, true)
	unique.csv = o.csv
	return unique
}

// namedUnique returns o.WithUnique() as made from options, or nil if no options describe it.
func (o *Order) namedUnique() (named *Order) {
	// The options have been accepted once, and an error would only leave the order without a name.
	if o.binary != nil {
		named, _ = NewBinary(o.binary.withUnique())
	} else if o.options != nil {
		if options, ok := o.options.withUnique(); ok {
			named, _ = New(options)
		}
	}
	return named
}

// withUnique turns the last resort, which Unique switches off, into a last field.
func (o BinaryOptions) withUnique() BinaryOptions {
	if !o.Stable && !o.Unique && len(o.Fields) > 0 {
		wholeRecord := Field{Type: Type{Kind: Raw, Size: o.Size}}
		o.Fields = append(slices.Clip(o.Fields), wholeRecord)
	}
	o.Unique = true
	return o
}

// withUnique turns the last resort, which Unique switches off, into a last key. It reports whether a key can say the same.
func (o Options) withUnique() (Options, bool) {
	keys := o.ResolvedKeys()
	lastResort := len(keys) == 0 || !o.Stable && !o.Unique
	if lastResort && (o.CSV || o.JSON) {
		return o, false // a key sees values, and the last resort sees how they are written
	}
	if o.JSON && o.InvalidLast && !o.Unique {
		return o, false // Unique would keep invalid lines that tie
	}
	if lastResort {
		keys = append(keys, Key{Flags: o.Flags & Reverse})
	}
	o.Keys = keys
	o.Flags = 0 // the keys have inherited the flags, and the last key must not
	o.Unique = true
	return o, true
}
