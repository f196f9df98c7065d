package cli

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"
	"strings"

	"gsort/internal/base/diag"
	"gsort/internal/keys/value"
)

// version is set by the release script.
var version string

const (
	summary = "Sort text or binary files, to standard output or in place."
	about   = "With no FILE, or when FILE is -, read standard input. The options of GNU sort mean the same here, " +
		"and give the same bytes in every locale. gsort's own options must be spelled in full."
	credit = `The algorithms are from Jens Oehlschlägel, "Simple Symmetric Sustainable Sorting" (2024).`
)

var synopses = []string{"[OPTION]... [FILE]...", "[OPTION]... --in-place FILE", "[OPTION]... -k FILE", "--recover FILE [-o OUT]"}

// A pair is a term and its explanation.
type pair struct{ term, text string }

var examples = []pair{
	{"names.txt", "sort lines"},
	{"-t, -k2,2 -k3,3nr data.txt", "by field 2, then by field 3 as a number, descending"},
	{"--csv -k price:nr shop.csv", "by a named column, keeping the header on top"},
	{"--csv -k when:time -k amount:number:r f", "by a date, then by an amount, descending"},
	{"--log app.log syslog access.log", "logs as one timeline"},
	{"-k 4,5:time access.log", "by the time in fields 4 and 5"},
	{"--jsonl -k .user.id -k .ts:time f", "JSON Lines, by two values"},
	{"--count words.txt", "like sort | uniq -c"},
	{"--count --by-count --top 20 words", "the 20 most frequent lines"},
	{"--top 10 -rh sizes.txt", "like sort -rh | head"},
	{"--in-place huge.log", "within the file's own space"},
	{"--cluster=slurm -o out big1 big2", "on several machines"},
	{"--in-place --type f64 values.bin", "a file of 8-byte floats"},
	{"--record-size 100 -k 0:bytes10 in -o out", "100-byte records by their first 10 bytes"},
}

// notes explain the words in capitals. They are built on demand, to keep the work out of start-up.
func notes() []pair {
	return []pair{
		{"KEY", "For text, F[.C][OPTS][,F[.C][OPTS]]: from field F, character C, to the second position or the end of the line. " +
			"Both count from 1. OPTS are letters of ordering options, out of bdfghiMnRrV, and replace the global ones. " +
			"For text also WHERE[:HOW][:r]. For binary records, OFFSET:TYPE[:r], with a byte offset from 0. For .npy, a field's NAME[:r] or a COLUMN[:r] from 1."},
		{"WHERE", "A field (3), several (4,5), one counted from the end (-1), a NAME in the header, or under --jsonl a path (.a.b[0]). Write -k 3: for field 3 alone; -k 3 means field 3 to the end of the line."},
		{"HOW", "OPTS, or a type: " + typeList() + ". " +
			"Missing values (empty, NA, #N/A, null, - and the like) go last."},
		{"-k FILE", "Sorts FILE in place. Unless its layout is stated, gsort guesses lines or u64, and first keeps the original as FILE.orig."},
		{"TYPE", "u8 u16 u32 u64 i8 i16 i32 i64 f16 f32 f64, little-endian unless followed by be, or bytesN."},
		{"SIZE", "A number with a unit: b, K, M, G, T and so on, or % of memory. The default is K, but bytes for --record-size."},
		{"Locale", "LC_ALL, LC_COLLATE, LC_CTYPE, LC_NUMERIC, LC_TIME and LANG affect the order. LC_ALL=C orders by bytes, and is the fastest."},
		{"Exit status", "0 for success, 1 if -c or -C finds disorder, 2 for trouble."},
	}
}

// typeList names the key types, each with its examples.
func typeList() string {
	var entries []string
	for _, t := range value.Types() {
		entry := t.Name
		if t.Examples != "" {
			entry += " (" + t.Examples + ")"
		}
		entries = append(entries, entry)
	}
	return diag.Alternatives(entries)
}

