package order

import "reflect"

// A Spec describes a sort as the gsort command line does: the format of the inputs, and the keys in the syntax of -k.
// Packages extsort and inplace take it in their Options. They resolve it against the input's header, and make the
// command's checks: a record that would land in a wrong place gives an error with its line.
// Such errors name the command's options, and each field below says which option it stands for.
//
// The zero Spec sorts lines by their bytes.
type Spec struct {
	Format Format `json:",omitempty"`
	// Keys are values of -k, such as "2,2n", "amount:number:r", ".user.id" or "8:u64". docs/keys.md has them all.
	Keys []string `json:",omitempty"`
	// Per (--per) has keys that come before Keys. The option Top of package extsort then counts within each group that is equal in them.
	Per []string `json:",omitempty"`
	// Flags are the ordering options, such as -n and -r. They go to each key that has no letters of its own.
	Flags Flags `json:",omitempty"`
	// Stable (-s) keeps records with equal keys in their input order, instead of comparing them whole as a last resort.
	Stable bool `json:",omitempty"`
	// Unique (-u) keeps only the first of the records with equal keys.
	Unique bool   `json:",omitempty"`
	Locale Locale `json:",omitzero"`
	// Seed (--random-source) makes the flag Random repeatable. Nil gives another permutation each time.
	Seed *uint64 `json:",omitempty"`

	// Separator (-t) is the one byte between fields. If it is empty, blanks separate the fields of lines, and CSV is looked at.
	Separator string `json:",omitempty"`
	// ZeroTerminated (-z) ends records with NUL instead of a newline.
	ZeroTerminated bool `json:",omitempty"`
	// RecordSize (--record-size) is the length of Binary records.
	RecordSize int `json:",omitempty"`
	// CSVEscape (--csv-escape), unless it is 0, escapes a quote within a quoted cell.
	CSVEscape byte `json:",omitempty"`
	// CSVSkipSpaces (--csv-skip-spaces) skips the spaces that cells start with.
	CSVSkipSpaces bool `json:",omitempty"`

	// Header (--header) is how many records stay on top. The last of them names the columns.
	// Zero means one for CSV and TSV without HeaderPrefixes, and otherwise none. NoHeader means none.
	Header int `json:",omitempty"`
	// HeaderPrefixes (--header-prefix) keep the leading lines that start with one of them on top, above any Header.
	HeaderPrefixes []string `json:",omitempty"`
	// Footer (--footer) is how many records of text stay at the end. Of several inputs, the last gives them.
	Footer int `json:",omitempty"`

	// TimeFormats (--time-format) are in strptime's letters. They go to the keys of times in turn, and the last to any more.
	TimeFormats []string `json:",omitempty"`
	// TimeZone (--time-zone) is the zone of times that name none: an IANA name, an offset or "local". The default is UTC.
	TimeZone string `json:",omitempty"`
	// Lists (--list) are the contents of lists, as in Reading.List. They go to the keys of the type listed in turn, and the last to any more.
	Lists []string `json:",omitempty"`
	// Decimal (--decimal) is '.' or ','. Zero leaves the decimal mark of typed keys to what the data shows.
	Decimal byte `json:",omitempty"`
	// BadKeysLast (--bad-keys=last) puts records whose typed key or JSON cannot be read last, instead of failing.
	BadKeysLast bool `json:",omitempty"`
}

// NoHeader is the value of Spec.Header that keeps no record on top, not even of CSV.
const NoHeader = -1

// A Format is a kind of input.
type Format string

// The formats.
const (
	Lines     Format = ""
	CSV       Format = "csv"    // RFC 4180 and its relatives, also in UTF-16
	TSV       Format = "tsv"    // tabs between cells, and no quoting
	JSONLines Format = "jsonl"  // one JSON value a line; keys are paths
	Log       Format = "log"    // entries of one or more lines, which are ordered by their time
	NPY       Format = "npy"    // a NumPy array
	Binary    Format = "binary" // records of Spec.RecordSize bytes, which also selects this format by itself
)

// IsZero tells whether the Spec has no field set.
func (s Spec) IsZero() bool { return reflect.ValueOf(s).IsZero() }
