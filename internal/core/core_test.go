package core_test

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gsort/internal/core"
	"gsort/internal/engine/input"
	"gsort/internal/files/output"
	"gsort/internal/format"
	"gsort/internal/testing/sorttest"
	"gsort/order"
)

// shouting is a format that converts its records, and fills in only what is required.
type shouting struct{}

func (shouting) Open(source format.Source) (format.Body, error) {
	text, err := io.ReadAll(source)
	return format.Body{Records: bytes.NewReader(bytes.ToUpper(text))}, err
}

func (shouting) Resolve(format.Sampler) (format.Plan, error) { return format.Plan{}, nil }

func resolve(name string, options core.Options) (*core.Sort, error) {
	options.Given = &format.Kind{Name: "shouting", New: func(order.Spec, format.Env) (format.Format, error) { return shouting{}, nil }}
	return core.Open([]input.Origin{input.Named(name)}, options)
}

func TestAFormatWithOnlyWhatIsRequiredIsSafe(t *testing.T) {
	const copies = 1 << 20 // enough for the file to be mapped, if its records were taken for its bytes
	name := filepath.Join(t.TempDir(), "in")
	if err := os.WriteFile(name, []byte(strings.Repeat("bb\naa\n", copies)+"no end"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, mode := range []core.Mode{core.Sorting, core.Merging} {
		sort, err := resolve(name, core.Options{Mode: mode})
		var got bytes.Buffer
		if err != nil || sort.Write(t.Context(), &output.Stream{Writer: &got}) != nil {
			t.Fatal(err)
		}
		want := strings.Repeat("AA\n", copies) + strings.Repeat("BB\n", copies)
		if mode == core.Merging {
			want = strings.Repeat("BB\nAA\n", copies)
		}
		sorttest.Equal(t, string(mode), got.Bytes(), []byte(want+"NO END\n"))
	}
	if _, err := resolve(name, core.Options{Mode: core.InPlace}); err == nil || !strings.Contains(err.Error(), "--shouting cannot sort in place") {
		t.Errorf("in place: %v", err)
	}
}

func TestEachFeatureIsNamedOnceAndRefersToOthersThatExist(t *testing.T) {
	var options []string
	for _, f := range core.Features {
		if slices.Contains(options, f.Option) || slices.ContainsFunc(f.Requires, func(option string) bool { return !slices.Contains(options, option) }) {
			t.Errorf("%q is there twice, or stands above what it requires", f.Option)
		}
		options = append(options, f.Option)
	}
}
