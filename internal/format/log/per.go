package log

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"gsort/internal/format"
	"gsort/internal/format/columns"
	"gsort/layout"
	"gsort/order"
)

// perOrder returns the order of lines by the keys of --per.
func (l *logs) perOrder() (*order.Order, error) {
	options := format.TextOptions(l.spec)
	options.Stable = true
	table := columns.NewTable(columns.LastLine(l.headers.Head, layout.Lines('\n'), nil), options)
	resolve := func(text string) (order.Key, error) {
		if key, err := order.ParseKey(text); err == nil {
			return key, nil
		}
		if strings.HasPrefix(text, ".") {
			return columns.PathKey(text)
		}
		return table.Key(text)
	}
	for _, text := range l.spec.Per {
		key, err := resolve(text)
		switch {
		case err != nil:
			return nil, err
		case key.Reading.Type != "": // nothing would check its values
			return nil, errors.New("under --log, a key of --per takes no type")
		}
		options.Keys = append(options.Keys, key)
	}
	return order.New(options)
}

// planPer completes a Plan for the keys of --per, which are taken from each entry's first line.
func planPer(plan *format.Plan, ofLines *order.Order) {
	levels := slices.Clone(ofLines.Levels())
	for i := range levels {
		levels[i].Field = inFirstLine(levels[i].Field)
	}
	for _, field := range ofLines.KeyFields() {
		plan.PerFields = append(plan.PerFields, inFirstLine(field))
	}
	const unique = false
	plan.Per = order.FromLevels(levels, unique)
	plan.Order = order.FromLevels(slices.Concat(levels, plan.Order.Levels()), unique)
}

// inFirstLine returns what cuts a field out of an entry's first line. A nil field is that whole line.
func inFirstLine(field func(line []byte) []byte) func(entry []byte) []byte {
	return func(entry []byte) []byte {
		line, _, _ := bytes.Cut(entryShape.Own(entry), []byte{'\n'})
		if field == nil {
			return line
		}
		return field(line)
	}
}
