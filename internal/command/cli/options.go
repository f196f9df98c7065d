package cli

import (
	"strings"

	"gsort/internal/command/cluster"
	"gsort/internal/command/job"
	"gsort/internal/format"
	"gsort/internal/keys/value"
	"gsort/order"
)

// An option is a row of the table from which all else is made.
type option struct {
	long  string
	short byte
	// value names the option's value; empty if it takes none.
	value string
	// implied, if set, makes the value optional.
	implied string
	// choices are the values that completion offers.
	choices []string
	// own options are gsort's. They are never abbreviated.
	own   bool
	group group
	help  string // empty for an option that is not documented
	apply func(c *command, value string) error
	// worksIn is the modes in which the option may be used. Zero means all, but that --recover takes no order or keys.
	worksIn modeSet
	// needs is what the format must have for the option to apply.
	needs format.Features
	// chooses is set for the option of a format.
	chooses *format.Kind
}

// A modeSet has a bit for each job.Mode.
type modeSet uint

func only(modes ...job.Mode) (set modeSet) {
	for _, mode := range modes {
		set |= 1 << mode
	}
	return set
}

func allBut(modes ...job.Mode) modeSet { return ^only(modes...) }

// describesOrder tells whether the option says something that a journal holds.
func (o *option) describesOrder() bool {
	return o.group == ordering || o.group == keys || o.group == records || o.needs == format.ObsoleteKeys
}

func (o *option) works(mode job.Mode) bool {
	if mode == job.Recover && o.describesOrder() {
		return false
	}
	return o.worksIn == 0 || o.worksIn&only(mode) != 0
}

func (o *option) flagName() string {
	if o.long == "" {
		return "short-" + string(o.short)
	}
	return o.long
}

// A group is a heading of the help.
type group string

const (
	ordering  group = "Ordering"
	keys      group = "Keys and records"
	modes     group = "Input, output and modes"
	records   group = "Binary records"
	inPlace   group = "In place"
	machine   group = "Memory, temporary files and threads"
	clustered group = "Several machines"
	insight   group = "Insight and help"
)

var groups = []group{ordering, keys, modes, records, inPlace, machine, clustered, insight}

var obsoleteKeyOption = option{long: "obsolete-key",
	needs: format.ObsoleteKeys,
	apply: (*command).addObsoleteKey}

func modifier(long string, short byte, help string) option {
	return option{long: long, short: short, group: ordering, help: help, apply: func(c *command, _ string) error {
		c.spec.By.Flags |= order.FlagOf(short)
		return nil
	}}
}

func set(field func(s *job.Spec) *bool) func(*command, string) error {
	return func(c *command, _ string) error {
		*field(&c.spec) = true
		return nil
	}
}

func show(document func(program string) string) func(*command, string) error {
	return func(c *command, _ string) error {
		c.document = func() string { return document(c.spec.Program) }
		return nil
	}
}

