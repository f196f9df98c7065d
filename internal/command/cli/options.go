package cli

import (
	"strings"

	"gsort/internal/command/cluster"
	"gsort/internal/command/job"
	"gsort/internal/format"
	"gsort/internal/keys/value"
	"gsort/order"
)

// An option is a row of the table from which the parser, the help, the man page and the completions are made.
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
	// help is whole sentences that name any choices. The completions show only the first sentence.
	// It is empty for an option that is not documented.
	help  string
	apply func(c *command, value string) error
	// chooses is set for the option of a format.
	chooses *format.Kind
}

// describesOrder tells whether the option says something that a journal holds.
func (o *option) describesOrder() bool {
	return o.group == ordering || o.group == keys || o.group == records || o.long == "keep" || o.long == obsoleteKeyOption.long
}

// name is how messages and package core name the option.
func (o *option) name() string {
	if o.short != 0 {
		return "-" + string(o.short)
	}
	return "--" + o.long
}

// A group is a heading of the help.
type group string

const (
	ordering  group = "Ordering"
	keys      group = "Keys and text formats"
	choosing  group = "Choosing records"
	modes     group = "Input, output and modes"
	records   group = "Binary records"
	inPlace   group = "Sorting in place"
	machine   group = "Memory, temporary files and threads"
	clustered group = "Sorting on several machines"
	insight   group = "Diagnostics and help"
)

var groups = []group{ordering, keys, choosing, modes, records, inPlace, machine, clustered, insight}

