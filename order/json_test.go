package order

import (
	"testing"

	"gsort/internal/keys/jsonline"
)

// FuzzOwnKeys compares each kind of key by its bytes with its exact comparison. Lines that are no JSON must only not panic.
func FuzzOwnKeys(f *testing.F) {
	lines := []string{`{"a":1e3}`, `{"a":"1,000.0"}`, `{"a":[1,"x\u0000"]}`, `{"a":[1,"x"]}`, `{"a":{"b":null}}`, `{"a":NaN}`, `{"a":-1e99999999999}`, ``, `{"a":"NA"}`, `x 2K`}
	for i, a := range lines {
		for _, b := range lines[:i] {
			f.Add([]byte(a), []byte(b), i%2 == 0)
		}
	}
	keys := []Key{{Path: ".a"}, {Path: ".a", Flags: Numeric}, {Path: ".a", Flags: Reverse, Reading: Reading{Type: AsNumber}},
		{Path: ".a", Reading: Reading{Type: AsLength}}, {Start: Position{Field: -1}, Whole: true, Flags: Reverse, Reading: Reading{Type: AsSize}}}
	f.Fuzz(func(t *testing.T, a, b []byte, unique bool) {
		for _, key := range keys {
			o, err := New(Options{Keys: []Key{key}, JSON: key.Path != "", Stable: true, Unique: unique})
			if err != nil {
				t.Fatal(err)
			}
			var x, y Keyed
			o.Load(&x, a)
			o.Load(&y, b)
			byKey, exact := o.CompareKeyed(&x, &y), o.Compare(a, b)
			o.Matches(a)
			valid := key.Path == "" || jsonline.Check(a) == nil && jsonline.Check(b) == nil
			if valid && (byKey < 0 != (exact < 0) || byKey > 0 != (exact > 0)) {
				t.Fatalf("%+v: %q and %q compare as %d by key, and %d exactly", key, a, b, byKey, exact)
			}
		}
	})
}
