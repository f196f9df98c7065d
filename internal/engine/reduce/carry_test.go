package reduce

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"gsort/internal/base/meter"
	"gsort/internal/engine/sorters"
	"gsort/internal/format"
	"gsort/internal/keys/hint"
	"gsort/internal/tag"
	"gsort/internal/testing/sorttest"
	"gsort/layout"
	"gsort/order"
)

var typedValues = strings.Split("2024-01-02|2024-01-02 00:00:00.5|2024-01-02T00:00:01Z|1970-01-01|10.0.0.1|10.0.0.1:256|10.34.0.1|::1|"+
	"1.2.3|1.2.3-a|1h|256ms|1K|11|-11.11|NA||\x00|\x01|a\x00|"+strings.Repeat("7", 300)+"|"+strings.Repeat("7", 9000)+"1|"+
	"\x00\x01\x02\x03\x04\x05\x06\x07\x08\x09\x0a\x0b\x0c\x0d\x0e\x0f", "|")

// table returns records of three values each, as CSV, JSON or plain fields, and options with keys among those values.
func table(r *rand.Rand) (format layout.Format, options order.Options, data []byte) {
	options, format = sorttest.Options(r), layout.Lines(sorttest.Pick[byte](r, '\n', '\n', 0))
	options.Separator, options.HasSeparator = ',', true
	options.CSV = r.IntN(3) == 0
	options.JSON = !options.CSV && r.IntN(2) == 0
	options.InvalidLast = options.JSON && r.IntN(3) == 0
	format.Quoted = options.CSV
	if options.CSV {
		format.Separator = ','
	}
	for i := range options.Keys {
		key := &options.Keys[i]
		if r.IntN(2) == 0 {
			*key = order.Key{Start: order.Position{Field: key.Start.Field, Char: 1}, End: order.Position{Field: key.Start.Field}, Flags: key.Flags & order.Reverse}
			key.Reading.Type = sorttest.Pick(r, "", "", order.AsTime, order.AsNumber, order.AsSize, order.AsIP, order.AsSemver, order.AsDuration, order.AsLength)
		}
		if options.JSON {
			key.Path = fmt.Sprint(".k", key.Start.Field)
		}
	}
	field := sorttest.Fields(r)
	for range 150 {
		var values []string
		for i := range 3 * min(r.IntN(30), 1) {
			value := strings.ReplaceAll(sorttest.Pick(r, field(), typedValues[r.IntN(1+r.IntN(len(typedValues)))]), string(format.Terminator), "")
			switch _, err := strconv.ParseFloat(value, 64); {
			case options.JSON && err == nil:
				value = fmt.Sprintf(`"k%d":%s`, i+1, value)
			case options.JSON:
				value = fmt.Sprintf(`"k%d":"%s"`, i+1, strings.Replace(value, "a", `\u0061`, r.IntN(2)))
			case options.CSV && r.IntN(3) == 0:
				value = `"` + value + sorttest.Pick(r, "", "", `""`, ","+string(format.Terminator)) + `"`
			}
			values = append(values, value)
		}
		record := strings.Join(values, ",")
		if options.JSON && values != nil {
			record = "{" + record + "}"
		}
		data = append(append(data, record...), format.Terminator)
	}
	return format, options, data
}

// localeFor gives every fifth seed a locale whose keys are lossy.
func localeFor(t *testing.T, seed int) (locale order.Locale) {
	if seed%5 == 0 {
		return sorttest.Locale(t, "en_US.UTF-8")
	}
	return locale
}

var plainly = Carrying{Wrap: func(r Reducer) Reducer { return r }, Passes: func(*hint.Notes) bool { return true }}

func TestTheFirstKeysCanBeReadFromTheSameSlots(t *testing.T) {
	for seed := range sorttest.Sample(2000) {
		r := sorttest.Rand(seed)
		records, options, data := table(r)
		options.Locale = localeFor(t, seed)
		o, c := sorttest.Order(t, options), plainly
		if hint.Of(o).Parsing(0).Slots == 0 || len(options.Keys) == 0 {
			continue
		}
		c.PerKeys = 1 + r.IntN(len(options.Keys))
		carrying := c.carry(All(tag.Plain(records), o))
		tagged, _ := carrying.NewTagger()(data, nil)
		for _, count := range []int{c.PerKeys, format.AllKeys} {
			first := format.OfKeys(o, count)
			sorter := sorters.New(sorters.Options{Format: records, Order: carrying.fromSlots(first), LeafBytes: 1 << 20, Meter: meter.New(nil, nil)})
			what := fmt.Sprintf("seed %d, %d keys of %+v", seed, count, options)
			sorttest.Equal(t, what, carrying.NewShow()(sorter.Sort(tagged)), sorttest.Reference(records, first, data))
		}
	}
}

func TestCarriedKeysGiveTheOrderOfTheRecords(t *testing.T) {
	for seed := range sorttest.Sample(3000) {
		r := sorttest.Rand(seed)
		format, options, data := table(r)
		options.Locale = localeFor(t, seed)
		o, what := sorttest.Order(t, options), fmt.Sprintf("seed %d, %+v", seed, options)
		parsing := hint.Of(o).Parsing(0)
		if parsing.Slots == 0 {
			continue
		}
		carrying := plainly.carry(All(tag.Plain(format), o))
		tagged, _ := carrying.NewTagger()(data, nil)
		sorter := carrying.NewSorter(sorters.Options{Format: format, Order: carrying.Tagged.Order, LeafBytes: sorttest.Pick(r, 2<<10, 1<<20), Meter: meter.New(nil, nil)})
		sorted, want := sorter.Sort(tagged), sorttest.Reference(format, o, data)
		sorttest.Equal(t, what, carrying.NewShow()(sorted), want)
		sorttest.Equal(t, what+", compared exactly", carrying.NewShow()(sorttest.Reference(format, carrying.Runs.Order, tagged)), want)
	}
}

func TestKeysAreCarriedOnlyWhereTheyAreWorthIt(t *testing.T) {
	o := sorttest.Order(t, order.Options{JSON: true, Keys: []order.Key{{Path: ".k"}}})
	r := plainly.Offer(All(tag.Plain(layout.Lines('\n')), o))
	for _, c := range []struct {
		keyBytes, otherBytes int
		want                 bool
	}{{10, 50, true}, {100, 0, false}, {300, 1000, false}} {
		line := fmt.Appendf(nil, "{\"k\":\"%0*d\",\"other\":\"%0*d\"}\n", c.keyBytes, 1, c.otherBytes, 1)
		if got := r.Instead(bytes.Repeat(line, 10), true) != nil; got != c.want {
			t.Errorf("a key of %d bytes beside %d others: carried is %v", c.keyBytes, c.otherBytes, got)
		}
	}
}

func TestShortRecordsAfterTheSampleCarryNoKeys(t *testing.T) {
	whole := order.Key{Reading: order.Reading{Type: order.AsTime}}
	o, lines := sorttest.Order(t, order.Options{Keys: []order.Key{whole, whole, whole}}), layout.Lines('\n')
	carrying := plainly.carry(All(tag.Plain(lines), o))
	data := bytes.Repeat([]byte("2024-01-02\n2024-01-01\n"), 2000)
	tagged, _ := carrying.NewTagger()(data, nil)
	if len(tagged) > len(data)*3/2 {
		t.Errorf("%d bytes have become %d", len(data), len(tagged))
	}
	sorttest.Equal(t, "the order", carrying.NewShow()(sorttest.Reference(lines, carrying.Runs.Order, tagged)), sorttest.Reference(lines, o, data))
}
