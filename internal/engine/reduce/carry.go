package reduce

import (
	"gsort/internal/base/sys"
	"gsort/internal/keys/hint"
	"gsort/internal/tag"
	"gsort/order"
)

// mostGrowth is the most that keys may add to the size of the records. Longer ones cost more to move than to parse again.
const mostGrowth = 1.6

// Carrying is what it takes to parse the keys of each record once, and to carry them in its tag through all runs and merges.
type Carrying struct {
	// Wrap makes a sort's reducer of one that writes all records.
	Wrap func(all Reducer) Reducer
	// Passes tells from a parser's notes whether the format's check of the keys would find nothing.
	Passes func(*hint.Notes) bool
	// PerKeys is how many of the first keys make the groups of [TopPer].
	PerKeys int
}

// Offer returns the sort's reducer, with one that carries keys as its Instead.
// A reducer with tags of its own is left as it is. So is one that cuts its runs, as it parses most records only once anyway.
func (c Carrying) Offer(all Reducer) Reducer {
	r := c.Wrap(all)
	if hint.Of(all.Input.Order).Parsing == nil || !r.Result.IsPlain() || r.MayStop() || r.Before != nil || r.Input.Size > 0 {
		return r
	}
	r.Instead = func(sample []byte, _ bool) *Reducer {
		carrying := c.carry(all)
		if carrying.Tagged.IsPlain() || len(sample) == 0 {
			return nil
		}
		tagged := carrying.MeasureGrowth(sample)
		if carrying.Growth > mostGrowth || mostAreTooLong(&carrying.Tagged.Shape, tagged) {
			return nil
		}
		return new(c.Wrap(carrying))
	}
	return r
}

// mostAreTooLong tells whether most records lack what their first slot is for.
func mostAreTooLong(shape *tag.Shape, tagged []byte) bool {
	balance := 0
	for record := range shape.Records(tagged) {
		if content, _ := shape.Slot(record, 0); len(content) == 0 {
			balance++
		} else {
			balance--
		}
	}
	return balance > 0
}

// carry gives the records their slots, if the order has keys for any.
func (c Carrying) carry(r Reducer) Reducer {
	parsing, shape := hint.Of(r.Input.Order).Parsing(c.PerKeys), r.Input.Shape
	for range parsing.Slots {
		shape = shape.With(tag.Slot)
	}
	r.fromSlots = func(o *order.Order) *order.Order {
		if newParsing := hint.Of(o).Parsing; newParsing != nil {
			return newParsing(c.PerKeys).Order(&shape).(*order.Order)
		}
		return shape.Lift(&r.origin.Shape, o)
	}
	r.Tagged = r.lift(shape, r.Input.Order)
	r.Runs = r.Tagged
	r.Result = shape
	r.NewTagger = func() Tagger {
		parser := parsing.NewParser()
		writer := shape.NewSlotWriter(parser)
		var tagged []byte
		return func(chunk []byte, _ func() int64) ([]byte, bool) {
			tagged = writer.Append(sys.Resized(tagged, int(mostGrowth*float64(len(chunk))))[:0], chunk)
			return tagged, c.Passes(parser.TakeNotes())
		}
	}
	return r
}