var obsoleteKeyOption = option{long: "obsolete-key", apply: (*command).addObsoleteKey}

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
		modifier("ignore-leading-blanks", 'b', "Ignore blanks at the start of a key."),
		{long: "check", short: 'c', value: "MODE", implied: "diagnose-first", choices: checkModes, group: modes,
			help: "Check that the input is sorted, instead of sorting it. " +
				"MODE diagnose-first (the default) reports the first record out of order; quiet or silent reports nothing.",
			apply: (*command).setCheck},
		{short: 'C', group: modes, help: "Check the order silently, like --check=quiet. The exit status gives the answer.",
			apply: func(c *command, _ string) error { return c.setCheck("quiet") }},
		{long: "compress-program", value: "PROG", group: machine,
			help:  "Compress temporary files with the program PROG, and decompress them with PROG -d.",
			apply: func(c *command, v string) error { return c.once(&c.compressProgram, v, "compress programs") }},
		{long: "debug", group: insight, help: "Underline the part of each line that each key uses, and warn of doubtful options.",
			apply: set(func(s *job.Spec) *bool { return &s.Debug })},
		modifier("dictionary-order", 'd', "Compare only blanks, letters and digits."),
		modifier("ignore-case", 'f', "Compare lower-case letters as upper case."),
		{long: "files0-from", value: "FILE", group: modes,
			help:  "Read the names of the inputs from FILE. Each name ends with a NUL byte, as find -print0 writes it.",
			apply: func(c *command, v string) error { c.fileList = &v; return nil }},
		modifier("general-numeric-sort", 'g', "Compare as floating-point numbers, such as 1e-3, 0x1p4 or inf."),
		modifier("ignore-nonprinting", 'i', "Compare only printable characters."),
		{long: "key", short: 'k', value: "KEY", group: keys,
			help: "Sort by KEY, a part of each record, such as 2,2n or price:number. Repeat -k to break ties. " +
				"The sections on keys below have the syntax.",
			apply: (*command).addKey},
		{long: "merge", short: 'm', group: modes,
			help: "Merge inputs that are each sorted already. Under gsort's own formats and keys, and under --per, --repeated, " +
				"--keep=last or --count=keys, an input that is out of order is an error, or in a log a warning.",
			apply: func(c *command, _ string) error { c.merge = true; return nil }},
		modifier("month-sort", 'M', "Compare as month names, from Jan to Dec. Any other text comes before Jan."),
		modifier("numeric-sort", 'n', "Compare as decimal numbers, such as -3.5."),
		modifier("human-numeric-sort", 'h', "Compare as sizes: 900K < 2M < 1G."),
		modifier("version-sort", 'V', "Compare as version numbers: 1.9 < 1.10."),
		modifier("random-sort", 'R', "Shuffle, but keep equal keys together."),
		{long: "random-source", value: "FILE", group: ordering, help: "Take the random seed of -R from FILE, so that a shuffle can be repeated.",
			apply: func(c *command, v string) error { return c.once(&c.randomSource, v, "random sources") }},
		{long: "sort", value: "WORD", choices: sortWords, group: ordering,
			help: "Compare as WORD says. WORD is general-numeric (-g), human-numeric (-h), month (-M), " +
				"numeric (-n), random (-R) or version (-V).",
			apply: (*command).setSortWord},
		{long: "output", short: 'o', value: "FILE", group: modes,
			help:  "Write the result to FILE instead of standard output. FILE may be one of the inputs.",
			apply: func(c *command, v string) error { return c.once(&c.output, v, "output files") }},
		modifier("reverse", 'r',
			"Reverse the order. "+
				"This also reverses a key that has a type, such as -k 2:size, but not a key that has ordering letters, such as -k 2,2n."),
		{long: "stable", short: 's', group: ordering,
			help:  "Keep records with equal keys in their input order. Without -s, the whole record breaks ties.",
			apply: set(func(s *job.Spec) *bool { return &s.By.Stable })},
		{long: "batch-size", value: "N", group: machine,
			help:  "Merge at most N inputs or sorted temporary pieces at a time.",
			apply: (*command).setBatchSize},
		{long: "buffer-size", short: 'S', value: "SIZE", group: machine,
			help: "Use about SIZE of memory. The default is half of the available memory. " +
				"Data that does not fit goes to temporary files.",
			apply: (*command).setMemory},
		{long: "field-separator", short: 't', value: "SEP", group: keys, help: "Split fields at the character SEP instead of at blanks.",
			apply: (*command).setSeparator},
		{long: "temporary-directory", short: 'T', value: "DIR", group: machine,
			help:  "Put temporary files in DIR instead of $TMPDIR or /tmp. Repeat -T to use several directories.",
			apply: func(c *command, v string) error { c.spec.TempDirs = append(c.spec.TempDirs, v); return nil }},
		{long: "unique", short: 'u', group: ordering, help: "Of records with equal keys, keep only the first.",
			apply: set(func(s *job.Spec) *bool { return &s.By.Unique })},
		{long: "zero-terminated", short: 'z', group: keys, help: "Read and write lines that end with a NUL byte instead of a newline.",
			apply: set(func(s *job.Spec) *bool { return &s.By.ZeroTerminated })},
		{long: "parallel", value: "N", group: machine, help: "Use N threads. The default is all cores.", apply: (*command).setThreads},
		{long: "help", group: insight, help: "Print the help.", apply: show(helpText)},
		{long: "version", group: insight, help: "Print the version.", apply: show(versionText)},
		{short: 'y', value: "N", apply: func(*command, string) error { return nil }}, // System V's memory hint
	}, ownOptions()...)
}

