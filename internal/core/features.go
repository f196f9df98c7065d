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

// A feature is something that not every sort can have.
type feature struct {
	// option is the command's name for the feature, the short one if there is one.
	option string
	// field is the library's name. isSet finds the feature in the Options, and is nil if only the command has the feature.
	field string
	isSet func(*Options) bool

	// needs, unless it is zero, has traits of which the format must have at least one.
	needs format.Features
	// forKeys, if set, picks the types of keys that the feature is for. One such key does as well as the format's trait.
	forKeys func(*value.Type) bool
	notIn   []Mode
	// requires and excludes are the options of other features.
	requires, excludes string

	// reducer, if set, adds the feature to the reducer of the rows above.
	reducer func(reduce.Reducer, *Options) reduce.Reducer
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

// features is the one table of what works with what. A feature without a row works with everything.
var features = []feature{
	{option: "-u", field: "Unique", isSet: func(o *Options) bool { return o.By.Unique },
		reducer: func(r reduce.Reducer, _ *Options) reduce.Reducer { return reduce.Unique(r) }},
	{option: "--count", field: "Count", isSet: func(o *Options) bool { return o.Count },
		needs: format.Text | format.Times, notIn: unwritten,
		reducer: func(r reduce.Reducer, o *Options) reduce.Reducer { return reduce.Count(r, o.Mode == Merging) }},
	{option: "--by-count", field: "ByCount", isSet: func(o *Options) bool { return o.ByCount },
		requires: "--count", notIn: []Mode{Clustered},
		reducer: func(r reduce.Reducer, _ *Options) reduce.Reducer { return reduce.ByCount(r) }},
	{option: "--top", field: "Top", isSet: func(o *Options) bool { return o.Top != 0 }, notIn: unwritten,
		reducer: func(r reduce.Reducer, o *Options) reduce.Reducer { return reduce.Top(r, max(o.Top, 0)) }},

	{option: "-t", field: "Separator", isSet: func(o *Options) bool { return o.By.Separator != "" }, needs: format.Separator},
	{option: "-z", field: "ZeroTerminated", isSet: func(o *Options) bool { return o.By.ZeroTerminated }, needs: format.Text},
	{option: Letters, field: "Flags but Reverse", isSet: func(o *Options) bool { return o.By.Flags&^order.Reverse != 0 }, needs: format.Text},
	{option: "--header-prefix", field: "HeaderPrefixes", isSet: func(o *Options) bool { return len(o.By.HeaderPrefixes) > 0 }, needs: format.Text},
	{option: "--footer", field: "Footer", isSet: func(o *Options) bool { return o.By.Footer != 0 }, needs: format.Text, notIn: notStreamed},
	{option: "--csv-skip-spaces", field: "CSVSkipSpaces", isSet: func(o *Options) bool { return o.By.CSVSkipSpaces }, needs: format.Cells},
	{option: "--csv-escape", field: "CSVEscape", isSet: func(o *Options) bool { return o.By.CSVEscape != 0 }, needs: format.Quotes},
	{option: "--type", needs: format.RecordSize},
	{option: "--record-size", field: "RecordSize", isSet: func(o *Options) bool { return o.By.RecordSize != 0 }, needs: format.RecordSize},
	{option: "--obsolete-key", needs: format.ObsoleteKeys},
	{option: "--time-format", isSet: func(o *Options) bool { return len(o.By.TimeFormats) > 0 }, needs: format.Times, forKeys: readsTimes},
	{option: "--time-zone", isSet: func(o *Options) bool { return o.By.TimeZone != "" }, needs: format.Times, forKeys: readsTimes},
	{option: "--decimal", isSet: func(o *Options) bool { return o.By.Decimal != 0 }, forKeys: func(t *value.Type) bool { return t.TakesDecimal }},

	{option: "--decompress", field: "Decompress", isSet: func(o *Options) bool { return o.Decompress }, notIn: []Mode{InPlace, Recovering}},
	{field: "Sized", isSet: func(o *Options) bool { return o.Sized != nil }, needs: format.OneSize, notIn: []Mode{Merging, Clustered}},
	{option: "--compress-output", notIn: unwritten},
	{option: "--compress-program", notIn: []Mode{Clustered}},
	{option: "--debug", needs: format.Text, notIn: notStreamed, excludes: "--count"},
	{option: "-o", notIn: []Mode{InPlace}},
	{option: "-c", notIn: notStreamed},
	{option: "-C", notIn: notStreamed},
	{option: "-m", notIn: notStreamed},
	{option: "--in-place", notIn: []Mode{Clustered}},
	{option: "--recover", notIn: []Mode{Clustered}},
	{option: "--spare", notIn: []Mode{Clustered}},
	{option: "--no-sync", notIn: []Mode{Clustered}},
}
