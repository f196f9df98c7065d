package order

import (
	"gsort/internal/base/simd"
	"gsort/internal/keys/hint"
	"gsort/internal/keys/value"
)

// A keyLevel is a level with what a parser must know of its key.
type keyLevel struct {
	Level
	key   int
	typed *typedKey // nil unless the key has a Reading
	bulk  hint.Bulk
	// joint is for a key that others follow in the joined key.
	joint simd.Joint
	// takesJSONValue is set if the field is just what the key's path finds, and isNumericCell if it is all of one cell under plain -n.
	takesJSONValue, isNumericCell bool
}

func (t *textOrder) newKeyLevel(level Level, key int, typed *typedKey) keyLevel {
	k := &t.keys[key]
	isOneCell := t.CSV && k.Start.Field != 0 && k.Start.Char <= 1 && k.End == Position{Field: k.Start.Field}
	var bulk hint.Bulk
	if typed == nil && (k.Path == "" || k.Flags&^Reverse != 0) { // a type and a JSON value have keys of their own
		bulk = t.bulkOf(k.Flags)
	}
	return keyLevel{Level: level, key: key, bulk: bulk, typed: typed, joint: t.jointOf(k),
		takesJSONValue: t.JSON && k.Path != "" && k.Flags&^Reverse == 0, isNumericCell: isOneCell && t.isPlainNumeric(key)}
}

// jointOf returns the cheapest joint that keeps a key from being the start of another.
func (t *textOrder) jointOf(k *Key) simd.Joint {
	isReversed := k.Flags&Reverse != 0
	switch {
	case k.Flags&Numeric != 0: // its keys have their own end
		return simd.Joint{Inverts: isReversed}
	case value.TypeOf(k.Reading.Type).NoKeyGoesOnWithZero && !t.tellsUnreadableApart(): // or else the key has any text that cannot be read
		return simd.Joint{Ends: true, Inverts: isReversed}
	}
	return simd.Joint{Escapes: true, Ends: true, Inverts: isReversed}
}

// A segment is neighbouring levels whose keys are all exact, or else a single level whose keys are lossy.
// The keys of exact levels are joined into one, which compares as all of them do:
//
//	rank │ key of level 0, delimited │ key of level 1, delimited and inverted if it is reversed │ …
type segment struct {
	levels []keyLevel
	// isLast is set in the first segment of an order that puts some records last. The joined key then starts with a rank.
	isLast func(record []byte) bool
	// slot is where a record carries the joined key, or the lossy level's JSON value. It is noSlot for any other lossy level.
	slot int
}

const noSlot = -1

func (s *segment) isLossy() bool { return s.levels[0].Lossy }

// segments divides the levels of the keys, and returns how many slots they take. The key with the index splitAt starts a segment.
func (t *textOrder) segments(splitAt int) (segments []segment, slots int) {
	for i, level := range t.ofKeys {
		startsSegment := i == 0 || level.key == splitAt && t.ofKeys[i-1].key != splitAt
		if last := len(segments) - 1; !startsSegment && !level.Lossy && !segments[last].isLossy() {
			segments[last].levels = append(segments[last].levels, level)
			continue
		}
		next := segment{levels: []keyLevel{level}, slot: noSlot}
		if len(segments) == 0 {
			next.isLast = t.isLast
		}
		if !level.Lossy || level.takesJSONValue {
			next.slot = slots
			slots++
		}
		segments = append(segments, next)
	}
	return segments, slots
}

// appendJoined appends the joined key of a record, as Level.Encode does.
func (s *segment) appendJoined(dst, record []byte, limit int) []byte {
	end := len(dst) + limit
	if s.isLast != nil {
		dst = append(dst, byte(one(s.isLast(record))))
	}
	for i := 0; i < len(s.levels) && len(dst) < end; i++ {
		level, start := &s.levels[i], len(dst)
		dst = level.appendKey(dst, level.Of(record), limit)
		dst = s.joint(i).Join(dst, start)
	}
	return dst
}

func (l *Level) appendKey(dst, field []byte, limit int) []byte {
	if l.Encode == nil {
		return append(dst, field[:min(len(field), limit)]...)
	}
	return l.Encode(dst, field, limit)
}

// joint returns that of a level. The last key needs no end, unless it is inverted.
func (s *segment) joint(level int) simd.Joint {
	if l := &s.levels[level]; l.Reverse || level < len(s.levels)-1 {
		return l.joint
	}
	return simd.Joint{}
}
