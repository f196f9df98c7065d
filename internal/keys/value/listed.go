package value

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"runtime"
	"strings"
	"sync"
	"weak"
)

// Listed is the type that orders values as the lines of Syntax.List are ordered.
const Listed = "listed"

var listedType = Type{
	Name:                Listed,
	Noun:                "a listed value",
	NoKeyGoesOnWithZero: true,
	Help:                "The values that the file of --list has, in its order: chr1, chr2, chrX, or low, medium, high.",
	TakesList:           true,
	newReader: func(s Syntax) (Reader, error) {
		l := listOf(s.List)
		return readerOf(l.shortcut, l.rank, cmp.Compare[uint32], appendRank), nil
	},
	explain: func(Traits, Column) string { return "is not in the list that --list gives" },
}

// A list has the rank of each value.
type list struct{ ranks map[string]uint32 }

// lists has those that are in use, by their texts. A sort makes several readers for each key, and a list may be long.
var lists sync.Map

func listOf(text string) *list {
	if known, ok := lists.Load(text); ok {
		if l := known.(weak.Pointer[list]).Value(); l != nil {
			return l
		}
	}
	l := parseList(text)
	known := weak.Make(l)
	lists.Store(text, known)
	runtime.AddCleanup(l, func(text string) { lists.CompareAndDelete(text, known) }, text)
	return l
}

// parseList trims each value as a field is trimmed. It skips empty lines, and a value that it has seen before.
func parseList(text string) *list {
	l := &list{ranks: map[string]uint32{}}
	for line := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == '\n' || r == '\r' }) {
		line, _, _ = strings.Cut(line, "\t")
		value := string(Trim([]byte(line)))
		if _, isKnown := l.ranks[value]; !isKnown && value != "" {
			l.ranks[value] = uint32(len(l.ranks))
		}
	}
	return l
}

func (l *list) rank(text []byte) (uint32, Traits, bool) {
	rank, ok := l.ranks[string(text)]
	return rank, 0, ok
}

// shortcut leaves out a backslash, which in JSON starts an escape, and a field that must be trimmed first.
func (l *list) shortcut(dst, field []byte) ([]byte, Traits, bool) {
	rank, _, ok := l.rank(field)
	if !ok || bytes.IndexByte(field, '\\') >= 0 || len(Trim(field)) < len(field) {
		return dst, 0, false
	}
	if dst == nil { // only a check is wanted
		return nil, 0, true
	}
	return appendRank(rank, dst), 0, true
}

// appendRank appends a key of one byte for a short list, and of five bytes for the rest of a long one.
func appendRank(rank uint32, dst []byte) []byte {
	const large = AboveAll - 1
	if rank+1 < large {
		return append(dst, byte(rank+1))
	}
	return binary.BigEndian.AppendUint32(append(dst, large), rank)
}
