package cluster

import (
	"cmp"

	"gsort/internal/base/meter"
	"gsort/internal/core"
	"gsort/internal/engine/input"
	"gsort/internal/engine/plan"
	"gsort/internal/keys/locale"
)

// A Request is what the submitter and each task make the same sort of.
type Request struct {
	Wanted core.Request
	// Seed is for a description without one. It is kept apart, so that the same command finds its job again, which then keeps its seed.
	Seed   uint64
	Inputs []string
	// The process will read the inputs from index ReadFrom up to ReadTo. Of the others it opens only the first few, for their header and a sample.
	ReadFrom, ReadTo int `json:"-"`
	// Limits are for each task. A task spills nothing, so those for temporary files do not matter.
	plan.Limits
}

// A sorting is a request as resolved against its inputs.
type sorting struct {
	*core.Sort
	// collation is the fingerprint of the locale.
	collation uint64
}

// open resolves the request. The result must be closed.
func (r Request) open(observer meter.Observer) (s sorting, err error) {
	wanted := r.Wanted
	wanted.By.Seed = cmp.Or(wanted.By.Seed, &r.Seed)
	var origins []input.Origin
	for _, name := range r.Inputs {
		origins = append(origins, input.Named(name))
	}
	if s.Sort, err = core.New(origins, core.Options{Request: wanted, Mode: core.Clustered, Limits: r.Limits, Observer: observer}); err != nil {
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
