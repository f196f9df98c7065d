package jsonline

import (
	"bytes"
	"math/rand/v2"
	"strings"
	"testing"
)

// fill replaces each ? of an outline by a value, which is now and then a faulty one.
func fill(r *rand.Rand, outline string) []byte {
	values := strings.Fields(`1 -2.50 0 1e9 123456789012345678 "x" "" "b" "a-text-that-is-longer-than-two-words" "q\"\\" "\u0061" null true NaN
		{"b":1} {"b":2,"b":[3]} {} [4,{"b":5}] 01 1. - "open "\x" { 1,"a":2 1,"c":{"b":7}`)
	var line []byte
	for _, b := range []byte(outline) {
		if b == '?' {
			line = append(line, values[r.IntN(len(values)-8*min(r.IntN(8), 1))]...)
		} else if r.IntN(300) > 0 {
			line = append(line, b)
		}
	}
	return append(line, `"},1234567890123456`...)[:len(line)] // what follows a line must not count
}

func TestAFinderAgreesWithCheckAndFind(t *testing.T) {
	outlines := []string{`{"a":?,"c":?}`, `{"id":?,"a":{"b":?,"z":?},"c":?}`, ` { "a" : { "b" : ? } , "a" : ? }` + "\r", `{"a":{"b":?},"a":{"x":?}}`,
		`{"\u0061":{"b":{"b":?}},"a name that is longer than two words":?}`, `[?,?]`, `?`, `{}`, ``}
	specs := []string{".a", ".a.b", ".a.b.b", ".c", ".c.b", ".a.b[0]", ".[1].b", ".missing", "."}
	r, matched := rand.New(rand.NewPCG(1, 2)), 0
	for range 600 {
		paths := make([]Path, 1+r.IntN(3))
		for i := range paths {
			paths[i], _, _ = CutPath(specs[r.IntN(len(specs))])
		}
		finder, values := NewFinder(paths), make([][]byte, len(paths))
		for outline := range 3 * 40 {
			line := fill(r, outlines[(len(paths[0])+outline/40*len(paths)+matched/1000)%len(outlines)])
			if finder.matches(line) {
				matched++
			}
			if isValid := finder.Find(line, values); isValid != (Check(line) == nil) {
				t.Fatalf("%q: valid is %v", line, isValid)
			}
			for i, path := range paths {
				if want := path.Find(line); !bytes.Equal(values[i], want) {
					t.Fatalf("%q after %q: path %v gives %q, not %q", line, finder.model, path, values[i], want)
				}
			}
		}
	}
	if matched < 20_000 {
		t.Errorf("only %d lines matched an outline", matched)
	}
}

func TestAFinderCountsTheLevelsOfItsOutline(t *testing.T) {
	path, _, _ := CutPath(".a.b")
	finder, values := NewFinder([]Path{path}), make([][]byte, 1)
	for _, depth := range []int{1, MaxDepth - 2, MaxDepth - 1} {
		line := `{"a":{"b":` + strings.Repeat("[", depth) + strings.Repeat("]", depth) + "}}"
		if isValid := finder.Find([]byte(line), values); isValid != (depth+2 <= MaxDepth) {
			t.Errorf("%d levels in the hole: valid is %v", depth, isValid)
		}
	}
}