// optionTable lists GNU's options in the order in which its messages name them, and then gsort's.
func optionTable() []option {
	return append([]option{
		modifier("ignore-leading-blanks", 'b', "ignore blanks at the start of a key"),
		{long: "check", short: 'c', value: "MODE", implied: "diagnose-first", choices: checkModes, group: modes,
			help:    "only check the order, and report the first disorder",
			worksIn: only(job.Sort, job.Merge, job.Check),
			apply:   (*command).setCheck},
		{short: 'C', group: modes, help: "check silently, like --check=quiet",
			worksIn: only(job.Sort, job.Merge, job.Check),
			apply:   func(c *command, _ string) error { return c.setCheck("quiet") }},
		{long: "compress-program", value: "PROG", group: machine, help: "compress temporary files with PROG, and read them with PROG -d",
			worksIn: allBut(job.Cluster),
			apply:   func(c *command, v string) error { return c.once(&c.compressProgram, v, "compress programs") }},
		{long: "debug", group: insight, help: "underline the keys, and warn of doubtful options",
			worksIn: only(job.Sort, job.Merge, job.Check), needs: format.Text,
			apply: set(func(s *job.Spec) *bool { return &s.Debug })},
		modifier("dictionary-order", 'd', "compare only blanks, letters and digits"),
		modifier("ignore-case", 'f', "treat lower case as upper case"),
		{long: "files0-from", value: "FILE", group: modes, help: "take the inputs' names from FILE, each ended by a NUL",
			apply: func(c *command, v string) error { c.fileList = &v; return nil }},
		modifier("general-numeric-sort", 'g', "compare as floating-point numbers: 1e-3, 0x1p4, inf"),
		modifier("ignore-nonprinting", 'i', "compare only printable characters"),
		{long: "key", short: 'k', value: "KEY", group: keys, help: "sort by KEY, described below; repeatable", apply: (*command).addKey},
		{long: "merge", short: 'm', group: modes, help: "merge inputs that are sorted already",
			worksIn: only(job.Sort, job.Merge, job.Check),
			apply:   func(c *command, _ string) error { c.merge = true; return nil }},
		modifier("month-sort", 'M', "compare as month names: other < Jan < ... < Dec"),
		modifier("numeric-sort", 'n', "compare as decimal numbers"),
		modifier("human-numeric-sort", 'h', "compare as sizes: 900K < 2M < 1G"),
		modifier("version-sort", 'V', "compare as versions: 1.9 < 1.10"),
		modifier("random-sort", 'R', "shuffle, keeping equal keys together"),
		{long: "random-source", value: "FILE", group: ordering, help: "seed -R from FILE, to make it repeatable",
			apply: func(c *command, v string) error { return c.once(&c.randomSource, v, "random sources") }},
		{long: "sort", value: "WORD", choices: sortWords, group: ordering,
			help: "one of " + strings.Join(sortWords, ", "), apply: (*command).setSortWord},
		{long: "output", short: 'o', value: "FILE", group: modes, help: "write to FILE, which may be an input",
			worksIn: allBut(job.InPlace),
			apply:   func(c *command, v string) error { return c.once(&c.output, v, "output files") }},
		modifier("reverse", 'r', "reverse the order"),
		{long: "stable", short: 's', group: ordering, help: "keep records with equal keys in their input order",
			apply: set(func(s *job.Spec) *bool { return &s.By.Stable })},
		{long: "batch-size", value: "N", group: machine, help: "merge at most N inputs or temporary runs at a time", apply: (*command).setBatchSize},
		{long: "buffer-size", short: 'S', value: "SIZE", group: machine, help: "use about SIZE of memory (default: half of what is available)",
			apply: (*command).setMemory},
		{long: "field-separator", short: 't', value: "SEP", group: keys, help: "separate fields by SEP instead of by blanks",
			needs: format.Separator,
			apply: (*command).setSeparator},
		{long: "temporary-directory", short: 'T', value: "DIR", group: machine, help: "put temporary files in DIR, not in $TMPDIR or /tmp; repeatable",
			apply: func(c *command, v string) error { c.spec.TempDirs = append(c.spec.TempDirs, v); return nil }},
		{long: "unique", short: 'u', group: ordering, help: "keep only the first of records with equal keys",
			apply: set(func(s *job.Spec) *bool { return &s.By.Unique })},
		{long: "zero-terminated", short: 'z', group: keys, help: "lines end in NUL, not in newline",
			needs: format.Text,
			apply: set(func(s *job.Spec) *bool { return &s.By.ZeroTerminated })},
		{long: "parallel", value: "N", group: machine, help: "use N threads (default: all cores)", apply: (*command).setThreads},
		{long: "help", group: insight, help: "print this help", apply: show(helpText)},
		{long: "version", group: insight, help: "print the version", apply: show(versionText)},
		{short: 'y', value: "N", apply: func(*command, string) error { return nil }}, // System V's memory hint
	}, ownOptions()...)
}

