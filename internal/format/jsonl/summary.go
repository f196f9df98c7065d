package jsonl

import (
	"bytes"
	"cmp"
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	"gsort/internal/format"
	"gsort/internal/keys/jsonline"
	"gsort/order"
)

// The members of a summary's objects that are not keys. wholeMember is for the path of the whole line.
const countMember, invalidMember, wholeMember = "count", "invalid", "value"

// summary returns an object for each group, with a member for each key and then the count. A line that is not JSON is shown as a string.
func summary(options order.Options, s *style) format.Summary {
	type member struct {
		// start is all that comes before the value.
		start []byte
		path  jsonline.Path
	}
	var members []member
	var seen []string
	keys := options.Keys
	if len(keys) == 0 {
		keys = []order.Key{{Path: "."}}
	}
	for _, key := range keys {
		if !slices.Contains(seen, key.Path) {
			path, _, _ := jsonline.CutPath(key.Path) // the order has checked it
			members = append(members, member{appendName(nil, memberName(key.Path)), path})
		}
		seen = append(seen, key.Path)
	}
	row := func(dst, record []byte, count int64) []byte {
		line := bytes.TrimSpace(s.layout.Trim(record))
		dst = append(dst, '{')
		if jsonline.Check(line) != nil {
			dst = append(appendString(appendName(dst, invalidMember), string(line)), ',')
		} else {
			for _, m := range members {
				dst = append(appendValue(append(dst, m.start...), m.path.Find(line)), ',')
			}
		}
		dst = strconv.AppendInt(append(dst, `"`+countMember+`":`...), count, 10)
		return append(append(dst, '}'), s.newline...)
	}
	if options.InvalidLast { // blank lines are then among those that are not JSON
		return format.Summary{Row: row}
	}
	return format.Summary{Row: row, Omits: func(record []byte) bool { return jsonline.Blank(s.layout.Trim(record)) }}
}

// memberName returns a path without its leading point, unless a member of the summary's own has that name.
func memberName(path string) string {
	name := strings.TrimPrefix(path, ".")
	var unquoted string
	if json.Unmarshal([]byte(name), &unquoted) == nil && strings.HasPrefix(name, `"`) && !strings.ContainsAny(unquoted, ".[") {
		name = unquoted
	}
	if name == countMember || name == invalidMember {
		return path
	}
	return cmp.Or(name, wholeMember)
}

func appendName(dst []byte, name string) []byte { return append(appendString(dst, name), ':') }

func appendString(dst []byte, text string) []byte {
	quoted, _ := json.Marshal(text) // every string has one
	return append(dst, quoted...)
}

func appendValue(dst, raw []byte) []byte {
	if len(raw) == 0 {
		return append(dst, "null"...)
	}
	return append(dst, raw...)
}
