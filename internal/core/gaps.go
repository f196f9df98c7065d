package core

import (
	"slices"

	"gsort/internal/format/keycheck"
	"gsort/internal/keys/hint"
)

// watchGaps has the inspection count the records that lack a key, if a feature goes by equal keys.
func (s *Sort) watchGaps() {
	o, p := &s.options, s.Plan()
	names := o.By.Per
	if o.By.Unique || o.Repeated {
		names = slices.Concat(names, o.By.Keys)
	}
	if s.Gaps = keycheck.NewGaps(p.Layout, p.Order, names); s.Gaps == nil {
		return
	}
	p.Keys.Inspect = p.Keys.Inspect.Then(s.Gaps.Inspect)
	if passes := p.Keys.Passes; passes != nil {
		p.Keys.Passes = func(notes *hint.Notes) bool { return !notes.MayLackKeys && passes(notes) }
	}
}

// WarnOfGaps is for when all records have been read. Write and Inspect call it themselves.
func (s *Sort) WarnOfGaps() {
	if s.Gaps == nil {
		return
	}
	consequence := "--per makes one group of them"
	switch {
	case s.options.By.Unique:
		consequence = "-u keeps only one of those that no other key tells apart"
	case s.options.Repeated:
		consequence = "--repeated takes those that no other key tells apart for repeats"
	}
	for _, warning := range s.Gaps.Warnings(consequence) {
		s.options.Warning(warning)
	}
}
