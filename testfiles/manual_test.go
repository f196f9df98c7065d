package testfiles

import (
	"os"
	"regexp"
	"testing"
)

// consoleExample matches a block of the manual that shows one command, and then all that the command prints.
var consoleExample = regexp.MustCompile("(?s)```console\n\\$ ([^\n]*)\n(.*?)```")

// measuredField matches the lines of --stats that differ from one run or machine to the next.
var measuredField = regexp.MustCompile(`(?m)^(seconds|peak_bytes|footprint|joules): .*\n`)

func TestManualShowsTrueOutput(t *testing.T) {
	for _, page := range []string{"../README.md", "../docs/usage.md", "../docs/choosing.md"} {
		text, err := os.ReadFile(page)
		examples := consoleExample.FindAllSubmatch(text, -1)
		if err != nil || len(examples) == 0 {
			t.Fatalf("%s has no examples: %v", page, err)
		}
		for _, example := range examples {
			command, shown := string(example[1]), example[2]
			p := newPlace(t)
			printed := p.shell("exec 2>&1; " + command)
			p.same(command, measuredField.ReplaceAll(printed, nil), measuredField.ReplaceAll(shown, nil))
		}
	}
}
