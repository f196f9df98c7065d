package csv

import (
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"gsort/internal/format/textfile"
	"gsort/layout"
	"gsort/order"
)

// inspected returns the warning and the fault of a file, each as text.
func inspected(t *testing.T, text string, options order.Spec, flags order.Flags) (warning, fault string) {
	t.Helper()
	f, err := Open(strings.NewReader(text), options)
	if err != nil {
		t.Fatal(err)
	}
	body, _ := io.ReadAll(f.Body)
	rows, numbers := f.Inspectors(Rules{Keys: []order.Key{{Start: order.Position{Field: 1}, Flags: flags}}, Decimal: '.', Thousands: -1})
	w, e := rows.Then(numbers)(body)
	if w.Err != nil {
		warning = w.Err.Error()
	}
	if e.Err != nil {
		fault = e.Err.Error()
	}
	return warning, fault
}

func TestDoubtfulQuotes(t *testing.T) {
	late := "a,b,c\n" + strings.Repeat("1,2,3\n", textfile.StartBytes/4)
	for text, want := range map[string]string{
		"a,b,c\n" + `1,"say \"a, b\" now",30`:        "--csv-escape",
		"a,b,c\n" + `1,"5\", wide",30`:               "--csv-escape",
		"a,b,c\n" + `1,"12\"",30` + "\n2,x,4":        "--csv-escape",
		"a,b,c\n" + `1,"say "a, b" now",30`:          "double the quotes",
		late + `1, "Roe, Ann", 30`:                   "--csv-skip-spaces",
		"a\tb\tc\n1\t\"Open\t3\n2\t12\"\t4":          "--tsv",
		"a\tb\tc\n1\t\"Open\t12\"":                   "--tsv",
		"a\tb\n1\t\"Open\n12\"\t4":                   "--tsv",
		"a\tb\tc\n1\t\"Open\t3\n2\n3\t12\"\t4":       "--tsv",
		"a,b,c\n1,\"Open,3\n2,x,5\n3,12\",4":         "--tsv",
		"a,b,c\n1\n1,2,3,4\n\"x,y\",2":               "",
		"a,b,c\n" + `1,"C:\dir\",3`:                  "",
		"a,b,c\n" + `1,"{""k"":""\""x\""""}",3`:      "",
		"a,b,c\n1,\"hello, a\nb, c\",4":              "",
		"a\tb\tc\n1\t\"two\nlines\"\t\"5\"\" disk\"": "",
		"a,b,c\n" + `1, "Roe, Ann", 30`:              "",
		"a,b,c\n" + `1,"Weird Al" Y,5" disk`:         "",
	} {
		if _, got := inspected(t, text, order.Spec{}, 0); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%q: got %q, want %q", text[max(len(text)-60, 0):], got, want)
		}
	}
	if _, got := inspected(t, "a\tb\n1\t\"x\n2\ty\"", order.Spec{CSVEscape: '"'}, 0); got != "" {
		t.Errorf("quoting that the user vouches for is doubted: %s", got)
	}
}

func TestNumbersReadInPart(t *testing.T) {
	for flags, c := range map[order.Flags]struct{ doubted, fine string }{
		order.Numeric: {"10.0.0.20|15.03.2024|1.2M|3 bn|inf|-Infinity|$5|5-|+1|1e3|1 200|12:30|(5)", "1|-1.5| 7|.5|n/a||12%|5 kg|3."},
		order.Human:   {"1.2 GB|1.2g|1.2.3K|inf", "1.2G|1.2GB|512Mi|900k|7|7B"},
		order.General: {"10.0.0.20|2024-03-15|1.2M|5-", "1e3|+7|inf|-1.5E-3|0x1p4|n/a"},
	} {
		for _, value := range strings.Split(c.doubted+"|"+c.fine, "|") {
			want := strings.Contains("|"+c.doubted+"|", "|"+value+"|")
			if warning, fault := inspected(t, "n,x\n"+value+",x", order.Spec{}, flags); fault != "" || (warning != "") != want {
				t.Errorf("%q under %s: %q, %q", value, flags, warning, fault)
			}
		}
	}
}

func TestBothReadingsOfAComma(t *testing.T) {
	_, both := inspected(t, "n,x\n\"1,200\",x", order.Spec{}, order.Numeric)
	_, one := inspected(t, "n,x\n\"1,25\",x", order.Spec{}, order.Numeric)
	if !strings.Contains(both, "en_US") || !strings.Contains(both, "de_DE") || strings.Contains(one, "en_US") || !strings.Contains(one, "de_DE") {
		t.Errorf("got %q and %q", both, one)
	}
}

func TestWhatMasksPassTheWalkPasses(t *testing.T) {
	r, passed := rand.New(rand.NewPCG(1, 2)), 0
	for range 20000 {
		format := layout.Format{Terminated: true, Terminator: '\n', Quoted: true, Separator: ",\t"[r.IntN(2)]}
		in := &inspector{format: format, cells: Dialect(format), width: 1 + r.IntN(4)}
		cells := []string{"text", `"a ""b"""`, `"a,b"`, `""`, "\"a\tb\"", `"a" b`, ` "a"`, `"\"`, "\"a\nb\"", `a"`}
		var data []byte
		for range r.IntN(30) {
			data = append(data, cells[r.IntN(1+r.IntN(1+r.IntN(len(cells))))]...)
			data = append(data, []string{string(format.Separator), string(format.Separator), "\n", "\r\n"}[r.IntN(4)]...)
		}
		if data = append(data, '\n'); !in.plainlyQuoted(data) {
			continue
		}
		passed++
		for record := range format.Records(data) {
			if err := in.checkQuotes(content(record)); err != nil {
				t.Fatalf("%q: %v", record, err)
			}
		}
	}
	if passed < 1000 {
		t.Errorf("only %d files pass", passed)
	}
}
