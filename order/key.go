package order

import (
	"fmt"
	"math"
	"strings"

	"gsort/internal/base/diag"
)

// Flags is a set of the modifiers of a text key.
type Flags uint16

// The modifiers, with their letters.
const (
	Blanks     Flags = 1 << iota // b: skip blanks before the key's start
	Dictionary                   // d: only blanks, letters and digits count
	FoldCase                     // f
	General                      // g: floating-point numbers, as C's strtold reads them
	Human                        // h: numbers with a unit, such as 2K
	Printable                    // i: only printable bytes count
	Month                        // M
	Numeric                      // n: decimal numbers of any length
	Random                       // R: by a hash of the key
	Reverse                      // r
	Version                      // V
	EndBlanks                    // b at the key's end: skip blanks before counting End.Char
)

const flagLetters = "bdfghiMnRrV"

// FlagOf returns the modifier with the given letter, or 0.
//
// Deprecated: It is only for the command's arguments. Use the constants.
func FlagOf(letter byte) Flags {
	if i := strings.IndexByte(flagLetters, letter); i >= 0 {
		return 1 << i
	}
	return 0
}

// String returns the letters of the modifiers that have an effect.
func (f Flags) String() string {
	if f&EndBlanks != 0 {
		f |= Blanks
	}
	if f&Dictionary != 0 {
		f &^= Printable
	}
	var letters []byte
	for i := range len(flagLetters) {
		if f&(1<<i) != 0 {
			letters = append(letters, flagLetters[i])
		}
	}
	return string(letters)
}

func (f Flags) check() error {
	ways := 0
	for _, way := range []Flags{Numeric, General, Human, Month, Version | Random | Dictionary | Printable} {
		if f&way != 0 {
			ways++
		}
	}
	if ways > 1 {
		return fmt.Errorf("options '-%s' are incompatible", f&^(Blanks|EndBlanks|Reverse))
	}
	return nil
}

// A Position is a place in a line. Both numbers count from 1.
type Position struct{ Field, Char int }

// A Key is the part of a line from Start to End, inclusive, and how to order it.
// An End.Field of 0 is the end of the line, an End.Char of 0 the end of the field.
// The zero Key is the whole line.
type Key struct {
	Start, End Position
	Flags      Flags
	// Whole makes the key whole fields, without the blanks around them or a carriage return after the last.
	// Char then has no effect, and a negative Field counts from the end. Tabs has tabs separate them, whatever does for other keys.
	Whole, Tabs bool `json:",omitempty"`
	// Path, if set, replaces the positions: the key is a value in a line of JSON, such as .a.b[0] or ."odd key".
	// With no flags but Reverse and no Reading, values order as in jq.
	Path string `json:",omitempty"`
	// Reading, if it has a Type, replaces all flags but Reverse.
	Reading Reading `json:",omitzero"`
}

// ParseKey parses the value of sort's -k: F[.C][OPTS][,F[.C][OPTS]].
func ParseKey(spec string) (Key, error) {
	p := keyParser{spec: spec, rest: spec}
	var k Key
	k.Start = p.position("at field start", 1)
	k.Flags = p.flags(Blanks)
	if p.skip(",") {
		k.End = p.position("after ','", 0)
		k.Flags |= p.flags(EndBlanks)
	}
	return k, p.finish()
}

// ParseObsoleteKey parses the traditional +F[.C][OPTS] and, unless it is
// empty, -F[.C][OPTS], which count from 0 and exclude the end.
//
// Deprecated: It is only for the command's arguments. Use [ParseKey].
func ParseObsoleteKey(start, end string) (Key, error) {
	p := keyParser{spec: start, rest: strings.TrimPrefix(start, "+"), fromZero: true}
	from := p.position("at field start", 0)
	k := Key{Start: Position{successor(from.Field), successor(from.Char)}, Flags: p.flags(Blanks)}
	if err := p.finish(); err != nil || end == "" {
		return k, err
	}
	p.spec = end
	p.rest = strings.TrimPrefix(end, "-")
	k.End = p.position("after '-'", 0)
	if k.End.Char != 0 || k.End.Field == 0 {
		k.End.Field = successor(k.End.Field)
	}
	k.Flags |= p.flags(EndBlanks)
	return k, p.finish()
}

func successor(n int) int { return max(n, n+1) }

// A keyParser keeps its first error and ignores later ones.
type keyParser struct {
	spec, rest string
	fromZero   bool
	err        error
}

func (p *keyParser) skip(prefix string) (found bool) {
	p.rest, found = strings.CutPrefix(p.rest, prefix)
	return found
}

func (p *keyParser) refuse(why string) {
	if p.err == nil {
		p.err = diag.Errorf("%s: invalid field specification %s", why, diag.Quote(p.spec))
	}
}

// count reads a number as strtoumax does, and saturates.
func (p *keyParser) count(where string) (n int) {
	text := strings.TrimPrefix(strings.TrimLeft(p.rest, cSpaces), "+")
	rest := strings.TrimLeft(text, "0123456789")
	if len(rest) == len(text) && p.err == nil {
		p.err = diag.Errorf("invalid number %s: invalid count at start of %s", where, diag.Quote(p.rest))
	}
	for _, digit := range []byte(text[:len(text)-len(rest)]) {
		if n >= math.MaxInt/10 {
			n = math.MaxInt
			break
		}
		n = n*10 + int(digit-'0')
	}
	p.rest = rest
	return n
}

func (p *keyParser) position(where string, leastChar int) Position {
	at := Position{p.count(where), leastChar}
	if at.Field == 0 && !p.fromZero {
		p.refuse("field number is zero")
	}
	if p.skip(".") {
		at.Char = p.count("after '.'")
		if at.Char < leastChar {
			p.refuse("character offset is zero")
		}
	}
	return at
}

func (p *keyParser) flags(blanks Flags) (all Flags) {
	for ; p.rest != "" && FlagOf(p.rest[0]) != 0; p.rest = p.rest[1:] {
		if flag := FlagOf(p.rest[0]); flag == Blanks {
			all |= blanks
		} else {
			all |= flag
		}
	}
	return all
}

func (p *keyParser) finish() error {
	if p.rest != "" {
		p.refuse("stray character in field spec")
	}
	return p.err
}
