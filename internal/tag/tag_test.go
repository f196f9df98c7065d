package tag_test

import (
	"bytes"
	"cmp"
	"math/rand/v2"
	"testing"

	"gsort/internal/tag"
	"gsort/layout"
)

// nasty returns a short text that is rich in the bytes around a terminator.
func nasty(random *rand.Rand, terminator byte) []byte {
	text := make([]byte, random.IntN(20))
	for i := range text {
		text[i] = terminator + byte(random.IntN(11)-5)
		if random.IntN(3) == 0 {
			text[i] = byte(random.Uint32())
		}
	}
	return text
}

func TestEveryPartComesBackAndOrdersAsItsValue(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	shape := tag.OfAnyBytes().With(tag.Input).With(tag.Position).With(tag.Key).With(tag.Count)
	type value struct {
		count, position int64
		key, input, own []byte
		record          []byte
	}
	draw := func() (v value) {
		v.count, v.position = random.Int64N(1<<random.IntN(49)), random.Int64N(1<<48)
		v.key, v.input, v.own = nasty(random, shape.Terminator), nasty(random, shape.Terminator), nasty(random, shape.Terminator)
		v.record = shape.AppendText(shape.AppendNumber(shape.AppendText(shape.AppendNumber(nil, v.count), v.key), v.position), v.input)
		v.record = append(shape.AppendEscaped(v.record, v.own), shape.Terminator)
		return v
	}
	byCount, byKey := shape.OrderBy(tag.Count, true, false), shape.OrderBy(tag.Key, false, false)
	for range 5000 {
		a, b := draw(), draw()
		if shape.First(a.record) != len(a.record) {
			t.Fatalf("%q is not one record", a.record)
		}
		if shape.Number(a.record, tag.Count) != a.count || shape.Number(a.record, tag.Position) != a.position ||
			!bytes.Equal(shape.Unescape(nil, shape.Bytes(a.record, tag.Input)), a.input) || !bytes.Equal(shape.TakeOff(nil, a.record), a.own) {
			t.Fatalf("%+v does not come back", a)
		}
		if size := shape.OwnSize(append(a.record[:len(a.record):len(a.record)], b.record...)); size != len(a.own)+len(b.own) {
			t.Fatalf("%+v and %+v have the size %d", a, b, size)
		}
		if byCount.Compare(a.record, b.record) != cmp.Compare(b.count, a.count) || byKey.Compare(a.record, b.record) != bytes.Compare(a.key, b.key) {
			t.Fatalf("%+v and %+v are in the wrong order", a, b)
		}
	}
}

func TestANumberLeavesTheRecordsOfEveryLayoutWhole(t *testing.T) {
	records := map[layout.Format]string{
		layout.Fixed(3): "a\nb",
		{Terminated: true, Terminator: '\n', Quoted: true, Separator: ';'}: "\"a\nb\";c\n",
	}
	for terminator := range 256 {
		records[layout.Lines(byte(terminator))] = string([]byte{^byte(terminator), byte(terminator)})
	}
	for format, own := range records {
		plain := tag.Plain(format)
		shape := plain.With(tag.Count)
		for n := range int64(64) {
			record := append(shape.AppendNumber(nil, n), own...)
			if shape.First(record) != len(record) || string(shape.As(&plain, record)) != own || shape.Number(record, tag.Count) != n {
				t.Fatalf("%+v: %q with the count %d became %q", format, own, n, record)
			}
		}
	}
}
