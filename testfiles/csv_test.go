package testfiles

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"gsort/internal/testing/sorttest"
)

type product struct {
	name  string
	price int
	row   string // as saved
}

func inUTF16(text string, byteOrder binary.AppendByteOrder) (data []byte) {
	for _, unit := range utf16.Encode([]rune(text)) {
		data = byteOrder.AppendUint16(data, unit)
	}
	return data
}

// However a table is saved, the result is its rows, byte for byte, in the order of their values.
func TestCSVAsPeopleSaveIt(t *testing.T) {
	t.Parallel()
	eachSeed(t, 4, func(p place, r *rand.Rand) {
		separator, newline := sorttest.Pick(r, ",", ";", "\t"), sorttest.Pick(r, "\n", "\r\n")
		cell := func(value string) string {
			if strings.ContainsAny(value, ",;\t\n\"") || r.IntN(5) == 0 {
				return `"` + strings.ReplaceAll(value, `"`, `""`) + `"`
			}
			return value
		}
		head := sorttest.Pick(r, "", "", "sep="+separator+newline) + "id" + separator + cell(sorttest.Pick(r, "name", "Name")) + separator + cell("PRICE") + newline
		products := make([]product, 1+lineCount(r))
		for i := range products {
			name, price := sorttest.Pick(r, "nut", "bolt, M3", "a;b", `5" disk`, "two\nlines", "", "écrou", "ねじ", "😀"), r.IntN(30)-5
			if products[i] = (product{name, price, fmt.Sprint(i) + separator + cell(name) + separator + cell(fmt.Sprint(price)) + newline}); r.IntN(20) == 0 {
				products[i] = product{row: fmt.Sprint(i) + newline} // a short row
			}
		}
		empty := sorttest.Pick(r, "", "", newline, separator+separator+newline)
		saved := func(emptyAt int) string {
			var rows []string
			for _, product := range products {
				rows = append(rows, product.row)
			}
			return head + strings.Join(slices.Insert(rows, emptyAt, empty), "")
		}
		input := saved(r.IntN(len(products)))
		if r.IntN(3) == 0 {
			input = strings.TrimSuffix(input, newline)
		}
		slices.SortStableFunc(products, func(a, b product) int { return cmp.Or(strings.Compare(a.name, b.name), b.price-a.price) })

		scripts := []string{`gsort "$@" in`, `gsort -S100K "$@" <in`, `gsort --in-place --no-sync --spare=200K "$@" in && cat in`}
		encode := func(text string) []byte { return []byte(text) }
		switch r.IntN(4) {
		case 0:
			encode = func(text string) []byte { return []byte("\ufeff" + text) }
		case 1:
			byteOrder := sorttest.Pick[binary.AppendByteOrder](r, binary.LittleEndian, binary.BigEndian)
			encode, scripts = func(text string) []byte { return inUTF16("\ufeff"+text, byteOrder) }, scripts[:2]
		}
		p.write("in", encode(input))
		script, keys := sorttest.Pick(r, scripts...), sorttest.Pick(r, "-k name -k price:nr", "-k 2,2 -k 3,3nr")
		p.same(script, p.shell(script, strings.Fields("--csv -s "+keys)...), encode(saved(len(products))))
	})
}

func TestCSVWithoutQuotesIsItsPipeline(t *testing.T) {
	t.Parallel()
	needGNU(t)
	p, r, data := newPlace(t), sorttest.Rand(1), bytes.NewBufferString("n,word\n")
	for range 3000 {
		fmt.Fprintf(data, "%d,%s\n", r.IntN(500), sorttest.Pick(r, "a", "B", "c d"))
	}
	p.write("in", data.Bytes())
	p.same("--csv", p.shell(`gsort --csv -k word:f -k n:n in`), p.shell(`head -1 in; tail -n +2 in | sort -t, -k2,2f -k1,1n`))
}

// Rows are sorted as plain lines until one turns up that is not one.
func TestCSVWithALateLineBreak(t *testing.T) {
	t.Parallel()
	const rows = 200_000
	row := func(i int) string {
		if i == rows/10 {
			return fmt.Sprintf("%d,\"two\n0,lines\"\n", i)
		}
		return fmt.Sprintf("%d,\"a, b\"\n", i)
	}
	var input, want strings.Builder
	for i := range rows {
		input.WriteString(row(rows - 1 - i))
		want.WriteString(row(i))
	}
	p := newPlace(t)
	p.write("in", []byte(input.String()))
	for _, plan := range []string{"-S1G", "-S1M", "--parallel=5", "-u"} {
		p.same(plan, p.output(gsort, "--csv", "--header=0", "-k1:n", plan, "in"), []byte(want.String()))
	}
}
