package testfiles

import (
	"bytes"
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
	for turn, kind := range formats.All() {
		for _, reducers := range reducerSets(turn) {
			c := cell{kind: kind, sample: sampleFor(kind.Name), reducers: reducers}
			t.Run(strings.Join(c.args(), " "), func(t *testing.T) {
				t.Parallel()
				c.place = newPlace(t)
				c.test()
			})
		}
	}
}

// A sample is an input of one format, and what it takes to sort that by the records' keys.
type sample struct {
	keys []string
	// per is a key that finds the other number of a record.
	per        string
	recordSize int
	head       func(records int) string
	record     func(key, other int) string
	// groupsByText is set if a count takes identical records for a group, and not those with equal keys.
	groupsByText bool
	// summaries has the header and the pattern of a row under --count=keys, without --per and with it. A pattern gets the count, the key and the other number.
	summaries [2][2]string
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
		return sample{keys: []string{"1,1n"}, per: "4,4", head: fixedHead(""), record: printed("%d padding \xf8\x01 %d\n"),
			summaries: [2][2]string{{"", "%7[1]d %[2]d\n"}, {"", "%7[1]d %[3]d %[2]d\n"}}}
	case order.CSV:
		return sample{keys: []string{"id:n"}, per: "note", head: fixedHead("id,note\r\n"), record: printed("\"%d\",\"two\nlines, %d\"\r\n"),
			summaries: [2][2]string{{"id,count\r\n", "%[2]d,%[1]d\r\n"}, {"note,id,count\r\n", "\"two\nlines, %[3]d\",%[2]d,%[1]d\r\n"}}}
	case order.TSV:
		return sample{keys: []string{"id:number"}, per: "note", head: fixedHead("id\tnote\n"), record: printed("%d\t\"open quote %d\n"),
			summaries: [2][2]string{{"id\tcount\n", "%[2]d\t%[1]d\n"}, {"note\tid\tcount\n", "\"open quote %[3]d\t%[2]d\t%[1]d\n"}}}
	case order.JSONLines:
		return sample{keys: []string{".id"}, per: ".note", head: fixedHead(""), record: printed(`{"id":%d,"note":"n%d"}` + "\n"),
			summaries: [2][2]string{{"", `{"id":%[2]d,"count":%[1]d}` + "\n"}, {"", `{"note":"n%[3]d","id":%[2]d,"count":%[1]d}` + "\n"}}}
	case order.Log:
		return sample{per: "4:", head: fixedHead(""), groupsByText: true, record: func(key, other int) string {
			return fmt.Sprintf("2024-03-01 10:%02d:%02d failed %d \x00\xf8\xfa\n\tat frame%[3]d\n", key/60, key%60, other)
		}}
	case order.Binary:
		return sample{keys: []string{"0:u32"}, per: "4:u32", recordSize: 8, head: fixedHead(""), record: twoNumbers}
	case order.NPY:
		return sample{keys: []string{"id"}, per: "n", record: twoNumbers, head: func(records int) string {
			return fmt.Sprintf("\x93NUMPY\x01\x00\x76\x00%-117s\n",
				fmt.Sprintf("{'descr': [('id', '<u4'), ('n', '<u4')], 'fortran_order': False, 'shape': (%d,), }", records))
		}}
	}
	return sample{per: "2", head: fixedHead(""), record: func(key, _ int) string { return fmt.Sprintf("%020d\n", key) }}
}

func (s sample) file(records []sorttest.Item) []byte {
	file := []byte(s.head(len(records)))
	for _, record := range records {
		file = append(file, record.Text...)
	}
	return file
}

