package sorters

import (
	"testing"

	"gsort/internal/base/meter"
	"gsort/internal/testing/sorttest"
	"gsort/layout"
	"gsort/order"
)

func TestEveryChoiceSortsOrIsRefused(t *testing.T) {
	r := sorttest.Rand(1)
	for _, name := range append(Names(), "") {
		sorted := 0
		for range 30 {
			format, o, data := sorttest.Records(t, r, 300)
			if r.IntN(2) == 0 {
				format, o, data = layout.Lines('\n'), sorttest.Order(t, sorttest.Options(r)), sorttest.Lines(r, 300, ' ', '\n')
			}
			if choice := Choice(name); choice.Check(format, o) == nil && choice.LengthCheck(format)(data) == nil {
				s := New(Options{Format: format, Order: o, Choice: choice, LeafBytes: 512, Meter: meter.New(nil, nil)})
				sorttest.Equal(t, name, s.Sort(data), sorttest.Reference(format, o, data))
				sorted++
			}
		}
		if sorted == 0 {
			t.Errorf("%q refuses everything", name)
		}
	}
	if Choice("bogosort").Check(layout.Lines('\n'), order.Bytes()) == nil {
		t.Error("an unknown name passes")
	}
}
