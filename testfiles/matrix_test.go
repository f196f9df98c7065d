package testfiles

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gsort/extsort"
	"gsort/inplace"
	"gsort/internal/core"
	"gsort/internal/format"
	"gsort/internal/format/formats"
	"gsort/internal/testing/sorttest"
	"gsort/order"
)

// TestEveryFormatInEveryModeWithEveryReducer takes its formats and its reducers from their tables, so a new row joins by itself.
// A format without a sample gets plain lines. A reducer without a reference must give in every mode what it gives in a plain sort.
func TestEveryFormatInEveryModeWithEveryReducer(t *testing.T) {
	t.Parallel()
	for _, kind := range formats.All() {
		for _, reducers := range reducerSets() {
			c := cell{kind: kind, sample: sampleFor(kind.Name), reducers: reducers}
			t.Run(strings.Join(c.args(), " "), func(t *testing.T) {
				t.Parallel()
				c.place = newPlace(t)
				c.test()
			})
		}
	}
}

// A keyed record is one of a sample.
type keyed struct {
	key  int
	text string
}

// A sample is an input of one format, and what it takes to sort that by the records' keys.
type sample struct {
	keys       []string
	recordSize int
	head       func(records int) string
	record     func(key, other int) string
	// groupsByText is set if a count takes identical records for a group, and not those with equal keys.
	groupsByText bool
}

func fixedHead(head string) func(int) string { return func(int) string { return head } }

func twoNumbers(key, other int) string {
	return string(binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(nil, uint32(key)), uint32(other)))
}

func sampleFor(name order.Format) sample {
	printed := func(pattern string) func(int, int) string {
		return func(key, other int) string { return fmt.Sprintf(pattern, key, other) }
	}
	switch name {
	case order.Lines:
		return sample{keys: []string{"1,1n"}, head: fixedHead(""), record: printed("%d padding \xf8\x01 %d\n")}
	case order.CSV:
		return sample{keys: []string{"id:n"}, head: fixedHead("id,note\r\n"), record: printed("\"%d\",\"two\nlines, %d\"\r\n")}
	case order.TSV:
		return sample{keys: []string{"id:number"}, head: fixedHead("id\tnote\n"), record: printed("%d\t\"open quote %d\n")}
	case order.JSONLines:
		return sample{keys: []string{".id"}, head: fixedHead(""), record: printed(`{"id":%d,"note":"n%d"}` + "\n")}
	case order.Log:
		return sample{head: fixedHead(""), groupsByText: true, record: func(key, other int) string {
			return fmt.Sprintf("2024-03-01 10:%02d:%02d failed \x00\xf8\xfa\n\tat frame%d\n", key/60, key%60, other)
		}}
	case order.Binary:
		return sample{keys: []string{"0:u32"}, recordSize: 8, head: fixedHead(""), record: twoNumbers}
	case order.NPY:
		return sample{keys: []string{"id"}, record: twoNumbers, head: func(records int) string {
			return fmt.Sprintf("\x93NUMPY\x01\x00\x76\x00%-117s\n",
				fmt.Sprintf("{'descr': [('id', '<u4'), ('n', '<u4')], 'fortran_order': False, 'shape': (%d,), }", records))
		}}
	}
	return sample{head: fixedHead(""), record: func(key, _ int) string { return fmt.Sprintf("%020d\n", key) }}
}

func (s sample) file(records []keyed) []byte {
	file := []byte(s.head(len(records)))
	for _, record := range records {
		file = append(file, record.text...)
	}
	return file
}

// reducerSets returns no reducer, each one with what it requires, and all together. A thorough test takes every set.
func reducerSets() (sets [][]core.Feature) {
	all := slices.DeleteFunc(slices.Clone(core.Features), func(f core.Feature) bool { return f.Reducer == nil })
	for bits := range 1 << len(all) {
		var set []core.Feature
		options, required := []string{""}, []string{""}
		for i, f := range all {
			if bits>>i&1 == 1 {
				set, options, required = append(set, f), append(options, f.Option), append(required, f.Requires)
			}
		}
		isComplete := !slices.ContainsFunc(required, func(option string) bool { return !slices.Contains(options, option) })
		chosen := slices.DeleteFunc(options, func(option string) bool { return slices.Contains(required, option) })
		if isComplete && (len(chosen) <= 1 || len(set) == len(all) || sorttest.Thorough()) {
			sets = append(sets, set)
		}
	}
	return sets
}

