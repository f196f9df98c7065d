package jumpsort

import (
	"bytes"
	"io"
	"slices"

	"gsort/internal/base/par"
	"gsort/internal/engine/journal"
	"gsort/internal/leaf"
)

const (
	// Each run is sampled in about samplesPerRun places, and all together in no more than mostSamples.
	samplesPerRun, mostSamples = 32, 16 << 10
	// sampleBytes is what is read at each. A longer record is not sampled.
	sampleBytes = 1 << 10
)

// A sample is a record that stands for a stretch of a run, at about whose end it lies.
type sample struct {
	stretch journal.Extent
	run     int
	record  []byte // nil if none was found
}

// newJumper forecasts when the merge will be done with each block, from the order of some records.
// Nothing relies on the forecast: a wrong forecast only makes a block jump again.
func (s *sorter) newJumper() (*jumper, error) {
	samples := s.stretches()
	source := s.Reader(journal.Extent{End: s.Source.Size})
	err := par.Each(len(samples), s.job.Threads, func(i int) (err error) {
		samples[i].record, err = s.recordNearEnd(source, samples[i].stretch, s.Runs[samples[i].run].Next)
		return err
	})
	if err != nil {
		return nil, err
	}
	var text []byte
	var sampled []sample
	for i := range samples {
		if sample := samples[i]; sample.record != nil {
			text = append(text, sample.record...)
			sampled = append(sampled, sample)
		} else if next := i + 1; next < len(samples) && samples[next].run == sample.run {
			samples[next].stretch.Next = sample.stretch.Next
		}
	}
	return s.forecast(sampled, leaf.New(s.job.Order, false).Rank(s.job.Format.FromMiddle(), nil, text)), nil
}

func (s *sorter) stretches() (samples []sample) {
	count := int64(min(samplesPerRun*max(len(s.Runs), samplesPerRun), mostSamples))
	stride := max(s.left()/count, s.BlockSize)
	for i, run := range s.Runs {
		for at := run.Next; at < run.End; at += stride {
			samples = append(samples, sample{stretch: journal.Extent{Next: at, End: min(at+stride, run.End)}, run: i})
		}
	}
	return samples
}

// recordNearEnd takes any line for a record, even one within quotes. The run starts at first.
func (s *sorter) recordNearEnd(source io.ReaderAt, stretch journal.Extent, first int64) ([]byte, error) {
	format := s.job.Format.FromMiddle()
	at := max(stretch.End-sampleBytes, first)
	if size := int64(format.Size); size > 0 {
		at += (s.Source.Size - at) % size // a carry may have left the run within a record
	}
	text := make([]byte, max(stretch.End-at, 0))
	if _, err := source.ReadAt(text, at); err != nil && len(text) > 0 {
		return nil, err
	}
	if format.Size == 0 && at > first {
		text = text[format.First(text):]
	}
	text = text[:format.Whole(text)]
	if len(text) == 0 {
		return nil, nil
	}
	return bytes.Clone(format.Last(text)), nil
}

// forecast estimates for each block of Source when the merge will be done with it, as the number of blocks that Output has by then.
//
// Each sample stands for the stretch of its run that ends at it. ranked has the samples in the order of their records,
// which is the order in which the merge will reach them:
//
//	run 0    ---a---c-------f        a to f are the samples, and dashes their stretches
//	run 1    -------b---d---e
//	output   a  b  c  d  e  f
//
// When the merge is at c, it has written the stretches of a, b and c in full. It is also somewhere within the
// next stretch of every other run that it has begun, here that of d, and is taken to be halfway through each.
// Within one stretch, the blocks are taken to be used up at an even pace.
func (s *sorter) forecast(samples []sample, ranked []int) *jumper {
	// A block that no sample speaks for is needed to the end.
	due := slices.Repeat([]int64{s.Blocks(s.Size)}, len(s.Source.Blocks))
	previous := slices.Repeat([]int64{s.Output.Size}, len(s.Runs)) // when each run was at its last sample
	written := s.Output.Size                                       // with the stretches that are complete
	underWay := int64(0)                                           // half of each stretch that has been begun
	half := func(i int) int64 { return (samples[i].stretch.End - samples[i].stretch.Next) / 2 }
	for _, i := range ranked {
		stretch, run := samples[i].stretch, samples[i].run
		size := stretch.End - stretch.Next
		written += size
		if i > 0 && samples[i-1].run == run { // this stretch had been counted by half
			underWay -= half(i)
		}
		from, to := previous[run], written+underWay
		for block := stretch.Next / s.BlockSize; block < s.Blocks(stretch.End); block++ {
			share := float64(min((block+1)*s.BlockSize, stretch.End)-stretch.Next) / float64(size)
			due[block] = s.Blocks(from + int64(share*float64(to-from)))
		}
		previous[run] = to
		if i+1 < len(samples) && samples[i+1].run == run { // the run's next stretch begins
			underWay += half(i + 1)
		}
	}
	for i, run := range s.Runs { // a block that two runs share is needed until the first of them ends
		if last := run.End / s.BlockSize; run.Next < run.End && run.End%s.BlockSize != 0 {
			due[last] = max(due[last], s.Blocks(previous[i]))
		}
	}
	return &jumper{due}
}
