package order

import "gsort/internal/keys/hint"

// carriedOrder returns the order of the segments, and then of the further levels, for records that carry their slots.
func carriedOrder(c hint.Carrier, segments []segment, further []Level, unique bool) *Order {
	o := &Order{unique: unique, hints: hint.Hints{Bulk: map[int]hint.Bulk{}}}
	for i := range segments {
		if s := &segments[i]; s.isLossy() {
			o.levels = append(o.levels, s.lossyLevel(c))
		} else {
			o.levels = append(o.levels, s.joinedLevel(c))
			o.hints.Bulk[i] = c.Bulk(s.slot)
		}
	}
	for _, level := range further {
		o.levels = append(o.levels, ofOwnBytes(c, level))
	}
	return o
}

func ofOwnBytes(c hint.Carrier, level Level) Level {
	lifted := level
	lifted.Field = func(record []byte) []byte { return level.Of(c.Own(record)) }
	return lifted
}

func appendUnsalted(dst, salted []byte, salt byte) []byte {
	dst = append(dst, salted...)
	if salt != 0 {
		for i, b := range salted {
			dst[len(dst)-len(salted)+i] = b ^ salt
		}
	}
	return dst
}

// joinedLevel returns the one level that stands for all of an exact segment. Its keys are copied from the slot.
func (s *segment) joinedLevel(c hint.Carrier) Level {
	var exact []Level
	for _, level := range s.levels {
		exact = append(exact, level.Level)
	}
	if s.isLast != nil {
		exact[0] = putLast(s.isLast, exact[0])
	}
	return Level{
		Compare: func(a, b []byte) int { return compareLevels(exact, c.Own(a), c.Own(b)) },
		Encode: func(dst, record []byte, limit int) []byte {
			if salted, salt := c.Slot(record, s.slot); len(salted) > 0 {
				return appendUnsalted(dst, salted, salt)
			}
			return s.appendJoined(dst, c.Own(record), limit)
		},
	}
}

// lossyLevel returns the level of a lossy segment. It takes its field from the slot, if that has it as it is.
func (s *segment) lossyLevel(c hint.Carrier) Level {
	level := ofOwnBytes(c, s.levels[0].Level)
	if find := level.Field; s.slot != noSlot {
		level.Field = func(record []byte) []byte {
			if field, salt := c.Slot(record, s.slot); len(field) > 0 && salt == 0 {
				return field
			}
			return find(record)
		}
	}
	if s.isLast == nil {
		return level
	}
	return putLast(func(record []byte) bool { return s.isLast(c.Own(record)) }, level)
}
