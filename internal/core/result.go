package core

import (
	"cmp"

	"gsort/internal/files/output"
	"gsort/internal/format/textfile"
)

// A result is the sink of the sorted records. It puts the header above them, and gives both the output's encoding.
// Nothing reaches the Sink before the first record does, so a sort that fails until then leaves its output as it was.
type result struct {
	output.Sink
	sort *Sort
	// top goes above the records.
	top     []byte
	begun   bool
	encoded []byte
}

func (s *Sort) newResult(dst output.Sink, top []byte) *result {
	return &result{Sink: dst, sort: s, top: top}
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
	return r.write(r.top)
}

func (r *result) checkEncodings() error {
	return textfile.CheckEvidence(r.sort.Plan().Encodings.Evidence())
}

func (r *result) write(data []byte) error {
	if len(data) == 0 {
		return nil
	}
	if r.sort.Plan().Conversion.Undo != nil {
		r.encoded = r.sort.Plan().Conversion.Undo(r.encoded[:0], data)
		data = r.encoded
	}
	_, err := r.Sink.Write(data)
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
	if r.sort.Plan().Conversion.Undo != nil || r.sort.Plan().Foot != nil {
		return nil, nil
	}
	if err := r.begin(); err != nil {
		return nil, err
	}
	return r.Sink.Position()
}

// finish completes a result, also one without records, unless the sort has failed.
func (r *result) finish(outcome error) error {
	defer func() { r.sort.noteWritten(r.Written()) }()
	if outcome != nil {
		return outcome
	}
	// A merge has written while it read, so it has seen the encodings only now.
	if err := cmp.Or(r.begin(), r.checkEncodings()); err != nil || r.sort.Plan().Foot == nil {
		return err
	}
	foot, err := r.sort.Plan().Foot()
	if err != nil {
		return err
	}
	return r.write(foot)
}