// reducerSets returns no reducer, each one, and all that go together, with what they require. A thorough test also takes
// a third of the pairs, which depends on the turn. Each pair thus meets several formats.
func reducerSets(turn int) (sets [][]core.Feature) {
	all := slices.DeleteFunc(slices.Clone(core.Features), func(f core.Feature) bool { return f.Reducer == nil })
	add := func(chosen ...core.Feature) {
		isWanted := func(f core.Feature) bool {
			return slices.ContainsFunc(chosen, func(c core.Feature) bool {
				return c.Option == f.Option || len(c.Requires) > 0 && c.Requires[0] == f.Option
			})
		}
		set := slices.DeleteFunc(slices.Clone(all), func(f core.Feature) bool { return !isWanted(f) })
		isSame := func(other []core.Feature) bool {
			return slices.EqualFunc(set, other, func(a, b core.Feature) bool { return a.Option == b.Option })
		}
		if !slices.ContainsFunc(sets, isSame) {
			sets = append(sets, set)
		}
	}
	add()
	add(slices.DeleteFunc(slices.Clone(all), func(f core.Feature) bool { return f.Option == "--shuffle" })...)
	for i, f := range all {
		add(f)
		for j := 0; j < i && sorttest.Thorough(); j++ {
			if (i+j+turn)%3 == 0 {
				add(f, all[j])
			}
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

const shuffleSeed = "matrix"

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
	options := extsort.Options{Spec: order.Spec{Format: c.kind.Name, Keys: c.keys(), RecordSize: c.sample.recordSize, Stable: true}}
	for _, f := range c.reducers {
		switch field := fieldOf(&options, f); field.Kind() {
		case reflect.Int64:
			field.SetInt(number)
		case reflect.Slice:
			field.Set(reflect.ValueOf([]string{c.sample.per}))
		default:
			field.SetBool(true)
		}
	}
	if options.Shuffle {
		options.ShuffleSeed = new(shuffleSeed)
	}
	return options
}

func (c cell) keys() []string {
	if c.has("--shuffle") {
		return nil
	}
	return c.sample.keys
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
	for _, key := range c.keys() {
		args = append(args, "-k"+key)
	}
	for _, f := range c.reducers {
		args = append(args, f.Option)
		if fieldOf(new(extsort.Options), f).CanInt() {
			args = append(args, fmt.Sprint(number))
		}
		args = append(args, map[string][]string{"--keep": {"last"}, "--per": {c.sample.per}, "--shuffle": {"--seed", shuffleSeed}}[f.Option]...)
	}
	return args
}

func (c cell) has(option string) bool {
	return slices.ContainsFunc(c.reducers, func(f core.Feature) bool { return f.Option == option })
}

func (c cell) choice() sorttest.Choice {
	o := c.options()
	return sorttest.Choice{Unique: o.Spec.Unique, KeepLast: o.KeepLast, Repeated: o.Repeated, Count: o.Count, ByCount: o.ByCount, Per: len(o.Spec.Per) > 0,
		InputOrder: o.InputOrder, Shuffle: o.Shuffle, Seed: shuffleSeed, Top: int(o.Top), GroupsByText: c.sample.groupsByText}
}

// reference returns the result of a sort, unless there is a reducer that it does not know.
func (c cell) reference(records []sorttest.Item) (_ []byte, isKnown bool) {
	choice, result := c.choice(), c.sample
	summary := c.sample.summaries[0]
	if choice.Per {
		summary = c.sample.summaries[1]
	}
	chosen := choice.Choose(records)
	for i, item := range chosen {
		switch {
		case c.has("--count=keys") && summary[1] != "":
			result.head = fixedHead(summary[0])
			chosen[i].Text = fmt.Sprintf(summary[1], item.Count, item.Key, item.Per)
		case choice.Count:
			chosen[i].Text = fmt.Sprintf("%7d %s", item.Count, item.Text)
		}
	}
	isUnknown := func(f core.Feature) bool {
		return !slices.Contains(strings.Fields("-u --count --count=keys --repeated --keep --by-count --shuffle --top --per --input-order"), f.Option)
	}
	groupsWithoutKeys := choice.Shuffle && (choice.Unique || choice.Count || choice.Repeated)
	return result.file(chosen), !slices.ContainsFunc(c.reducers, isUnknown) && !groupsWithoutKeys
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
	keepLast := options.KeepLast
	if options.KeepLast = false; !onlySpec(options) {
		return nil, errNotOffered
	}
	c.write("out", c.read("in"))
	err := inplace.SortFile(c.Context(), c.path("out"), inplace.Options{Spec: options.Spec, KeepLast: keepLast, NoSync: true})
	return c.read("out"), err
}

func (c cell) test() {
	r := sorttest.Rand(1)
	records := make([]sorttest.Item, 12_000)
	for i := range records {
		key, other := min(r.IntN(3000), r.IntN(3000)), r.IntN(3)
		records[i] = sorttest.Item{Per: other, Key: key, Text: c.sample.record(key, other)}
	}
	c.write("in", c.sample.file(records))
	c.write("first", c.sample.file(c.choice().Sorted(records[:5000])))
	c.write("second", c.sample.file(c.choice().Sorted(records[5000:])))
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
