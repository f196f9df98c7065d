package cli

import (
	"io"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"gsort/internal/command/job"
)

func parsed(args ...string) (*command, error) {
	return parse(args, &job.Process{Program: "gsort", Stderr: io.Discard, DescriptorLimit: 1024})
}

func TestSpellingsOfOneCommand(t *testing.T) {
	want, err := parsed("--numeric-sort", "--reverse", "--key=2,2", "--field-separator==", "--buffer-size=2048K", "--", "help")
	if err != nil || want.spec.By.Separator != "=" || want.spec.Memory != 2<<20 || len(want.spec.By.Keys) != 1 || want.spec.Inputs[0] != "help" {
		t.Fatalf("%+v, %v", want, err)
	}
	for _, line := range []string{"-nrk2,2 -t= -S2M help", "help -t = -S 2048 -k 2,2 -r -n", "--sort=num --rev +1 -2 --fie = --bu 2m help"} {
		if got, err := parsed(strings.Fields(line)...); err != nil || !reflect.DeepEqual(got.spec, want.spec) {
			t.Errorf("%s: got %+v, %v", line, got, err)
		}
	}
}

func TestEveryOptionIsInEveryDocument(t *testing.T) {
	for _, flag := range []string{"--help", "--man", "--completion=bash", "--completion=zsh", "--completion=fish"} {
		c, err := parsed(flag)
		if err != nil {
			t.Fatal(err)
		}
		document := strings.ReplaceAll(c.document(), `\-`, "-")
		for _, o := range optionTable() {
			if o.long != "" && !regexp.MustCompile(`(--|-l )`+o.long+`($|[^a-z0-9-])`).MatchString(document) {
				t.Errorf("%s lacks --%s", flag, o.long)
			}
		}
	}
}

func TestHelpFitsATerminal(t *testing.T) {
	for line := range strings.SplitSeq(helpText("gsort"), "\n") {
		if len(line) > 80 {
			t.Errorf("%d columns: %s", len(line), line)
		}
	}
}

func TestHelpNamesEveryChoice(t *testing.T) {
	for _, o := range documented("") {
		if o.long == "algorithm" || o.long == "type" { // their help gives only examples from a long list
			continue
		}
		for _, word := range o.choices {
			if !strings.Contains(o.help, word) {
				t.Errorf("the help of --%s lacks %s", o.long, word)
			}
		}
	}
}

func TestEveryKeyTypeHasHelp(t *testing.T) {
	for _, entry := range keyTypes() {
		if entry.text == "" {
			t.Errorf("the type %s has no help", entry.term)
		}
	}
}

// Whatever the arguments, the parser neither panics nor loses an operand.
func FuzzArguments(f *testing.F) {
	for _, line := range []string{"-nrk2,2 -t= a", "+1.2n -3 -- -", "--type u64 -k0:u8:r --in-place f", "--csv -k a:n --header=2 --top 3", "-S1Q --check=q", "-y a,b --st"} {
		f.Add(line)
	}
	f.Fuzz(func(t *testing.T, line string) {
		args := strings.Split(line, " ")
		taken := getopt(args, environmentRules())
		if taken.has("files0-from", "random-source") { // these open files
			t.Skip()
		}
		c, err := parsed(args...)
		switch {
		case err != nil && err.Error() == "":
			t.Error("the error says nothing")
		case err == nil && c.document == nil && len(c.spec.Inputs) == 0:
			t.Error("there is no input")
		case err == nil && c.document == nil && len(taken.operands) > 0 && !reflect.DeepEqual(c.spec.Inputs, taken.operands):
			t.Errorf("the operands %q became %q", taken.operands, c.spec.Inputs)
		}
	})
}
