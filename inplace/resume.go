package inplace

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"slices"

	"gsort/internal/engine/input"
	"gsort/layout"
)

// approveResuming lets a sort finish the one that the journal holds. That keeps the lists that it began with, whatever has become of those.
func (s *sorting) approveResuming() error {
	err := s.checkSameSort()
	isChanged := func(list string) bool {
		const gone = "" // which is also stored for a key without a list
		return list == gone || !slices.ContainsFunc(s.file.job.Lists, func(stored []byte) bool { return string(stored) == list })
	}
	if err == nil && slices.ContainsFunc(s.options.Spec.Lists, isChanged) {
		s.warn(errors.New("warning: its sort is finished by the list that it began with, which has changed or gone since; for a new list, sort it once more"))
	}
	return err
}

// checkSameSort fails with ErrOtherOrder unless the options ask for the sort that the journal holds. Its blocks must have been verified.
func (s *sorting) checkSameSort() error {
	stored := s.file.job
	if s.options.KeepLast != stored.KeepLast {
		return ErrOtherOrder
	}
	if spec, err := storedSpec(s.options.Spec); err == nil && !s.options.isGiven() && bytes.Equal(spec, stored.Spec) {
		return nil
	}
	// The sort was begun in other words, or by an earlier release. So the options are resolved as they would have been then.
	c, err := s.storedContent()
	if err != nil {
		return err
	}
	quiet := *s
	quiet.options.Warn = nil
	own, sort, err := quiet.resolve(c)
	if err != nil {
		return ErrOtherOrder
	}
	sort.Close()
	if own.start != s.file.journal.Start || !s.describesStored(own) {
		return ErrOtherOrder
	}
	return nil
}

// storedContent returns the file's header and its records, though not in their first order.
func (s *sorting) storedContent() (content, error) {
	log := s.file.journal
	all := func(offset int64) io.Reader {
		return io.MultiReader(io.NewSectionReader(log.Head(), offset, log.Start), s.storedRecords())
	}
	start, err := io.ReadAll(io.LimitReader(all(0), sniffBytes))
	return content{start, func(offset int64) input.Origin { return input.Reader(s.file.disk.name, all(offset)) }}, err
}

// storedRecords returns the journal's records. If the sort was begun with the caller's header prefixes, it leaves out the records
// with such a prefix that the sort has moved to the front, since they would pass for a part of the header.
func (s *sorting) storedRecords() io.Reader {
	prefixes := s.options.Spec.HeaderPrefixes
	records := bufio.NewReader(s.file.journal.Records())
	if !slices.Equal(prefixes, s.file.job.headerPrefixes()) {
		return records
	}
	startsWith := func(prefix string) bool {
		start, _ := records.Peek(len(prefix)) // the caller's next read meets any error again
		return string(start) == prefix
	}
	for slices.ContainsFunc(prefixes, startsWith) {
		if _, err := records.ReadBytes(s.file.job.Description.Format.Terminator); err != nil {
			break
		}
	}
	return records
}

// describesStored tells whether resolved options are the journal's, but for what only chance or the records' first order has decided.
func (s *sorting) describesStored(own resolved) bool {
	stored, described := s.file.job.Description, describe(own.format, own.order)
	if stored.Unnamed { // nothing can be compared, so the records are sorted afresh, by the caller's order
		return s.options.Order != nil
	}
	if s.options.isGiven() && s.options.Format == (layout.Format{}) {
		described.Format = stored.Format // an earlier release may have taken another for the default
	}
	if described.Lines == nil || stored.Lines == nil || s.options.isGiven() {
		return described.same(stored.withLists(s.file.job.Lists))
	}
	described = described.withLists(nil)
	text := *described.Lines
	described.Lines = &text
	if s.options.Spec.Seed == nil {
		text.Seed = stored.Lines.Seed
	}
	text.Keys = slices.Clone(text.Keys)
	for i := range min(len(text.Keys), len(stored.Lines.Keys)) {
		reading, first := &text.Keys[i].Reading, stored.Lines.Keys[i].Reading
		reading.DayFirst = first.DayFirst
		reading.MonthFirst = first.MonthFirst
		if s.options.Spec.Decimal == 0 {
			reading.Decimal = first.Decimal
		}
	}
	return described.same(stored)
}
