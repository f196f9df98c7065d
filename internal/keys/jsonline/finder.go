package jsonline

import (
	"bytes"
	"encoding/binary"
)

// A Finder checks lines and finds several paths in them, in one pass. It serves one goroutine.
//
// A program writes line after line with the same members in the same order. So the Finder keeps the outline of a valid line,
// whose holes may take any value. The outline goes into an object only as far as a path leads:
//
//	paths     .user.name  .amount
//	outline   {"id":▢,"user":{"name":▢},"amount":▢,"tags":▢}
//
// A line that matches it is valid, and its names need no parsing. Any other line goes to Check and Path.Find.
type Finder struct {
	paths []Path
	// model is a copy of the line that gave the outline. tail is what follows its last hole.
	model, tail []byte
	holes       []hole
	// places has the place of each path's value in the outline.
	places []place
	// misses counts the lines since the last that has matched.
	misses int
}

// A hole is a value, after some fixed text. depth is how many levels the value may have.
type hole struct {
	before []byte
	depth  int
	// words has the first bytes of before, and masks has the bits of words that count.
	words, masks [2]uint64
	// start and end are where the value lies in the line at hand.
	start, end int
}

// shortText is the longest text before a hole that is compared as two words.
const shortText = 16

func newHole(before []byte, depth int) hole {
	h := hole{before: before, depth: depth}
	for i, b := range before[:min(len(before), shortText)] {
		h.words[i/8] |= uint64(b) << (i % 8 * 8)
		h.masks[i/8] |= 0xff << (i % 8 * 8)
	}
	return h
}

// follows tells whether a text starts with what comes before the hole.
func (h *hole) follows(text []byte) bool {
	if len(h.before) > shortText || len(text) < shortText {
		return bytes.HasPrefix(text, h.before)
	}
	return binary.LittleEndian.Uint64(text)&h.masks[0] == h.words[0] && binary.LittleEndian.Uint64(text[8:])&h.masks[1] == h.words[1]
}

// A place is the hole in which a path goes on with its rest. If hole is negative, the outline lacks the path.
type place struct {
	hole int
	rest Path
}

// missesPerModel is how many lines in a row must differ before one of them becomes the model. It makes lines of mixed kinds cheap.
const missesPerModel = 16

// NewFinder returns a Finder of the paths.
func NewFinder(paths []Path) *Finder {
	return &Finder{paths: paths, places: make([]place, len(paths))}
}

// Find stores in values what Path.Find gives for each path, and tells whether Check passes the line.
func (f *Finder) Find(line []byte, values [][]byte) (isValid bool) {
	if f.matches(line) {
		f.misses = 0
		for i := range f.places {
			values[i] = f.valueAt(&f.places[i], line)
		}
		return true
	}
	for i, path := range f.paths {
		values[i] = path.Find(line)
	}
	if Check(line) != nil {
		return false
	}
	const longestModel = 64 << 10
	if f.misses%missesPerModel == 0 && len(line) <= longestModel {
		f.learn(line)
	}
	f.misses++
	return true
}

func (f *Finder) valueAt(p *place, line []byte) []byte {
	if p.hole < 0 {
		return nil
	}
	value := line[f.holes[p.hole].start:f.holes[p.hole].end]
	if len(p.rest) > 0 {
		return p.rest.Find(value)
	}
	return value
}

// matches tells whether a line is the outline with a valid value in each hole.
func (f *Finder) matches(line []byte) bool {
	at := 0
	for i := range f.holes {
		h := &f.holes[i]
		if !h.follows(line[at:]) {
			return false
		}
		var result outcome
		h.start = at + len(h.before)
		if h.start < len(line) && line[h.start] == '"' { // the commonest value, with one call fewer
			at, result = checkString(line, h.start)
		} else {
			at, result = checkValue(line, h.start, h.depth)
		}
		if result != valid {
			return false
		}
		h.end = at
	}
	return len(f.holes) > 0 && bytes.Equal(line[at:], f.tail)
}

// learn takes the outline from a valid line.
func (f *Finder) learn(line []byte) {
	f.model = append(f.model[:0], line...)
	f.tail = f.model
	f.holes = f.holes[:0]
	var all []int
	for i := range f.paths {
		all = append(all, i)
	}
	f.outline(Path{}.Find(f.model), all, 0)
}

// outline adds a value of the model, to which so many steps of some paths have led.
func (f *Finder) outline(value []byte, paths []int, steps int) {
	entersObject := value[0] == '{' && len(paths) > 0
	for _, i := range paths {
		rest := f.paths[i][steps:]
		f.places[i] = place{len(f.holes), rest}
		entersObject = entersObject && len(rest) > 0 && rest[0].isName
	}
	if !entersObject {
		start := cap(f.tail) - cap(value)
		f.holes = append(f.holes, newHole(f.tail[:start], MaxDepth-steps))
		f.tail = f.tail[start+len(value):]
		return
	}
	for _, i := range paths {
		f.places[i].hole = -1
	}
	for name, member := range Members(value) {
		var leading []int // of members with one name, the last replaces the places of the others
		for _, i := range paths {
			if bytes.Equal(f.paths[i][steps].name, Unquote(name)) {
				leading = append(leading, i)
			}
		}
		f.outline(member, leading, steps+1)
	}
}
