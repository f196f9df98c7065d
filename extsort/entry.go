package extsort

import (
	"bytes"
	"encoding/binary"

	"gsort/order"
)

// A value travels through the sort as an entry, which carries its key:
//
//	key  keyEnd  the codec's bytes  entryEnd
//
// Within the key and the codec's bytes, the four reserved bytes become entryEscape and their distance
// from the first of them. As the reserved bytes are neighbours, that keeps the order of keys.
// They never occur in UTF-8, and unlike zero they are rare in numbers, so most entries need no escapes.
const (
	firstReserved, reservedBytes = 0xf8, 4

	entryEnd    = firstReserved
	keyEnd      = firstReserved + 1
	entryEscape = firstReserved + 2
)

// entryOrder returns the stable order of entries by their keys.
func entryOrder(unique bool) *order.Order {
	key := func(entry []byte) []byte { return entry[:bytes.IndexByte(entry, keyEnd)] }
	return order.FromLevels([]order.Level{{Field: key}}, unique)
}

func appendEntry(dst, key, value []byte) []byte {
	dst = append(appendEntryPart(dst, key), keyEnd)
	return append(appendEntryPart(dst, value), entryEnd)
}

func appendEntryPart(dst, part []byte) []byte {
	for {
		n := unreservedPrefix(part)
		dst = append(dst, part[:n]...)
		if n == len(part) {
			return dst
		}
		dst = append(dst, entryEscape, part[n]-firstReserved)
		part = part[n+1:]
	}
}

// unreservedPrefix returns how many bytes come before the first reserved byte, or the length if there is none.
func unreservedPrefix(data []byte) int {
	const eachByte = 0x0101010101010101
	n := 0
	for ; n+8 <= len(data); n += 8 {
		// This turns exactly the reserved bytes into zeros, and then tests for a zero byte.
		word := binary.LittleEndian.Uint64(data[n:])&^((reservedBytes-1)*eachByte) ^ firstReserved*eachByte
		if (word-eachByte)&^word&(0x80*eachByte) != 0 {
			break
		}
	}
	for n < len(data) && data[n]-firstReserved >= reservedBytes {
		n++
	}
	return n
}

// entryValue returns the codec's bytes of an entry that lacks its entryEnd. It overwrites the entry.
func entryValue(entry []byte) []byte {
	rest := entry[bytes.IndexByte(entry, keyEnd)+1:]
	value := rest[:0]
	for {
		at := bytes.IndexByte(rest, entryEscape)
		if at < 0 {
			return append(value, rest...)
		}
		reserved := firstReserved + rest[at+1]
		value = append(value, rest[:at]...)
		value = append(value, reserved)
		rest = rest[at+2:]
	}
}
