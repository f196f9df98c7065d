package input

import (
	"errors"
	"slices"
	"sync/atomic"
	"unicode/utf8"

	"gsort/internal/csvfile"
	"gsort/internal/diag"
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
		if s.CSV.Encoding != csvfile.Bytes && !utf8.Valid(data) {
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

// CheckEncodings fails if what has been read so far would make an output in which some characters are garbled.
func (s *Set) CheckEncodings() error {
	legacy := slices.IndexFunc(s.encodings, func(e *encodingEvidence) bool { return e.notUTF8.Load() })
	unicode := slices.IndexFunc(s.encodings, func(e *encodingEvidence) bool { return e.beyondASCII.Load() && !e.notUTF8.Load() })
	if legacy < 0 || unicode < 0 {
		return nil
	}
	return diag.About(s.encodings[legacy].name,
		diag.Errorf("its encoding differs from that of %s, which is Unicode; convert it first, as with iconv", diag.Name(s.encodings[unicode].name)))
}
