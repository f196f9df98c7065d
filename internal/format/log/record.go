package log

import (
	"bytes"
	"encoding/binary"
)

// A record is a prefix, the text of an entry, and the terminator. The prefix has the entry's time and the number of
// its line, in digits of seven bits whose eighth bit is set, so that no digit is the terminator.
const (
	terminator = 0
	// In the text, the terminator and the escape are written as the escape and themselves plus escapeShift.
	escape, escapeShift = 1, 2

	digitBits, digitMark = 7, 0x80
	// The time is two numbers of 35 bits: the ticks without their lowest bits, and those bits with the nanoseconds.
	halfBytes, lowTickBits, nanosecondBits = 5, 5, 30

	timeBytes, lineBytes = 2 * halfBytes, 6
	prefixBytes          = timeBytes + lineBytes
	// tickBias makes the ticks of the year 0 positive.
	tickBias = 1 << 37
)

func appendPrefix(dst []byte, ticks int64, nanoseconds int, line int64) []byte {
	ticks += tickBias
	dst = appendDigits(dst, ticks>>lowTickBits, halfBytes)
	dst = appendDigits(dst, ticks&(1<<lowTickBits-1)<<nanosecondBits|int64(nanoseconds), halfBytes)
	return appendDigits(dst, line, lineBytes)
}

// appendDigits appends the last count digits of n. It spreads the 56 bits over eight bytes by halving three times.
func appendDigits(dst []byte, n int64, count int) []byte {
	x := uint64(n)
	x = x&0x0fffffff | x>>28<<32
	x = x&0x00003fff_00003fff | x&0x0fffc000_0fffc000<<2
	x = x&0x007f007f_007f007f | x&0x3f803f80_3f803f80<<1 | 0x80808080_80808080
	return binary.BigEndian.AppendUint64(dst, x<<(64-8*count))[:len(dst)+count]
}

func needsEscapes(text []byte) bool {
	return bytes.IndexByte(text, terminator) >= 0 || bytes.IndexByte(text, escape) >= 0
}

func appendEscaped(dst, text []byte) []byte {
	for _, b := range text {
		if b == terminator || b == escape {
			dst = append(dst, escape)
			b += escapeShift
		}
		dst = append(dst, b)
	}
	return dst
}

// A restorer turns records back into the text of their entries. The records may come in pieces of any size.
type restorer struct {
	// skipped is how much of the current record's prefix has passed.
	skipped     int
	afterEscape bool
}

func (r *restorer) appendText(dst, records []byte) []byte {
	hasEscapes := r.afterEscape || bytes.IndexByte(records, escape) >= 0
	for len(records) > 0 {
		n := min(prefixBytes-r.skipped, len(records))
		r.skipped += n
		text := records[n:]
		records = nil
		if end := bytes.IndexByte(text, terminator); end >= 0 {
			text, records = text[:end], text[end+1:]
			r.skipped = 0
		}
		if hasEscapes {
			dst = r.appendUnescaped(dst, text)
		} else {
			dst = append(dst, text...)
		}
	}
	return dst
}

func (r *restorer) appendUnescaped(dst, text []byte) []byte {
	for _, b := range text {
		if r.afterEscape {
			dst = append(dst, b-escapeShift)
		} else if b != escape {
			dst = append(dst, b)
		}
		r.afterEscape = b == escape
	}
	return dst
}

// original returns the number of the line that starts a record's entry, and that line.
func original(record []byte) (line int64, text []byte) {
	for _, digit := range record[timeBytes:prefixBytes] {
		line = line<<digitBits | int64(digit&^digitMark)
	}
	text = new(restorer).appendText(nil, record)
	return line, text[:bytes.IndexByte(text, '\n')+1]
}
