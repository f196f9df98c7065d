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
	// Requires and excludes are the options of other features. Any one of Requires is enough.
	Requires, excludes []string

	// Reducer, if set, adds the feature to the reducer of the rows above. tags, if set, comes before the Reducers of all rows.
	Reducer func(reduce.Reducer, *Sort) reduce.Reducer
	tags    func(reduce.Reducer) reduce.Reducer
	// chooses is set if the feature picks among equal keys, in a way that GNU sort and uniq do not.
	// A merge then reports disorder under any keys, and different values do not count as equal just because they cannot be read.
	chooses bool
}

// Letters stands for the ordering letters other than r, in the place of an option.
const Letters = "letters"

var (
	// notStreamed modes do not read the records once from front to back.
	notStreamed = []Mode{InPlace, Recovering, Clustered}
	// unwritten modes have no result beside their input.
	unwritten = []Mode{Checking, InPlace, Recovering}
	// unnumbered modes do not know how many records of all inputs come before a given one.
	unnumbered = []Mode{Merging, Checking, InPlace, Recovering, Clustered}
)

func takesList(t *value.Type) bool { return t.TakesList }

func readsTimes(t *value.Type) bool { return t.TakesTimeOptions }

// Features is the one table of what works with what. A feature without a row works with everything, unless a format's New
// refuses it for a reason that only that format has.
//
// The reducers act in the order of their rows. --count=keys, --repeated and --keep change the fold of --count, so they follow it directly.
var Features = []Feature{
	{Option: "-u", Field: "Unique", isSet: func(o *Options) bool { return o.By.Unique || o.Given != nil && o.Given.IsUnique }, Reducer: unique},
	{Option: "--count", Field: "Count", isSet: func(o *Options) bool { return o.Count }, Reducer: count,
		needs: format.Text | format.Times, notIn: unwritten},
	{Option: "--count=keys", Field: "CountKeys", isSet: func(o *Options) bool { return o.CountKeys }, Reducer: summarise,
		Requires: []string{"--count"}, chooses: true},
	{Option: "--repeated", Field: "Repeated", isSet: func(o *Options) bool { return o.Repeated }, Reducer: repeated,
		notIn: unwritten, chooses: true},
	{Option: "--keep", Field: "KeepLast", isSet: func(o *Options) bool { return o.KeepLast }, Reducer: keepLast,
		Requires: []string{"-u"}, chooses: true},
	{Option: "--by-count", Field: "ByCount", isSet: func(o *Options) bool { return o.ByCount }, Reducer: byCount,
		Requires: []string{"--count"}, notIn: []Mode{Clustered}},
	{Option: "--shuffle", Field: "Shuffle", isSet: func(o *Options) bool { return o.Shuffle }, Reducer: shuffle,
		excludes: []string{"-k", "--per", Letters, "-r", "--by-count", "--random-source"}, notIn: unnumbered},
	{Option: "--top", Field: "Top", isSet: func(o *Options) bool { return o.Top != 0 }, Reducer: top, notIn: unwritten},
	{Option: "--per", Field: "Per", isSet: func(o *Options) bool { return len(o.By.Per) > 0 }, Reducer: topPer,
		Requires: []string{"--top"}, chooses: true},
	{Option: "--input-order", Field: "InputOrder", isSet: func(o *Options) bool { return o.InputOrder }, Reducer: inputOrder, tags: reduce.Numbered,
		Requires: []string{"-u", "--top", "--repeated"}, notIn: unnumbered},

	{Option: "--seed", Field: "ShuffleSeed", isSet: func(o *Options) bool { return o.ShuffleSeed != nil }, Requires: []string{"--shuffle"}},
	{Option: "--random-source"},
	{Option: "-k", Field: "Keys", isSet: func(o *Options) bool { return len(o.By.Keys) > 0 }},
	{Option: "-r", Field: "Reverse", isSet: func(o *Options) bool { return o.By.Flags&order.Reverse != 0 }},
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
	{Option: "--list", isSet: func(o *Options) bool { return len(o.By.Lists) > 0 }, forKeys: takesList},

	{Option: "--decompress", Field: "Decompress", isSet: func(o *Options) bool { return o.Decompress }, notIn: []Mode{InPlace, Recovering}},
	{Field: "Sized", isSet: func(o *Options) bool { return o.Sized != nil }, needs: format.OneSize, notIn: []Mode{Merging, Clustered}},
	{Option: "--compress-output", notIn: unwritten},
	{Option: "--compress-program", notIn: []Mode{Clustered}},
	{Option: "--debug", needs: format.Text, notIn: notStreamed, excludes: []string{"--count"}},
	{Option: "-o", notIn: []Mode{InPlace}},
	{Option: "-c", notIn: notStreamed},
	{Option: "-C", notIn: notStreamed},
	{Option: "-m", notIn: notStreamed},
	{Option: "--in-place", notIn: []Mode{Clustered}},
	{Option: "--recover", notIn: []Mode{Clustered}},
	{Option: "--spare", notIn: []Mode{Clustered}},
	{Option: "--no-sync", notIn: []Mode{Clustered}},
}
