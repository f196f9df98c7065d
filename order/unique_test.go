package order_test

import (
	"testing"

	"gsort/internal/testing/sorttest"
	"gsort/layout"
	"gsort/order"
)

func TestWithUniqueKeepsItsTiesAndHasAName(t *testing.T) {
	lines := layout.Lines('\n')
	for seed := range 300 {
		r := sorttest.Rand(seed)
		options := sorttest.Options(r)
		o := sorttest.Order(t, options)
		if seed == 0 {
			o = order.Bytes()
		}
		name, named := o.WithUnique().Options()
		if !named {
			t.Fatalf("%+v has no name", options)
		}
		data := sorttest.Lines(r, 40, options.Separator, '\n')
		data = append(data, data...)
		want := sorttest.Reference(lines, order.FromLevels(o.Levels(), true), data)
		sorttest.Equal(t, "by its name", sorttest.Reference(lines, sorttest.Order(t, name), data), want)
	}
}

func TestWithUniqueKeepsTheRecordSize(t *testing.T) {
	for seed := range 300 {
		format, o, data := sorttest.Records(t, sorttest.Rand(seed), 40)
		name, named := o.WithUnique().BinaryOptions()
		if !named || name.Size != format.Size {
			t.Fatalf("seed %d: %+v", seed, name)
		}
		data = append(data, data...)
		want := sorttest.Reference(format, order.FromLevels(o.Levels(), true), data)
		sorttest.Equal(t, "by its name", sorttest.Reference(format, sorttest.BinaryOrder(t, name), data), want)
	}
}