// A cell is one format with one set of reducers.
type cell struct {
	place
	kind     *format.Kind
	sample   sample
	reducers []core.Feature
}

// number is the value of each reducer that takes one.
const number = 37

// fieldOf finds a reducer in the library's options.
func fieldOf(options *extsort.Options, f core.Feature) reflect.Value {
	if field := reflect.ValueOf(&options.Spec).Elem().FieldByName(f.Field); field.IsValid() {
		return field
	}
	field := reflect.ValueOf(options).Elem().FieldByName(f.Field)
	if !field.IsValid() {
		panic("neither order.Spec nor extsort.Options has the field " + f.Field + ", which the table of features names")
	}
	return field
}

func (c cell) options() extsort.Options {
	options := extsort.Options{Spec: order.Spec{Format: c.kind.Name, Keys: c.sample.keys, RecordSize: c.sample.recordSize, Stable: true}}
	for _, f := range c.reducers {
		if field := fieldOf(&options, f); field.CanInt() {
			field.SetInt(number)
		} else {
			field.SetBool(true)
		}
	}
	return options
}

func (c cell) formatOption() string {
	switch {
	case c.kind.Option != "":
		return "--" + c.kind.Option
	case c.sample.recordSize > 0:
		return fmt.Sprint("--record-size=", c.sample.recordSize)
	}
	return "--stable" // lines need none
}

func (c cell) args() []string {
	args := []string{c.formatOption(), "-s"}
	for _, key := range c.sample.keys {
		args = append(args, "-k"+key)
	}
	for _, f := range c.reducers {
		args = append(args, f.Option)
		if fieldOf(new(extsort.Options), f).CanInt() {
			args = append(args, fmt.Sprint(number))
		}
	}
	return args
}

func (c cell) has(option string) bool {
	return slices.ContainsFunc(c.reducers, func(f core.Feature) bool { return f.Option == option })
}

func byKey(records []keyed) []keyed {
	return slices.SortedStableFunc(slices.Values(records), func(a, b keyed) int { return cmp.Compare(a.key, b.key) })
}

// reference returns the result of a sort, unless there is a reducer that it does not know.
func (c cell) reference(records []keyed) (_ []byte, isKnown bool) {
	type group struct {
		keyed
		size int
	}
	var groups []group
	for _, record := range byKey(records) {
		last := len(groups) - 1
		if (c.has("-u") || c.has("--count")) && last >= 0 && groups[last].key == record.key && (!c.sample.groupsByText || groups[last].text == record.text) {
			groups[last].size++
		} else {
			groups = append(groups, group{record, 1})
		}
	}
	if c.has("--by-count") {
		slices.SortStableFunc(groups, func(a, b group) int { return cmp.Compare(b.size, a.size) })
	}
	if c.has("--top") {
		groups = groups[:number]
	}
	var result []keyed
	for _, g := range groups {
		if c.has("--count") {
			g.text = fmt.Sprintf("%7d %s", g.size, g.text)
		}
		result = append(result, g.keyed)
	}
	isUnknown := func(f core.Feature) bool {
		return !slices.Contains([]string{"-u", "--count", "--by-count", "--top"}, f.Option)
	}
	return c.sample.file(result), !slices.ContainsFunc(c.reducers, isUnknown)
}

// A mode is one way to get a result from the files "in", "first" and "second". The last two are the halves of the first, each sorted.
type mode struct {
	// names are those by which a refusal may call the mode.
	names []string
	// script leaves the command's result in the file "out". The command's options are "$@".
	script string
	// library does the same, if the library can.
	library func(c cell, options extsort.Options) ([]byte, error)
}

func (c cell) modes() map[string]mode {
	return map[string]mode{
		"stream": {script: `cat in | gsort "$@" >out`, library: through(extsort.Sort, 0, "in")},
		"spill":  {script: `gsort "$@" -S 64K --batch-size=3 -T . --stats=json -o out in 2>spilled || { cat spilled >&2; exit 2; }`, library: through(extsort.Sort, 64<<10, "in")},
		"merge":  {names: []string{"-m", string(core.Merging)}, script: `gsort "$@" -m first second >out`, library: through(extsort.Merge, 0, "first", "second")},
		"check": {names: []string{"-c"}, library: cell.checkInLibrary,
			script: `gsort "$@" -c wanted && { gsort "$@" -C in; test $? = 1; } && cp wanted out`},
		"in place": {names: []string{"--in-place", "in place"}, script: `cp in out && gsort "$@" --in-place --no-sync out`, library: cell.inPlaceInLibrary},
		"cluster":  {names: []string{"--cluster"}, script: `PATH=` + c.quickEngine("") + `:$PATH; gsort "$@" --cluster=parallel --shards=3 -o out in`},
	}
}

