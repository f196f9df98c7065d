package reduce

import (
	"gsort/internal/base/sys"
	"gsort/internal/keys/hint"
	"gsort/internal/tag"
	"gsort/order"
)

// mostGrowth is the most that keys may add to the size of the records. Longer ones cost more to move than to parse again.
const mostGrowth = 1.6

// CarryKeys offers to parse the keys of each record once, and to carry them in its tag through all runs and merges.
// passes tells from a parser's notes whether the format's check of the keys would find nothing.
//
// A reducer that folds or cuts its runs is left as it is, as most of its records are parsed only once anyway.
func CarryKeys(r Reducer, passes func(*hint.Notes) bool) Reducer {
	newParsing := hint.Of(r.Input.Order).Parsing
	if newParsing == nil || !r.EndsPlainly() || r.Before != nil || r.Input.Size > 0 {
		return r
	}
	plain := r
	r.Instead = func(sample []byte, _ bool) *Reducer {
		parsing := newParsing()
		if parsing.Slots == 0 || len(sample) == 0 {
			return nil
		}
		carrying := carry(plain, parsing, passes)
		tagged := carrying.MeasureGrowth(sample)
		if carrying.Growth > mostGrowth || mostAreTooLong(&carrying.Runs.Shape, tagged) {
			return nil
		}
		return &carrying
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

func carry(plain Reducer, parsing hint.Parsing, passes func(*hint.Notes) bool) Reducer {
	r, shape := plain, plain.Input.Shape
	for range parsing.Slots {
		shape = shape.With(tag.Slot)
	}
	r.Tagged = Records{shape, parsing.Order(&shape).(*order.Order)}
	r.Runs = r.Tagged
	r.Result = shape
	r.NewTagger = func() Tagger {
		parser := parsing.NewParser()
		writer := shape.NewSlotWriter(parser)
		var tagged []byte
		return func(chunk []byte, _ func() int64) ([]byte, bool) {
			tagged = writer.Append(sys.Resized(tagged, int(mostGrowth*float64(len(chunk))))[:0], chunk)
			return tagged, passes(parser.TakeNotes())
		}
	}
	return r
}
