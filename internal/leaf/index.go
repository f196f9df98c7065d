package leaf

import (
	"math/bits"
	"unsafe"

	"gsort/internal/base/simd"
	"gsort/internal/base/sys"
	"gsort/layout"
)

// index finds the records of the pieces. It copies them, unless they can stay where they are while dst is written.
func (s *Sorter) index(format layout.Format, dst []byte, pieces ...[]byte) {
	s.reset(format, pieces)
	if text, ok := joined(pieces); ok && cap(text)-len(text) >= slack && !sys.Overlap(text, dst) {
		s.records.Text = text
	} else {
		s.records.Text = s.roomForCopy()
		for _, piece := range pieces {
			s.records.Text = append(s.records.Text, piece...)
		}
	}
	s.records.Starts = format.AppendEnds(s.records.Starts, s.records.Text)
	s.finishIndex()
}

func (s *Sorter) reset(format layout.Format, pieces [][]byte) {
	s.size = totalSize(pieces)
	if s.records.Starts == nil {
		s.records.Starts = sys.Scratch[uint32](0, s.size/BytesPerRecord)
	}
	s.records.Starts = append(s.records.Starts[:0], 0)
	s.records.Counts = s.records.Counts[:0]
	s.repeats.hashed = false
	s.trim = 0
	if format.Terminated {
		s.trim = 1
	}
}

func (s *Sorter) roomForCopy() []byte {
	s.copied = sys.Resized(s.copied, s.size+slack)
	return s.copied[:0]
}

// finishIndex follows the finding of the records.
func (s *Sorter) finishIndex() {
	s.whole = simd.Spans{Text: s.records.Text, Bounds: s.records.Starts, Trim: s.trim}
	s.indexBits = uint(max(bits.Len(uint(max(s.records.Len(), 1)-1)), minIndexBits))
}

// joined returns the pieces as one, if each starts in memory where the one before it ends.
func joined(pieces [][]byte) (text []byte, ok bool) {
	for i, piece := range pieces {
		switch rest := text[len(text):cap(text)]; {
		case i == 0:
			text = piece
		case len(piece) > len(rest) || unsafe.SliceData(rest) != unsafe.SliceData(piece):
			return nil, false
		default:
			text = text[:len(text)+len(piece)]
		}
	}
	return text, true
}