type libraryCall = func(ctx context.Context, dst io.Writer, inputs []io.Reader, options extsort.Options) error

func through(call libraryCall, memory int64, names ...string) func(cell, extsort.Options) ([]byte, error) {
	return func(c cell, options extsort.Options) ([]byte, error) {
		var inputs []io.Reader
		for _, name := range names {
			inputs = append(inputs, bytes.NewReader(c.read(name)))
		}
		var result bytes.Buffer
		options.Memory, options.TempDirs = memory, []string{c.dir}
		err := call(c.Context(), &result, inputs, options)
		return result.Bytes(), err
	}
}

// errNotOffered stands for reducers that a call of the library has no options for, or ignores as its manual says.
var errNotOffered = errors.New("not offered")

func onlySpec(options extsort.Options) bool {
	options.Spec = order.Spec{}
	return reflect.ValueOf(options).IsZero()
}

func (c cell) checkInLibrary(options extsort.Options) ([]byte, error) {
	if !onlySpec(options) {
		return nil, errNotOffered
	}
	if err := extsort.Check(c.Context(), bytes.NewReader(c.read("wanted")), options); err != nil {
		return nil, err
	}
	if err := extsort.Check(c.Context(), bytes.NewReader(c.read("in")), options); !errors.As(err, new(*extsort.Disorder)) {
		c.Errorf("the library's check of the input: %v", err)
	}
	return c.read("wanted"), nil
}

func (c cell) inPlaceInLibrary(options extsort.Options) ([]byte, error) {
	if !onlySpec(options) {
		return nil, errNotOffered
	}
	c.write("out", c.read("in"))
	err := inplace.SortFile(c.Context(), c.path("out"), inplace.Options{Spec: options.Spec, NoSync: true})
	return c.read("out"), err
}

func (c cell) test() {
	r := sorttest.Rand(1)
	records := make([]keyed, 12_000)
	for i := range records {
		key := min(r.IntN(3000), r.IntN(3000))
		records[i] = keyed{key, c.sample.record(key, r.IntN(3))}
	}
	c.write("in", c.sample.file(records))
	c.write("first", c.sample.file(byKey(records[:5000])))
	c.write("second", c.sample.file(byKey(records[5000:])))
	wanted, isKnown := c.reference(records)
	if !isKnown {
		wanted = outcomeOf(c.T, c.command(gsort, append(c.args(), "in")...)).stdout
	}
	c.write("wanted", wanted)
	for name, m := range c.modes() {
		_ = os.Remove(c.path("out")) // it may not exist
		got := outcomeOf(c.T, c.command("bash", append([]string{"-c", m.script, "bash"}, c.args()...)...))
		isRefused := got.status != 0
		switch {
		case isRefused:
			c.checkRefusal(name, m, got.stderr)
		case name == "spill" && len(c.reducers) == 0 && c.readStats("spilled").TempBytes == 0:
			c.Error("nothing was spilled")
		default:
			c.same(name, c.read("out"), wanted)
		}
		if m.library == nil {
			continue
		}
		switch result, err := m.library(c, c.options()); {
		case errors.Is(err, errNotOffered):
		case (err != nil) != isRefused:
			c.Errorf("%s: the command says %q, and the library %v", name, got.stderr, err)
		case isRefused:
			c.checkRefusal(name, m, err.Error())
		default:
			c.same(name+" in the library", result, wanted)
		}
	}
}

// checkRefusal wants a message that names two of the features in use, and a file that a sort in place has left alone.
func (c cell) checkRefusal(name string, m mode, message string) {
	option, _, _ := strings.Cut(c.formatOption(), "=")
	features := [][]string{{option, "format " + string(c.kind.Name)}, m.names}
	for _, f := range c.reducers {
		features = append(features, []string{f.Option, f.Field})
	}
	words := " " + strings.NewReplacer("'", " ", ",", " ", ";", " ", "\n", " ").Replace(message) + " "
	isNamed := func(name string) bool { return strings.Contains(words, " "+name+" ") }
	if named := slices.DeleteFunc(features, func(names []string) bool { return !slices.ContainsFunc(names, isNamed) }); len(named) < 2 {
		c.Errorf("%s: the refusal does not name two features: %s", name, message)
	}
	if name == "in place" {
		c.same("the refused file", c.read("out"), c.read("in"))
	}
}