func ownOptions() []option {
	options := append(formatOptions(), []option{
		{long: "header", value: "N", implied: "1", group: keys,
			help:  "Keep the first N records (default 1) at the top, unsorted. Keys may then name the header's columns.",
			apply: (*command).setHeader},
		{long: "header-prefix", value: "TEXT", group: keys,
			help:  "Keep the leading lines that start with TEXT at the top, unsorted. Repeat the option for several prefixes.",
			apply: (*command).addHeaderPrefix},
		{long: "footer", value: "N", implied: "1", group: keys, help: "Keep the last N records (default 1) at the end, unsorted.",
			apply: (*command).setFooter},
		{long: "csv-escape", value: "CHAR", group: keys, help: "With --csv, let CHAR, such as a backslash, escape a quote inside a quoted cell.",
			apply: (*command).setEscape},
		{long: "csv-skip-spaces", group: keys, help: "With --csv or --tsv, ignore the spaces at the start of each cell.",
			apply: set(func(s *job.Spec) *bool { return &s.By.CSVSkipSpaces })},
		{long: "time-format", value: "FORMAT", group: keys,
			help: "Read times in FORMAT, written as for strptime, such as %d/%m/%Y. " +
				"Repeat the option to give each time key its own format.",
			apply: func(c *command, v string) error { c.spec.By.TimeFormats = append(c.spec.By.TimeFormats, v); return nil }},
		{long: "time-zone", value: "NAME", group: keys,
			help: "Read times that have no zone as times in the zone NAME. " +
				"NAME is an IANA name (Europe/Berlin), an offset (+05:30) or local. The default is UTC.",
			apply: func(c *command, v string) error { c.spec.By.TimeZone = v; return value.CheckTimeZone(v) }},
		{long: "decimal", value: "MARK", choices: decimalMarks, group: keys,
			help:  "Set the decimal separator for keys of the types number, size and duration. MARK is a point (.) or a comma (,).",
			apply: (*command).setDecimal},
		{long: "bad-keys", value: "WHAT", choices: badKeyActions, group: keys,
			help: "Choose what happens if a key is not of its type, or a line is not valid JSON. " +
				"WHAT is error to stop (the default), or last to put such records at the end.",
			apply: (*command).setBadKeys},
		{long: "list", value: "FILE", group: keys,
			help: "Order a key of the type listed as the lines of FILE are ordered, each up to its first tab. " +
				"Repeat the option to give each such key its own list.",
			apply: (*command).addList},
		{long: "count", value: "WHAT", implied: "records", choices: countedThings, group: choosing,
			help: "Print each distinct line once, after its count. The result is that of sort | uniq -c. " +
				"With -k, count the records that have equal keys. WHAT is records to print the first of them (the default), " +
				"or keys to print only their keys, which makes a valid table of CSV, TSV or JSON Lines.",
			apply: (*command).setCount},
		{long: "by-count", group: choosing, help: "With --count, print the most frequent keys first.",
			apply: set(func(s *job.Spec) *bool { return &s.ByCount })},
		{long: "top", value: "N", group: choosing, help: "Print only the first N records of the result, as head -n N would.",
			apply: (*command).setTop},
		{long: "per", value: "KEY", group: choosing,
			help: "With --top N, print the first N records of each group that has the same KEY. " +
				"KEY is written as for -k, and orders the records before the other keys do. Repeat --per for several keys.",
			apply: (*command).addPer},
		{long: "keep", value: "WHICH", choices: keptRecords, group: choosing,
			help:  "With -u, choose which of the records with equal keys is kept. WHICH is first (the default) or last, in the order of the inputs.",
			apply: (*command).setKeep},
		{long: "repeated", group: choosing,
			help:  "Print only the records whose keys occur more than once, as uniq -D would. With -u or --count, print one for each key.",
			apply: set(func(s *job.Spec) *bool { return &s.Repeated })},
		{long: "input-order", group: choosing,
			help:  "With -u, --top or --repeated, print the chosen records in the order in which they were read.",
			apply: set(func(s *job.Spec) *bool { return &s.InputOrder })},
		{long: "shuffle", group: choosing,
			help:  "Print the records in a uniformly random order. Unlike -R, this parts equal records. With --top N, the result is a sample of N records.",
			apply: set(func(s *job.Spec) *bool { return &s.Shuffle })},
		{long: "seed", value: "TEXT", group: choosing,
			help:  "With --shuffle, let only TEXT and the number of records decide the order, on every machine and in every release.",
			apply: func(c *command, v string) error { c.spec.ShuffleSeed = &v; return nil }},
		{long: "decompress", group: modes,
			help:  "Decompress inputs that are in the format zstd, gzip, xz, bzip2 or lz4. Other inputs are read as they are.",
			apply: set(func(s *job.Spec) *bool { return &s.Decompress })},
		choice("compress-output", "FORMAT", "", []string{"zstd", "gzip", "bgzf"}, modes,
			"Compress the output. FORMAT is zstd, gzip or bgzf (the gzip that tabix can index).",
			func(s *job.Spec) *string { return &s.CompressOutput }),
		{long: "type", value: "TYPE", choices: typeNames(), group: records,
			help:  "Sort a binary file that is an array of TYPE, such as u64 or f32.",
			apply: (*command).setType},
		{long: "record-size", value: "SIZE", group: records, help: "Sort binary records of SIZE bytes each, with nothing between them.",
			apply: (*command).setRecordSize},
		{long: "in-place", group: inPlace,
			help: "Sort FILE within its own disk space, and the little more that --spare allows. " +
				"A crash loses nothing: the file FILE.gsort-journal lets --recover finish the sort.",
			apply: func(c *command, _ string) error { c.inPlace = true; return nil }},
		{long: "spare", value: "SIZE", group: inPlace,
			help:  "Let a sort in place use SIZE of extra disk space. The default is 1/16 of FILE, and at least 16M.",
			apply: (*command).setSpare},
		{long: "no-sync", group: inPlace,
			help: "Sort in place faster, without waiting for the disk. " +
				"The data survives if gsort is killed, but a power cut or a failed disk write can lose records.",
			apply: set(func(s *job.Spec) *bool { return &s.NoSync })},
		{long: "recover", group: inPlace,
			help: "Finish an interrupted sort of FILE, with the options that the sort began with. " +
				"With -o OUT, write the result to OUT and leave FILE as it is.",
			apply: func(c *command, _ string) error { c.recover = true; return nil }},
		choice("temp-compression", "WHEN", "", []string{"auto", "zstd", "none"}, machine,
			"Choose whether to compress temporary files. WHEN is zstd (always), none or auto. "+
				"The default, auto, compresses if the directory is slow, short of space or in memory.",
			func(s *job.Spec) *string { return (*string)(&s.TempCompression) }),
		choice("cluster", "ENGINE", "", cluster.Engines(), clustered,
			"Divide the sort into tasks that run on several machines. "+
				"ENGINE starts the tasks: slurm, or parallel for GNU parallel. "+
				"All machines must see the inputs, the output and the -T directory under the same paths. "+
				"With -o DIR/, the result is numbered files in DIR.",
			func(s *job.Spec) *string { return &s.Engine }),
		{long: "shards", value: "N", group: clustered,
			help: "With --cluster, divide each stage of the sort into N tasks. " +
				"The default is one task per GiB of input, up to 512. -S and --parallel apply to each task.",
			apply: (*command).setShards},
		{long: "cluster-option", value: "OPTION", group: clustered,
			help: "With --cluster, pass OPTION to sbatch or GNU parallel. For example: --cluster-option=--exclude=node7. " +
				"Repeat it for several options.",
			apply: (*command).addEngineOption},
		{long: cluster.TaskOption, value: "TOKEN", group: clustered,
			help:  "Run one task of a --cluster sort. Only gsort itself uses this option.",
			apply: func(c *command, v string) error { c.spec.TaskToken = v; return nil }},
		{long: "algorithm", value: "NAME", choices: algorithms(), group: insight,
			help: "Sort with the algorithm NAME, such as frogsort2, jumpsort or vknuthsort. " +
				"The default, auto, lets gsort choose. The output is the same with every algorithm.",
			apply: (*command).setAlgorithm},
		choice("stats", "FORM", "text", []string{"text", "json"}, insight,
			"After the sort, print its sizes, time and memory on standard error. FORM is text (the default) or json.",
			func(s *job.Spec) *string { return &s.Stats }),
		choice("progress", "WHEN", "always", []string{"auto", "always", "never"}, insight,
			"Show progress on standard error. WHEN is always (the same as --progress alone), never or auto. "+
				"The default, auto, shows progress on a terminal after two seconds.",
			func(s *job.Spec) *string { return &s.Progress }),
		{long: "completion", value: "SHELL", choices: shells, group: insight, help: "Print a completion script for SHELL: bash, zsh or fish.",
			apply: (*command).showCompletion},
		{long: "man", group: insight, help: "Print the man page, in roff format.", apply: show(manPage)},
	}...)
	for i := range options {
		options[i].own = true
	}
	return options
}

// choice returns an option whose value is one of a few words, and is stored in a field of the job.
func choice(long, value, implied string, choices []string, g group, help string, field func(s *job.Spec) *string) option {
	return option{long: long, value: value, implied: implied, choices: choices, group: g, help: help,
		apply: func(c *command, v string) error {
			*field(&c.spec) = v
			return oneOf(long, v, choices)
		}}
}

func typeNames() []string {
	return strings.Fields("u8 u16 u32 u64 i8 i16 i32 i64 f16 f32 f64 u16be u32be u64be i16be i32be i64be f16be f32be f64be")
}
