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

// perOrder returns the order of entries by the keys of --per, which are taken from each entry's first line.
func (l *logs) perOrder() (_ *order.Order, err error) {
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
	ofLines, err := order.New(options)
	if err != nil {
		return nil, err
	}
	levels := slices.Clone(ofLines.Levels())
	for i, level := range ofLines.Levels() {
		levels[i].Field = func(entry []byte) []byte {
			line, _, _ := bytes.Cut(entryShape.Own(entry), []byte{'\n'})
			return level.Of(line)
		}
	}
	return order.FromLevels(levels, false), nil
}
