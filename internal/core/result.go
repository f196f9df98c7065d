package core

import (
	"cmp"

	"gsort/internal/files/output"
	"gsort/internal/format"
	"gsort/internal/format/textfile"
	"gsort/report"
)

// A result is the sink of the sorted records. It puts the header above them, and gives both the output's encoding.
// Nothing reaches dst before the first record does, so a sort that fails until then leaves its output as it was.
type result struct {
	dst  *output.Counter
	plan *format.Plan
	// stats is nil unless the caller wants statistics.
	stats *report.Stats
	// size is that of the sorted records, if the plan has a preamble.
	size    int64
	begun   bool
	encoded []byte
}

func (s *Sort) newResult(dst output.Sink) *result {
	return &result{dst: &output.Counter{Sink: dst}, plan: s.Plan(), stats: s.Job.Stats}
}

// begin writes the header, unless it has been written.
func (r *result) begin() error {
	if r.begun {
		return nil
	}
	r.begun = true
	if err := r.checkEncodings(); err != nil {
		return err
	}
	return r.write(r.plan.Top(r.size))
}

func (r *result) checkEncodings() error { return textfile.CheckEvidence(r.plan.Encodings.Evidence()) }

func (r *result) write(data []byte) error {
	if len(data) == 0 {
		return nil
	}
	if r.plan.Encode != nil {
		r.encoded = r.plan.Encode(r.encoded[:0], data)
		data = r.encoded
	}
	_, err := r.dst.Write(data)
	return err
}

func (r *result) Write(records []byte) (int, error) {
	if err := r.begin(); err != nil {
		return 0, err
	}
	return len(records), r.write(records)
}

// Position returns nil if the records are encoded, as their offsets are then not known ahead, or if a footer follows them.
func (r *result) Position() (*output.Positioned, error) {
	if r.plan.Encode != nil || r.plan.Foot != nil {
		return nil, nil
	}
	if err := r.begin(); err != nil {
		return nil, err
	}
	return r.dst.Position()
}

// finish completes a result, also one without records, unless the sort has failed.
func (r *result) finish(outcome error) error {
	defer r.noteSize()
	if outcome != nil {
		return outcome
	}
	// A merge has written while it read, so it has seen the encodings only now.
	if err := cmp.Or(r.begin(), r.checkEncodings()); err != nil || r.plan.Foot == nil {
		return err
	}
	foot, err := r.plan.Foot()
	if err != nil {
		return err
	}
	return r.write(foot)
}

// noteSize replaces the count of the engine, which sees neither the header, the footer nor the encoding.
func (r *result) noteSize() {
	if r.stats != nil {
		r.stats.WrittenBytes = r.dst.Bytes() + r.stats.TempBytes
	}
}
