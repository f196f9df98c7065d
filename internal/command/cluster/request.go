package cluster

import (
	"cmp"
	"encoding/json"
	"math/rand/v2"

	"gsort/internal/base/lossless"
	"gsort/internal/base/meter"
	"gsort/internal/core"
	"gsort/internal/engine/input"
	"gsort/internal/engine/plan"
	"gsort/internal/keys/locale"
)

// Wanted is all that decides the result of a job, beside its inputs.
type Wanted struct {
	core.Request
	// Compression is a format for archive.Compress, or empty.
	Compression string
}

// A Request is what the submitter and each task make the same sort of.
type Request struct {
	// Options is the Wanted, whole.
	Options json.RawMessage
	// Seed is for a description without one. It is kept apart, so that the same command finds its job again, which then keeps its seed.
	Seed   uint64
	Inputs []Text
	// The process will read the inputs from index ReadFrom up to ReadTo. Of the others it opens only the first few, for their header and a sample.
	ReadFrom, ReadTo int `json:"-"`
	// Limits are for each task. A task spills nothing, so those for temporary files do not matter.
	plan.Limits
}

// NewRequest returns the request for a new job.
func NewRequest(wanted Wanted, inputs []string, limits plan.Limits) (r Request, err error) {
	r = Request{Seed: rand.Uint64(), Limits: limits}
	for _, name := range inputs {
		r.Inputs = append(r.Inputs, Text(name))
	}
	r.Options, err = lossless.Marshal(wanted)
	return r, err
}

// A sorting is a request as resolved against its inputs.
type sorting struct {
	*core.Sort
	compression string
	// collation is the fingerprint of the locale.
	collation uint64
}

// open resolves the request. The result must be closed.
func (r Request) open(observer meter.Observer) (s sorting, err error) {
	wanted, err := lossless.Unmarshal[Wanted](r.Options)
	if err != nil {
		return s, err
	}
	wanted.By.Seed = cmp.Or(wanted.By.Seed, &r.Seed)
	s.compression = wanted.Compression
	var origins []input.Origin
	for _, name := range r.Inputs {
		origins = append(origins, input.Named(string(name)))
	}
	if s.Sort, err = core.New(origins, core.Options{Request: wanted.Request, Mode: core.Clustered, Limits: r.Limits, Observer: observer}); err != nil {
		return s, err
	}
	if err := s.Inputs.SurveyRange(r.ReadFrom, r.ReadTo); err != nil {
		return s, err
	}
	if err := s.Resolve(); err != nil {
		s.Close()
		return s, err
	}
	if s.Plan().Layout.Terminated {
		l, _ := locale.Open(locale.Names(wanted.By.Locale)) // the order has opened it
		s.collation = l.Fingerprint()
	}
	return s, nil
}