func ownOptions() []option {
	options := append(formatOptions(), []option{
		{long: "header", value: "N", implied: "1", group: keys, help: "keep the first N records (default 1) on top", apply: (*command).setHeader},
		{long: "header-prefix", value: "TEXT", group: keys, help: "keep the leading lines that start with TEXT on top; repeatable",
			needs: format.Text,
			apply: (*command).addHeaderPrefix},
		{long: "footer", value: "N", implied: "1", group: keys, help: "keep the last N records (default 1) at the end",
			worksIn: allBut(job.InPlace, job.Recover, job.Cluster), needs: format.Text,
			apply: (*command).setFooter},
		{long: "csv-escape", value: "CHAR", group: keys, help: "CHAR, such as a backslash, escapes a quote within a quoted cell",
			needs: format.Quotes,
			apply: (*command).setEscape},
		{long: "csv-skip-spaces", group: keys, help: "skip the spaces that cells start with",
			needs: format.Cells,
			apply: set(func(s *job.Spec) *bool { return &s.By.CSVSkipSpaces })},
		{long: "time-format", value: "FORMAT", group: keys, help: "read times by strptime's letters, such as %d/%m/%Y; repeat it for each time key",
			apply: func(c *command, v string) error { c.spec.By.TimeFormats = append(c.spec.By.TimeFormats, v); return nil }},
		{long: "time-zone", value: "NAME", group: keys, help: "the zone of times that name none: an IANA name, an offset or local (default: UTC)",
			apply: func(c *command, v string) error { c.spec.By.TimeZone = v; return value.CheckTimeZone(v) }},
		{long: "decimal", value: "MARK", choices: decimalMarks, group: keys, help: "the decimal separator of numbers and sizes, a point or a comma",
			apply: (*command).setDecimal},
		{long: "bad-keys", value: "WHAT", choices: badKeyActions, group: keys, help: "for a typed key or a line of JSON that cannot be read: error (the default), last",
			apply: (*command).setBadKeys},
		{long: "count", group: modes, help: "print each distinct key once, with its count, like uniq -c",
			worksIn: only(job.Sort, job.Merge, job.Cluster), needs: format.Text,
			apply: set(func(s *job.Spec) *bool { return &s.Count })},
		{long: "by-count", group: modes, help: "with --count, put the most frequent first",
			worksIn: allBut(job.Cluster),
			apply:   set(func(s *job.Spec) *bool { return &s.ByCount })},
		{long: "top", value: "N", group: modes, help: "print only the first N records, like head",
			worksIn: only(job.Sort, job.Merge, job.Cluster),
			apply:   (*command).setTop},
		{long: "decompress", group: modes, help: "read zstd, gzip, xz, bzip2 and lz4 inputs; plain ones pass through",
			worksIn: allBut(job.InPlace, job.Recover),
			apply:   set(func(s *job.Spec) *bool { return &s.Decompress })},
		choice("compress-output", "FORMAT", "", []string{"zstd", "gzip", "bgzf"}, modes, "compress the output",
			func(s *job.Spec) *string { return &s.CompressOutput }).within(only(job.Sort, job.Merge, job.Cluster)),
		{long: "type", value: "TYPE", choices: typeNames(), group: records, help: "each record is one value of TYPE",
			needs: format.RecordSize,
			apply: (*command).setType},
		{long: "record-size", value: "SIZE", group: records, help: "records of SIZE bytes, with no terminator",
			needs: format.RecordSize,
			apply: (*command).setRecordSize},
		{long: "in-place", group: inPlace, help: "sort FILE within its own space; a crash loses nothing",
			worksIn: only(job.InPlace, job.Recover),
			apply:   func(c *command, _ string) error { c.inPlace = true; return nil }},
		{long: "spare", value: "SIZE", group: inPlace, help: "extra disk to use (default: 1/16 of FILE, at least 16M)",
			worksIn: only(job.InPlace, job.Recover),
			apply:   (*command).setSpare},
		{long: "no-sync", group: inPlace, help: "faster; survives a killed process, but not a power cut or a disk that fails to write",
			worksIn: only(job.InPlace, job.Recover),
			apply:   set(func(s *job.Spec) *bool { return &s.NoSync })},
		{long: "recover", group: inPlace, help: "finish an interrupted sort of FILE, with the options in its journal; with -o, leave FILE as it is",
			worksIn: only(job.InPlace, job.Recover),
			apply:   func(c *command, _ string) error { c.recover = true; return nil }},
		choice("temp-compression", "WHEN", "", []string{"auto", "zstd", "none"}, machine, "compress temporary files",
			func(s *job.Spec) *string { return (*string)(&s.TempCompression) }),
		choice("cluster", "ENGINE", "", cluster.Engines(), clustered, "sort on several machines, which must share the inputs, the output and -T; -o DIR/ leaves the result as numbered parts. ENGINE starts the tasks",
			func(s *job.Spec) *string { return &s.Engine }),
		{long: "shards", value: "N", group: clustered, help: "divide each stage of --cluster into N tasks (default: one per GiB of input, up to 512); -S and --parallel are for each task",
			apply: (*command).setShards},
		{long: "cluster-option", value: "OPTION", group: clustered, help: "pass OPTION to sbatch or parallel, as in --cluster-option=--exclude=node7; repeatable",
			apply: (*command).addEngineOption},
		{long: cluster.TaskOption, value: "TOKEN", group: clustered, help: "run one task; only for the engines",
			apply: func(c *command, v string) error { c.spec.TaskToken = v; return nil }},
		{long: "algorithm", value: "NAME", choices: algorithms(), group: insight,
			help: "override the plan with an algorithm such as frogsort2, jumpsort or vknuthsort", apply: (*command).setAlgorithm},
		choice("stats", "FORM", "text", []string{"text", "json"}, insight, "report the work done on standard error",
			func(s *job.Spec) *string { return &s.Stats }),
		choice("progress", "WHEN", "always", []string{"auto", "always", "never"}, insight, "show progress on standard error",
			func(s *job.Spec) *string { return &s.Progress }),
		{long: "completion", value: "SHELL", choices: shells, group: insight, help: "print a completion script: " + strings.Join(shells, ", "),
			apply: (*command).showCompletion},
		{long: "man", group: insight, help: "print the man page", apply: show(manPage)},
	}...)
	for i := range options {
		options[i].own = true
	}
	return options
}

func choice(long, value, implied string, choices []string, g group, help string, field func(s *job.Spec) *string) option {
	return option{long: long, value: value, implied: implied, choices: choices, group: g, help: help + ": " + strings.Join(choices, ", "),
		apply: func(c *command, v string) error {
			*field(&c.spec) = v
			return oneOf(long, v, choices)
		}}
}

func (o option) within(modes modeSet) option {
	o.worksIn = modes
	return o
}

func typeNames() []string {
	return strings.Fields("u8 u16 u32 u64 i8 i16 i32 i64 f16 f32 f64 u16be u32be u64be i16be i32be i64be f16be f32be f64be")
}
