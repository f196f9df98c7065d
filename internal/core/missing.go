package core

import (
	"bytes"
	"errors"
	"slices"

	"gsort/internal/base/diag"
	"gsort/internal/format"
	"gsort/internal/keys/value"
	"gsort/order"
)

var errHeldBack = errors.New("it follows a record that lacks a key and belongs after it, so the input is not in order for -m; sort without -m")

// watchMissingKeys makes a merge by typed keys refuse a record without a key that is out of its place.
// Such a record, like a blank line in a log, would hold back the rest of its input.
func watchMissingKeys(plan *format.Plan, badKeysLast bool) {
	options, ok := plan.Order.Options()
	if !ok {
		options, _ = plan.Order.CSVOptions()
	}
	isTyped := func(key order.Key) bool { return key.Reading.Type != "" || key.Path != "" }
	inspector := plan.Inspector
	if inspector == nil {
		inspector = func(string) diag.Inspector { return nil }
	}
	if plan.Keys.Inspect == nil || !slices.ContainsFunc(options.Keys, isTyped) {
		return
	}
	levels := plan.Order.Levels()
	levels = levels[:min(len(levels), len(options.Keys))]
	byKeys := order.FromLevels(levels, false)
	mayLackKey := func(record []byte) bool {
		for i, level := range levels {
			if isTyped(options.Keys[i]) && (badKeysLast || value.Missing(value.Trim(level.Of(record)))) {
				return true
			}
		}
		return false
	}
	plan.Inspector = func(input string) diag.Inspector {
		var keyless []byte // the record before, if it may lack a key; a merge inspects an input on one goroutine
		return inspector(input).Then(func(data []byte) (warning, fault diag.Finding) {
			at := 0
			for whole := range plan.Layout.Records(data) {
				record := plan.Layout.Trim(whole)
				if keyless != nil && byKeys.Compare(keyless, record) > 0 {
					return warning, diag.Finding{At: at, Err: errHeldBack}
				}
				if keyless = nil; mayLackKey(record) {
					keyless = record
				}
				at += len(whole)
			}
			keyless = bytes.Clone(keyless)
			return warning, fault
		})
	}
}
