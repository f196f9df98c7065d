package textfile

import (
	"errors"
	"slices"
	"sync/atomic"
	"unicode/utf8"

	"gsort/internal/base/diag"
)

var errNotUnicode = errors.New("it is not UTF-8, so it cannot join a UTF-16 file; convert it first, as with iconv")

// A Survey notes the encodings of several inputs as their records pass, since a code page beside Unicode would garble the result.
// A nil Survey has seen nothing.
type Survey struct {
	result    Encoding
	model     string
	modelHead []byte
	inputs    []*witness
}

// NewSurvey returns the Survey for a result in the model's encoding, with the model's header on top.
func NewSurvey(result Encoding, model string, modelHead []byte) *Survey {
	return &Survey{result: result, model: model, modelHead: modelHead}
}

// A witness collects the Evidence of one input, from several threads.
type witness struct {
	name                 string
	beyondASCII, notUTF8 atomic.Bool
}

// add returns whether the data is UTF-8.
func (w *witness) add(data []byte) bool {
	if !utf8.Valid(data) {
		w.notUTF8.Store(true)
		return false
	}
	if !w.beyondASCII.Load() && slices.ContainsFunc(data, func(b byte) bool { return b >= utf8.RuneSelf }) {
		w.beyondASCII.Store(true)
	}
	return true
}

// Watch returns an inspector that notes the encoding of an input, and then calls inspect if that is set.
func (s *Survey) Watch(input string, inspect diag.Inspector) diag.Inspector {
	w := &witness{name: input}
	s.inputs = append(s.inputs, w)
	if input == s.model {
		w.add(s.modelHead)
	}
	return func(data []byte) (warning, fault diag.Finding) {
		if !w.add(data) && s.result != Bytes {
			return warning, diag.Finding{At: firstInvalid(data), Err: errNotUnicode}
		}
		if inspect == nil {
			return warning, fault
		}
		return inspect(data)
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

// Evidence is what the records that have been read of an input have shown.
type Evidence struct {
	Name string
	// BeyondASCII is set by any valid character that is not ASCII, and NotUTF8 by a byte that is part of no character.
	BeyondASCII, NotUTF8 bool
}

// Evidence returns that of the inputs that have been opened.
func (s *Survey) Evidence() (all []Evidence) {
	if s == nil {
		return nil
	}
	for _, w := range s.inputs {
		all = append(all, Evidence{w.name, w.beyondASCII.Load(), w.notUTF8.Load()})
	}
	return all
}

// CheckEvidence fails if the inputs would make a result in which some characters are garbled. An input may stand in the list several times.
func CheckEvidence(all []Evidence) error {
	legacy := slices.DeleteFunc(slices.Clone(all), func(e Evidence) bool { return !e.NotUTF8 })
	for _, e := range all {
		isLegacy := slices.ContainsFunc(legacy, func(other Evidence) bool { return other.Name == e.Name })
		if e.BeyondASCII && len(legacy) > 0 && !isLegacy {
			return diag.About(legacy[0].Name,
				diag.Errorf("its encoding differs from that of %s, which is Unicode; convert it first, as with iconv", diag.Name(e.Name)))
		}
	}
	return nil
}
