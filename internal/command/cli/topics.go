package cli

import "gsort/internal/keys/value"

// This file has the prose that the help and the man page put around the options.

const (
	summary = "Sort text or binary files, to standard output or in place."
	about   = "With no FILE, or when FILE is -, read standard input. " +
		"The options of GNU sort mean the same in gsort, and give the same output in every locale. " +
		"The options that gsort adds cannot be abbreviated. " +
		"A record is the unit that is sorted: a line, unless an option such as --csv or --type says otherwise."
	credit = `The algorithms are from Jens Oehlschlägel, "Simple Symmetric Sustainable Sorting" (2024).`
)

var synopses = []string{"[OPTION]... [FILE]...", "[OPTION]... --in-place FILE", "[OPTION]... -k FILE", "--recover FILE [-o OUT]"}

// A pair is a term and its explanation.
type pair struct{ term, text string }

var examples = []pair{
	{"names.txt", "Sort the lines of a file."},
	{"-t, -k2,2 -k3,3nr data.txt", "Sort by field 2, then by field 3 as a number, descending."},
	{"--csv -k price:nr shop.csv", "Sort by the column price, descending, and keep the header at the top."},
	{"--csv -k when:time -k amount:number:r export.csv", "Sort by a date, then by an amount, descending."},
	{"--log app.log syslog access.log", "Combine several logs into one timeline."},
	{"-k 4,5:time access.log", "Sort by the time in fields 4 and 5."},
	{"--jsonl -k .user.id -k .ts:time events.jsonl", "Sort JSON Lines by two values."},
	{"--count words.txt", "Count each distinct line, like sort | uniq -c."},
	{"--count --by-count --top 20 words.txt", "Print the 20 most frequent lines."},
	{"--top 10 -rh sizes.txt", "Print the 10 largest sizes, like sort -rh | head."},
	{"--csv --per id -k updated:time:r --top 1 export.csv", "Print the latest row of each id."},
	{"-u --input-order words.txt", "Drop repeated lines, and keep the order of the others."},
	{"--shuffle --seed=42 train.jsonl", "Shuffle lines, in a way that can be repeated."},
	{"--in-place huge.log", "Sort a file without room for a second copy."},
	{"--cluster=slurm -o out big1 big2", "Sort on the machines of a Slurm cluster."},
	{"--in-place --type f64 values.bin", "Sort a file of 8-byte floats in place."},
	{"--record-size 100 -k 0:bytes10 in -o out", "Sort 100-byte records by their first 10 bytes."},
}

// A topic is a section of reference that follows the options. It may lack the intro or the entries.
type topic struct {
	title, intro string
	entries      []pair
}

// topics are built on demand, to keep the work out of start-up.
func topics() []topic {
	return []topic{
		{title: "Keys as in GNU sort",
			intro: "A KEY of the form F[.C][OPTS][,F[.C][OPTS]] gives a start and an end. " +
				"F is a field and C is a character in that field, both counted from 1. " +
				"Without an end, the key runs to the end of the line. " +
				"OPTS are ordering letters out of bdfghiMnRrV, each with the meaning of its option. " +
				"A key that has any letter ignores those options when they are given outside the key."},
		{title: "Keys by column, name or path",
			intro: "A KEY for text may also be WHERE[:HOW][:r]. HOW is ordering letters or a key type. " +
				":r reverses the key. WHERE is one of these:",
			entries: []pair{
				{"3", "Field 3. Write -k 3: for field 3 alone; -k 3 means field 3 to the end of the line."},
				{"4,5", "Fields 4 and 5 together."},
				{"-1", "The last field. -2 is the field before the last."},
				{"NAME", "The column that has this name in the header."},
				{".a.b[0]", "With --jsonl, the value at this path."},
			}},
		{title: "Key types",
			intro: "A type orders values by their meaning, as in -k 2:size. Either :r or -r reverses a key that has a type. " +
				"Missing values (empty, NA, #N/A, null, - and the like) go last in both directions, except under length.",
			entries: keyTypes()},
		{title: "Keys in binary records",
			entries: []pair{
				{"OFFSET:TYPE[:r]", "With --record-size, the value that starts at byte OFFSET, counted from 0. :r reverses the key."},
				{"NAME[:r]", "In a .npy array with fields, the field NAME."},
				{"COLUMN[:r]", "In a .npy array of two dimensions, a column, counted from 1."},
				{"TYPE", "An unsigned integer (u8 u16 u32 u64), a signed integer (i8 i16 i32 i64), a float (f16 f32 f64), " +
					"or N raw bytes (bytesN). Numbers are little-endian; add be for big-endian, as in u32be."},
			}},
		{title: "The short form -k FILE",
			intro: "-k FILE sorts FILE in place, if FILE does not look like a key and no other input is named. " +
				"Unless --type or --record-size states the layout, or FILE is a .npy array, " +
				"gsort guesses whether FILE holds lines or u64 values, and first keeps the original as FILE.orig."},
		{title: "Sizes",
			intro: "A SIZE is a number and a unit: b for bytes, K for 1024 bytes, M, G, T and so on, or % for a share of the memory. " +
				"A number without a unit counts K, but for --record-size it counts bytes."},
		{title: "Environment",
			intro: "The locale affects the order, through LC_ALL, LC_COLLATE, LC_CTYPE, LC_NUMERIC, LC_TIME and LANG. " +
				"LC_ALL=C orders by bytes, and is the fastest."},
		{title: "Exit status",
			intro: "0 means success, 1 means that -c or -C found the input unsorted, and 2 means an error."},
	}
}

// keyTypes returns the name and the help of each key type.
func keyTypes() (entries []pair) {
	for _, t := range value.Types() {
		entries = append(entries, pair{t.Name, t.Help})
	}
	return entries
}
