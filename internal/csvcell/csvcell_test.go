package csvcell

import (
	"bytes"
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
