package cli

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"
	"strings"
)

// version is set by the release script.
var version string

// The help is helpWidth columns wide. The other constants are the columns at which each kind of explanation starts.
const (
	helpWidth     = 80
	exampleColumn = 6
	optionColumn  = 30
	introColumn   = 2
	entryColumn   = 20
)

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

// wrap writes text after a term, in a column from indent to helpWidth. If the term is too long for that, the text starts below it.
func wrap(b *strings.Builder, term, text string, indent int) {
	line := term
	for i, word := range strings.Fields(text) {
		if len(line)+1+len(word) > helpWidth || i == 0 && term != "" && len(line)+2 > indent {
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
		wrap(&b, "  "+program+" "+e.term, e.text, exampleColumn)
	}
	for _, g := range groups {
		fmt.Fprintf(&b, "\n%s:\n", g)
		for _, o := range documented(g) {
			indent := "  "
			if o.short == 0 {
				indent += "    "
			}
			wrap(&b, indent+o.spelling(), o.help, optionColumn)
		}
	}
	for _, t := range topics() {
		fmt.Fprintf(&b, "\n%s:\n", t.title)
		if t.intro != "" {
			wrap(&b, "", t.intro, introColumn)
		}
		for _, entry := range t.entries {
			wrap(&b, "  "+entry.term, entry.text, entryColumn)
		}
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
	for _, t := range topics() {
		fmt.Fprintf(&b, ".SH %s\n", roff(strings.ToUpper(t.title)))
		if t.intro != "" {
			fmt.Fprintf(&b, "\\&%s\n", roff(t.intro))
		}
		for _, e := range t.entries {
			entry(e.term, e.text)
		}
	}
	b.WriteString(".SH EXAMPLES\n")
	for _, e := range examples {
		entry("gsort "+e.term, e.text)
	}
	b.WriteString(".SH FILES\n")
	entry("FILE.gsort-journal", "Holds some of the records of FILE during a sort in place. Never delete the journal. "+
		"If the sort was interrupted, run gsort --recover FILE.")
	fmt.Fprintf(&b, ".SH SEE ALSO\n.BR sort (1),\n.BR uniq (1)\n.PP\n%s\n", roff(credit))
	return b.String()
}
