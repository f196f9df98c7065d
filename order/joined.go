package order

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"gsort/internal/keys/hint"
)

// A keyLevel is a level with what a parser must know of its key.
type keyLevel struct {
	Level
	key   int
	typed *typedKey // nil unless the key has a Reading
	bulk  hint.Bulk
	// isDelimited is set if none of the level's keys is the start of another.
	isDelimited bool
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
	return keyLevel{Level: level, key: key, bulk: bulk, typed: typed, isDelimited: k.Flags&Numeric != 0,
		takesJSONValue: t.JSON && k.Path != "" && k.Flags&^Reverse == 0, isNumericCell: isOneCell && t.isPlainNumeric(key)}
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

// segments divides the levels of the keys, and returns how many slots they take.
func (t *textOrder) segments() (segments []segment, slots int) {
	for _, level := range t.ofKeys {
		if last := len(segments) - 1; last >= 0 && !level.Lossy && !segments[last].isLossy() {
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
	dst = s.appendRank(dst, record)
	for i := 0; i < len(s.levels) && len(dst) < end; i++ {
		level, start := &s.levels[i], len(dst)
		dst = level.appendKey(dst, level.Of(record), limit)
		dst = s.join(dst, start, i)
	}
	return dst
}

func (s *segment) appendRank(dst, record []byte) []byte {
	if s.isLast == nil {
		return dst
	}
	return append(dst, byte(one(s.isLast(record))))
}

func (l *Level) appendKey(dst, field []byte, limit int) []byte {
	if l.Encode == nil {
		return append(dst, field[:min(len(field), limit)]...)
	}
	return l.Encode(dst, field, limit)
}

// join makes the key of a level, which lies in dst from start on, a part of the joined key.
func (s *segment) join(dst []byte, start, level int) []byte {
	l := &s.levels[level]
	if (l.Reverse || level < len(s.levels)-1) && !l.isDelimited {
		dst = delimit(dst, start)
	}
	if l.Reverse {
		dst = slices.Grow(dst, 8)
		for at := start; at < len(dst); at += 8 {
			word := dst[at : at+8]
			binary.LittleEndian.PutUint64(word, ^binary.LittleEndian.Uint64(word))
		}
	}
	return dst
}

// delimit makes the key from start on the start of no other, and keeps the order of keys.
// It ends the key with a 0, and writes each 0 or 1 of the key's own as a 1 and that byte plus one.
func delimit(dst []byte, start int) []byte {
	const ones, lows, tops = 0x0101010101010101, 0x7f7f7f7f7f7f7f7f, 0x8080808080808080
	dst = slices.Grow(dst, 16)
	extra := 0
	for at := start; at < len(dst); at += 16 {
		// Two words at a time, and no branch on the length, as most keys are shorter.
		for half := range 2 {
			word := binary.LittleEndian.Uint64(dst[at+8*half:at+8*half+8]) &^ ones
			zeros := ^((word&lows + lows) | word) & tops
			beyond := ^uint64(0) << uint(8*max(len(dst)-at-8*half, 0))
			extra += bits.OnesCount64(zeros &^ beyond)
		}
	}
	from := len(dst)
	dst = slices.Grow(dst, extra+1)[:from+extra+1]
	dst[len(dst)-1] = 0
	for ; extra > 0; from-- {
		b := dst[from-1]
		dst[from-1+extra] = b
		if b <= 1 {
			dst[from-1+extra] = b + 1
			extra--
			dst[from-1+extra] = 1
		}
	}
	return dst
}
