package reduce

import (
	"gsort/internal/base/sys"
	"gsort/internal/tag"
)

// A Tagger turns a chunk of Input into the records that the Sorter takes, which are valid until its next call.
// It also tells whether it has found their keys sound, so that the format need not check them. It serves one goroutine.
//
// first returns how many records of the inputs come before the chunk. It may wait for other threads.
type Tagger func(chunk []byte, first func() int64) (tagged []byte, areKeysSound bool)

// MeasureGrowth sets Growth to that of a sample of Input, and returns the sample as it is tagged.
func (r *Reducer) MeasureGrowth(sample []byte) (tagged []byte) {
	tagged, _ = r.NewTagger()(sample, func() int64 { return 0 })
	r.Growth = max(float64(len(tagged))/float64(max(len(sample), 1)), 1)
	return tagged
}

// A batch is the numbers of some records that follow each other. Making many at a time lets the processor overlap their steps.
type batch [64]int64

// withNumber puts a number in the tag of each record. fill makes the numbers of the records from a position on.
// The reducer must still write all records that its order keeps.
func (r Reducer) withNumber(part tag.Part, fill func(numbers *batch, position int64)) Reducer {
	before, newEarlier := r.Tagged.Shape, r.NewTagger
	shape := before.With(part)
	r.Tagged = Records{shape, shape.Lift(&before, r.Tagged.Order)}
	r.Runs = r.Tagged
	r.Result = shape
	if show := r.Show; show != nil {
		r.Show = func(dst, record []byte) []byte { return show(dst, shape.As(&before, record)) }
	}
	r.NewTagger = func() Tagger {
		t := &numberTagger{shape: shape, before: before, fill: fill}
		if newEarlier != nil {
			t.earlier = newEarlier()
		}
		return t.tag
	}
	return r
}

type numberTagger struct {
	shape, before tag.Shape
	// earlier, if set, gives the records the shape before.
	earlier Tagger
	fill    func(numbers *batch, position int64)
	numbers batch
	tagged  []byte
}

func (t *numberTagger) tag(chunk []byte, first func() int64) (tagged []byte, areKeysSound bool) {
	if t.earlier != nil {
		chunk, areKeysSound = t.earlier(chunk, first)
	}
	tagBytes := t.before.FromMiddle().Count(chunk) * t.shape.NumberSize()
	tagged = sys.Resized(t.tagged, len(chunk)+tagBytes)[:0]
	position, next := first(), len(t.numbers)
	for record := range t.before.ManyRecords(chunk) {
		if next == len(t.numbers) {
			t.fill(&t.numbers, position)
			position += int64(len(t.numbers))
			next = 0
		}
		tagged = append(t.shape.AppendNumber(tagged, t.numbers[next]), record...)
		next++
	}
	t.tagged = tagged
	return tagged, areKeysSound
}
