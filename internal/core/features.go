package core

import (
	"gsort/internal/engine/reduce"
	"gsort/internal/format"
	"gsort/internal/keys/value"
	"gsort/order"
)

// A Mode is what is done with the records. Its text names it in the library's messages.
type Mode string

// The modes. Every feature works in Sorting, if the format allows it.
const (
	Sorting    Mode = ""
	Merging    Mode = "a merge"
	Checking   Mode = "a check"
	InPlace    Mode = "a sort in place"
	Recovering Mode = "a recovery"
	// Clustered is a sort in two halves, FormRuns and MergeRuns, as on several machines.
	Clustered Mode = "a sort in two halves"
)

// A Feature is something that not every sort can have.
type Feature struct {
	// Option is the command's name for the feature, the short one if there is one.
	Option string
	// Field is the library's name. isSet finds the feature in the Options, and is nil if only the command has the feature.
	Field string
	isSet func(*Options) bool

	// needs, unless it is zero, has traits of which the format must have at least one.
	needs format.Features
	// forKeys, if set, picks the types of keys that the feature is for. One such key does as well as the format's trait.
	forKeys func(*value.Type) bool
	notIn   []Mode
	// Requires and excludes are the options of other features.
	Requires, excludes string

	// Reducer, if set, adds the feature to the reducer of the rows above.
	Reducer func(reduce.Reducer, *Sort) reduce.Reducer
}

// Letters stands for the ordering letters other than r, in the place of an option.
const Letters = "letters"

var (
	// notStreamed modes do not read the records once from front to back.
	notStreamed = []Mode{InPlace, Recovering, Clustered}
	// unwritten modes have no result beside their input.
	unwritten = []Mode{Checking, InPlace, Recovering}
)

func readsTimes(t *value.Type) bool { return t.TakesTimeOptions }

// Features is the one table of what works with what. A feature without a row works with everything, unless a format's New
// refuses it for a reason that only that format has.
var Features = []Feature{
	{Option: "-u", Field: "Unique", isSet: func(o *Options) bool { return o.By.Unique },
		Reducer: func(r reduce.Reducer, _ *Sort) reduce.Reducer { return reduce.Unique(r) }},
	{Option: "--count", Field: "Count", isSet: func(o *Options) bool { return o.Count },
		needs: format.Text | format.Times, notIn: unwritten,
		Reducer: func(r reduce.Reducer, s *Sort) reduce.Reducer { return reduce.Count(r, s.options.Mode == Merging) }},
	{Option: "--by-count", Field: "ByCount", isSet: func(o *Options) bool { return o.ByCount },
		Requires: "--count", notIn: []Mode{Clustered},
		Reducer: func(r reduce.Reducer, _ *Sort) reduce.Reducer { return reduce.ByCount(r) }},
	{Option: "--top", Field: "Top", isSet: func(o *Options) bool { return o.Top != 0 }, notIn: unwritten,
		Reducer: func(r reduce.Reducer, s *Sort) reduce.Reducer { return reduce.Top(r, max(s.options.Top, 0)) }},

	{Option: "-t", Field: "Separator", isSet: func(o *Options) bool { return o.By.Separator != "" }, needs: format.Separator},
	{Option: "-z", Field: "ZeroTerminated", isSet: func(o *Options) bool { return o.By.ZeroTerminated }, needs: format.Text},
	{Option: Letters, Field: "Flags but Reverse", isSet: func(o *Options) bool { return o.By.Flags&^order.Reverse != 0 }, needs: format.Text},
	{Option: "--header", Field: "Header", isSet: func(o *Options) bool { return o.By.Header != 0 }, needs: format.Header},
	{Option: "--header-prefix", Field: "HeaderPrefixes", isSet: func(o *Options) bool { return len(o.By.HeaderPrefixes) > 0 }, needs: format.Text},
	{Option: "--footer", Field: "Footer", isSet: func(o *Options) bool { return o.By.Footer != 0 }, needs: format.Text, notIn: notStreamed},
	{Option: "--csv-skip-spaces", Field: "CSVSkipSpaces", isSet: func(o *Options) bool { return o.By.CSVSkipSpaces }, needs: format.Cells},
	{Option: "--csv-escape", Field: "CSVEscape", isSet: func(o *Options) bool { return o.By.CSVEscape != 0 }, needs: format.Quotes},
	{Option: "--type", needs: format.RecordSize},
	{Option: "--record-size", Field: "RecordSize", isSet: func(o *Options) bool { return o.By.RecordSize != 0 }, needs: format.RecordSize},
	{Option: "--obsolete-key", needs: format.ObsoleteKeys},
	{Option: "--time-format", isSet: func(o *Options) bool { return len(o.By.TimeFormats) > 0 }, needs: format.Times, forKeys: readsTimes},
	{Option: "--time-zone", isSet: func(o *Options) bool { return o.By.TimeZone != "" }, needs: format.Times, forKeys: readsTimes},
	{Option: "--decimal", isSet: func(o *Options) bool { return o.By.Decimal != 0 }, forKeys: func(t *value.Type) bool { return t.TakesDecimal }},

	{Option: "--decompress", Field: "Decompress", isSet: func(o *Options) bool { return o.Decompress }, notIn: []Mode{InPlace, Recovering}},
	{Field: "Sized", isSet: func(o *Options) bool { return o.Sized != nil }, needs: format.OneSize, notIn: []Mode{Merging, Clustered}},
	{Option: "--compress-output", notIn: unwritten},
	{Option: "--compress-program", notIn: []Mode{Clustered}},
	{Option: "--debug", needs: format.Text, notIn: notStreamed, excludes: "--count"},
	{Option: "-o", notIn: []Mode{InPlace}},
	{Option: "-c", notIn: notStreamed},
	{Option: "-C", notIn: notStreamed},
	{Option: "-m", notIn: notStreamed},
	{Option: "--in-place", notIn: []Mode{Clustered}},
	{Option: "--recover", notIn: []Mode{Clustered}},
	{Option: "--spare", notIn: []Mode{Clustered}},
	{Option: "--no-sync", notIn: []Mode{Clustered}},
}
