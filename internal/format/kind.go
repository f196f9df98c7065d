package format

import (
	"math/rand/v2"
	"slices"

	"gsort/order"
)

// A Kind is a row of the table of formats: all that is known of a format before any input is read.
// Only Name and New are required. Whatever else is left out makes the format do less, and never harm.
type Kind struct {
	Name order.Format
	// Option is the command's long option that chooses the format, and Help describes it in whole sentences.
	// Lines and binary records have neither.
	Option, Help string
	// Refines names a format whose option may stand beside this one's.
	Refines order.Format
	// Takes says which options apply.
	Takes Features
	// IsUnique is set if the format brings an order that drops duplicates, as if -u were given.
	IsUnique bool
	// Magic, if set, starts every file of the format, so that a sort in place needs no option. Noun then names such a file.
	Magic, Noun string

	// New returns the Format of one sort. The description has passed the check of package core, and its Keys start with those of Per.
	New func(spec order.Spec, env Env) (Format, error)
	// CheckKey, if set, reports a fault of a key that shows without a header.
	CheckKey func(key string, hasHeader bool) error
	// Claims, if set, is given a key that plain lines do not know. It names the option that would make sense of the key, or returns nil.
	Claims func(key string) error
	// MayBeFile, if set, tells whether a value of -k that is also the name of a file means that file, rather than a key.
	MayBeFile func(value string) bool
}

// Start returns the Format of one sort, with what all formats do alike.
func (k *Kind) Start(spec order.Spec, env Env) (Format, error) {
	if spec.Seed == nil {
		spec.Seed = new(rand.Uint64())
	}
	spec.Keys = slices.Concat(spec.Per, spec.Keys)
	f, err := k.New(spec, env)
	if err != nil || spec.Footer == 0 {
		return f, err
	}
	return &footers{Format: f, count: spec.Footer, countsBlanks: spec.Format == order.Lines, env: env}, nil
}

// Features is a set of the things that not every format has.
type Features uint

// The features.
const (
	// Text is for records that have a terminator: -z, the ordering letters, --header-prefix, --footer, --count and --debug.
	Text Features = 1 << iota
	// Header is for --header, and Separator for -t.
	Header
	Separator
	// ObsoleteKeys is for +POS1 -POS2.
	ObsoleteKeys
	// Cells is for --csv-skip-spaces, and Quotes for --csv-escape.
	Cells
	Quotes
	// RecordSize is for --record-size and --type.
	RecordSize
	// OneSize says that all records have one size, and no terminator.
	OneSize
	// FreeSize says that the result has no Preamble, so it can be begun before its size is known.
	FreeSize
	// Times says that records are text that is ordered by time, so --time-format and --time-zone need no key. They can be counted.
	Times
)

// Has tells whether all the given features are in the set.
func (f Features) Has(wanted Features) bool { return f&wanted == wanted }

// IsSortKey tells whether a key is in the form of GNU sort, such as 2,3n.
func IsSortKey(key string) bool {
	_, err := order.ParseKey(key)
	return err == nil
}

// An UnknownKey error is about a key that is in no form that the format knows. Another format may claim it.
type UnknownKey struct{ error }

// UnknownKeyError marks an error as an UnknownKey.
func UnknownKeyError(err error) error { return UnknownKey{err} }

func (e UnknownKey) Unwrap() error { return e.error }