// spelling is how an option is written in the documents.
func (o *option) spelling() string {
	var forms []string
	if o.short != 0 {
		forms = append(forms, "-"+string(o.short))
	}
	switch {
	case o.implied != "":
		forms = append(forms, "--"+o.long+"[="+o.value+"]")
	case o.value != "":
		forms = append(forms, "--"+o.long+"="+o.value)
	case o.long != "":
		forms = append(forms, "--"+o.long)
	}
	return strings.Join(forms, ", ")
}

func documented(g group) (options []option) {
	for _, o := range optionTable() {
		if o.help != "" && (g == "" || o.group == g) {
			options = append(options, o)
		}
	}
	return options
}

// wrap writes text after a term, in a column from indent to 80.
func wrap(b *strings.Builder, term, text string, indent int) {
	line := term
	for i, word := range strings.Fields(text) {
		if len(line)+1+len(word) > 80 || i == 0 && indent > 0 && len(line)+2 > indent {
			b.WriteString(line + "\n")
			line = ""
		}
		if len(line) <= indent {
			line = fmt.Sprintf("%-*s%s", indent, line, word)
		} else {
			line += " " + word
		}
	}
	b.WriteString(line + "\n")
}

func helpText(program string) string {
	var b strings.Builder
	for i, synopsis := range synopses {
		fmt.Fprintf(&b, "%s %s %s\n", []string{"Usage:", "   or:"}[min(i, 1)], program, synopsis)
	}
	wrap(&b, "", summary+" "+about, 0)
	b.WriteString("\nExamples:\n")
	for _, e := range examples {
		wrap(&b, "  "+program+" "+e.term, e.text, 36)
	}
	for _, g := range groups {
		fmt.Fprintf(&b, "\n%s:\n", g)
		for _, o := range documented(g) {
			indent := "  "
			if o.short == 0 {
				indent += "    "
			}
			wrap(&b, indent+o.spelling(), o.help, 32)
		}
	}
	b.WriteString("\n")
	for _, note := range notes() {
		wrap(&b, note.term, note.text, 13)
	}
	return b.String()
}

func release() string {
	if info, ok := debug.ReadBuildInfo(); ok && version == "" && info.Main.Version != "" {
		return info.Main.Version
	}
	return cmp.Or(version, "(devel)")
}

func versionText(string) string {
	return fmt.Sprintf("gsort %s (%s, %s/%s)\n%s\n", release(), runtime.Version(), runtime.GOOS, runtime.GOARCH, credit)
}

func manPage(string) string {
	roff := strings.NewReplacer(`\`, `\e`, "-", `\-`, "ä", `\(:a`, "'", `\(aq`, `"`, `\(dq`).Replace
	var b strings.Builder
	fmt.Fprintf(&b, ".TH GSORT 1 \"\" \"gsort %s\" \"User Commands\"\n.SH NAME\ngsort \\- sort text or binary files, to a stream or in place\n.SH SYNOPSIS\n", roff(release()))
	for _, synopsis := range synopses {
		fmt.Fprintf(&b, ".B gsort\n%s\n.br\n", roff(synopsis))
	}
	entry := func(term, text string) { fmt.Fprintf(&b, ".TP\n\\fB%s\\fR\n\\&%s\n", roff(term), roff(text)) }
	fmt.Fprintf(&b, ".SH DESCRIPTION\n%s\n%s\n.SH OPTIONS\n", roff(summary), roff(about))
	for _, g := range groups {
		fmt.Fprintf(&b, ".SS %s\n", g)
		for _, o := range documented(g) {
			entry(o.spelling(), o.help)
		}
	}
	b.WriteString(".SH NOTES\n")
	for _, note := range notes() {
		entry(note.term, note.text)
	}
	b.WriteString(".SH EXAMPLES\n")
	for _, e := range examples {
		entry("gsort "+e.term, e.text)
	}
	b.WriteString(".SH FILES\n")
	entry("FILE.gsort-journal", "Holds part of FILE while it is sorted in place. Never delete it: run gsort --recover FILE.")
	fmt.Fprintf(&b, ".SH SEE ALSO\n.BR sort (1),\n.BR uniq (1)\n.PP\n%s\n", roff(credit))
	return b.String()
}
