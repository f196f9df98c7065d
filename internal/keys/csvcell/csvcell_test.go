package csvcell

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestValues(t *testing.T) {
	for _, c := range []struct {
		dialect      Dialect
		record, want string
	}{
		{Dialect{}, `a,"b,""c""",,"d" e, "f"`, `a|b,"c"||d e| "f"`},
		{Dialect{}, `"C:\dir\",""""`, `C:\dir\|"`},
		{Dialect{Escape: '\\'}, `1,"say \"a, b\" now","\\","\n""x"`, `1|say "a, b" now|\|\n"x`},
		{Dialect{SkipSpaces: true}, `1, "Roe, Ann" ,  30`, `1|Roe, Ann|30`},
		{Dialect{Unquoted: true}, `"Open,12"`, `"Open|12"`},
	} {
		c.dialect.Separator = ','
		if got := bytes.Join(slices.Collect(c.dialect.Values([]byte(c.record))), []byte("|")); string(got) != c.want {
			t.Errorf("%s: got %s, want %s", c.record, got, c.want)
		}
	}
}

func TestColumnAgreesWithTheWalk(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 50000 {
		d := Dialect{Separator: ',', Unquoted: r.IntN(8) == 0, SkipSpaces: r.IntN(8) == 0}
		pieces := []string{",", "text", `,"a,""b",`, `,"plain",`, " ", `"`}
		record := make([]byte, 0, r.IntN(2)*300)
		for range r.IntN(1 + r.IntN(40)) {
			record = append(record, pieces[r.IntN(1+r.IntN(len(pieces)))]...)
		}
		cells := slices.Collect(d.Cells(record))
		before := r.IntN(len(cells) + 1)
		got, _, more := d.Column(record, before)
		if value := d.ValueAt(record, before); !bytes.Equal(value, d.Value(got)) {
			t.Fatalf("%+v: value %d of %s is %s", d, before, record, value)
		}
		if !bytes.Equal(got, append(cells, nil)[before]) || more != (before < len(cells)-1) {
			t.Fatalf("%+v: cell %d of %s is %s", d, before, record, got)
		}
	}
}
