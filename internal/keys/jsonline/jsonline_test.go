package jsonline

import (
	"bytes"
	"encoding/json"
	"errors"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"
)

const sample = ` { "a" : {"b":[10, {"c":"}]\""}, -3e2 ]}, "odd key":null, "\u0069d":1, "x":{"id":2}, "twice":1, "twice":"\ud83d\ude00\n", "@t-1":true}`

func TestFind(t *testing.T) {
	for spec, want := range map[string]string{
		".a.b[0]": "10", ".a.b[1].c": `"}]\""`, ".a.b[-1]": "-3e2", `.["a"].b.[0]`: "10", `."odd key"`: "null", ".id": "1",
		".twice": `"\ud83d\ude00\n"`, ".@t-1": "true", ".": sample[1:], ".a.b[3]": "", ".a.b[-4]": "", ".a[0]": "", ".id.x": "", ".b": "",
	} {
		path, rest, err := CutPath(spec + ":n")
		if got := path.Find([]byte(sample)); err != nil || rest != ":n" || string(got) != want {
			t.Errorf("%s: %q, %q, %v", spec, got, rest, err)
		}
	}
	for _, spec := range []string{"a", "..", ".a.", ".a[", ".a[x]", `."a`, "./f.jsonl", ".a b", ".a[0]b"} {
		if _, _, err := CutPath(spec); err == nil {
			t.Errorf("%s is taken", spec)
		}
	}
}

func TestDepth(t *testing.T) {
	nested := func(depth int) []byte { return []byte(strings.Repeat("[", depth) + strings.Repeat("]", depth)) }
	if Check(nested(MaxDepth)) != nil || !errors.Is(Check(nested(MaxDepth+1)), ErrTooDeep) {
		t.Error("the limit is not MaxDepth")
	}
}

// FuzzLines compares with encoding/json, where that is as lenient.
func FuzzLines(f *testing.F) {
	for _, seed := range []string{sample, `{"a":01}`, `[1,]`, `{"a":1}{"a":2}`, `"\ud800\u0041"`, `{"a":"\x"}`, `[1.,2e]`, `{"a":{"a":1},"a":[]}`} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, line []byte) {
		valid := Check(line) == nil
		Path{named([]byte("a")), {index: -1}}.Find(line)
		lenient := !utf8.Valid(line) || bytes.ContainsAny(line, "NI") || bytes.ContainsFunc(line, func(r rune) bool { return r < ' ' })
		if lenient || len(line) > MaxDepth {
			return
		}
		if valid != json.Valid(line) {
			t.Fatalf("%q: valid is %v", line, valid)
		}
		var text string
		if whole := Path(nil).Find(line); json.Unmarshal(line, &text) == nil && whole[0] == '"' && string(Unquote(whole)) != text {
			t.Fatalf("%q is unquoted as %q", line, Unquote(whole))
		}
		var members map[string]json.RawMessage
		var elements []json.RawMessage
		if json.Unmarshal(line, &members) != nil && json.Unmarshal(line, &elements) != nil {
			return
		}
		want := map[*step][]byte{}
		for name, raw := range members {
			want[new(named([]byte(name)))] = raw
		}
		for i, raw := range elements {
			want[&step{index: i}] = raw
		}
		for s, raw := range want {
			if got := (Path{*s}).Find(line); !bytes.Equal(got, raw) {
				t.Fatalf("%q: %s%s gives %q, not %q", line, s.name, strconv.Itoa(s.index), got, raw)
			}
		}
	})
}
