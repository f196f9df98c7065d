package core

import (
	"slices"

	"gsort/internal/format/keycheck"
	"gsort/internal/keys/hint"
)

// watchGaps has the inspection count the records that lack a key, if a feature goes by equal keys.
func (s *Sort) watchGaps() {
	o, p := &s.options, s.Plan()
	names := s.namesOfGroupingKeys()
	if p.PerFields != nil {
		s.Gaps = keycheck.NewGapsOfFields(p.Layout, p.PerFields, names)
	} else {
		s.Gaps = keycheck.NewGaps(p.Layout, p.Order, names, len(o.By.Per))
	}
	if s.Gaps == nil {
		return
	}
	p.Keys.Inspect = p.Keys.Inspect.Then(s.Gaps.Inspect)
	if passes := p.Keys.Passes; passes != nil {
		p.Keys.Passes = func(notes *hint.Notes) bool { return !notes.MayLackKeys && !s.Gaps.HasLetters() && passes(notes) }
	}
}

func (s *Sort) namesOfGroupingKeys() []string {
	by := &s.options.By
	if by.Unique || s.options.Repeated {
		return slices.Concat(by.Per, by.Keys)
	}
	return by.Per
}

// WarnOfGaps is for when all records have been read. Write and Inspect call it themselves.
func (s *Sort) WarnOfGaps() {
	if s.Gaps == nil {
		return
	}
	consequence := "--per makes one group of them"
	switch {
	case s.options.By.Unique:
		consequence = "-u keeps only one of them"
	case s.options.Repeated:
		consequence = "--repeated takes them for repeats"
	}
	if len(s.namesOfGroupingKeys()) > 1 {
		consequence += ", unless another key tells them apart"
	}
	for _, warning := range s.Gaps.Warnings(consequence) {
		s.options.Warning(warning)
	}
}
