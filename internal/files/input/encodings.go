package input

import (
	"errors"
	"slices"
	"sync/atomic"
	"unicode/utf8"

	"gsort/internal/base/diag"
	"gsort/internal/format/csv"
)

var errNotUnicode = errors.New("it is not UTF-8, so it cannot join a UTF-16 file; convert it first, as with iconv")

// encodingEvidence is what the characters of one CSV file have shown so far.
type encodingEvidence struct {
	name string
	// beyondASCII is set by any such byte, and notUTF8 by one that is part of no character.
	beyondASCII, notUTF8 atomic.Bool
}

func (e *encodingEvidence) add(data []byte) {
	if !utf8.Valid(data) {
		e.notUTF8.Store(true)
	} else if !e.beyondASCII.Load() && slices.ContainsFunc(data, func(b byte) bool { return b >= utf8.RuneSelf }) {
		e.beyondASCII.Store(true)
	}
}

// watchEncoding returns the set's inspector for a file, extended to note its encoding.
func (s *Set) watchEncoding(name string) diag.Inspector {
	evidence := &encodingEvidence{name: name}
	s.encodings = append(s.encodings, evidence)
	if name == s.model {
		evidence.add(s.Head)
	}
	return func(data []byte) (warning, fault diag.Finding) {
		evidence.add(data)
		if s.CSV.Encoding != csv.Bytes && !utf8.Valid(data) {
			return warning, diag.Finding{At: firstInvalid(data), Err: errNotUnicode}
		}
		if s.Inspect == nil {
			return warning, fault
		}
		return s.Inspect(data)
	}
}

func firstInvalid(data []byte) (at int) {
	for {
		r, size := utf8.DecodeRune(data[at:])
		if r == utf8.RuneError && size <= 1 {
			return at
		}
		at += size
	}
}

// An Encoding is what the records that have been read of an input have shown.
type Encoding struct {
	Name                 string
	BeyondASCII, NotUTF8 bool
}

// Encodings returns those of the inputs that have been opened, if they are CSV files and more than one.
func (s *Set) Encodings() (all []Encoding) {
	for _, e := range s.encodings {
		all = append(all, Encoding{e.name, e.beyondASCII.Load(), e.notUTF8.Load()})
	}
	return all
}

// CheckEncodings fails if what has been read so far would make an output in which some characters are garbled.
func (s *Set) CheckEncodings() error { return CheckEncodings(s.Encodings()) }

// CheckEncodings is that of a Set, for inputs that may each have been read in several parts.
func CheckEncodings(all []Encoding) error {
	legacy := slices.DeleteFunc(slices.Clone(all), func(e Encoding) bool { return !e.NotUTF8 })
	for _, e := range all {
		isLegacy := slices.ContainsFunc(legacy, func(other Encoding) bool { return other.Name == e.Name })
		if e.BeyondASCII && len(legacy) > 0 && !isLegacy {
			return diag.About(legacy[0].Name,
				diag.Errorf("its encoding differs from that of %s, which is Unicode; convert it first, as with iconv", diag.Name(e.Name)))
		}
	}
	return nil
}
