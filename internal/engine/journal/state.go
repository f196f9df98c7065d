package journal

import (
	"encoding/binary"
	"iter"
	"slices"
)

// A Phase is a stage of the sort.
type Phase uint32

// The phases, in order.
const (
	FormRuns Phase = iota + 1 // the first of Runs is unsorted
	Merge                     // Source is sorted runs
	Place                     // Output is the result, though some of its blocks may not be at home
)

// A Block is a block's number and the checksum of the bytes that a stream has in it.
type Block struct{ Number, Sum uint32 }

// A Stream is bytes laid over blocks. Only its last block may be partly filled.
type Stream struct {
	Size   int64
	Blocks []Block
}

// An Extent is the bytes of Source from Next up to End.
type Extent struct{ Next, End int64 }

// State says where each record is: in Output, or in one of the Runs of Source.
type State struct {
	Phase Phase
	// Revision stands for the collation that made the runs.
	Revision       uint64
	Source, Output Stream
	// Runs are what is left of Source, in order.
	Runs []Extent
	// Ends are where the finished runs of Output end.
	Ends []int64
	// Carry is how many bytes must go from the start of Runs[CarryRun] to Output before anything else.
	Carry, CarryRun int64
}

// Misplaced returns how many blocks of Output are not in their place.
func (s *State) Misplaced() (count int) {
	for i, block := range s.Output.Blocks {
		if block.Number != uint32(i) {
			count++
		}
	}
	return count
}

// slotHead starts a slot. The tables follow, and then a CRC-32C of it all.
type slotHead struct {
	Version                uint32
	Phase                  Phase
	Sequence, Revision     uint64
	SourceSize, OutputSize int64
	Runs, Ends             int64
	Carry, CarryRun        int64
}

const slotFixed = 72 + 4

func (s *State) encode(b []byte, version uint32, sequence uint64) []byte {
	le := binary.LittleEndian
	// Append fails only for types of no fixed size.
	b, _ = binary.Append(b[:0], le, slotHead{version, s.Phase, sequence, s.Revision, s.Source.Size, s.Output.Size,
		int64(len(s.Runs)), int64(len(s.Ends)), s.Carry, s.CarryRun})
	for _, blocks := range [][]Block{s.Source.Blocks, s.Output.Blocks} {
		for _, block := range blocks {
			b = le.AppendUint32(le.AppendUint32(b, block.Number), block.Sum)
		}
	}
	b, _ = binary.Append(b, le, s.Runs)
	b, _ = binary.Append(b, le, s.Ends)
	return le.AppendUint32(b, Checksum(0, b))
}

// decodeState returns the state in a slot and its sequence number, which is 0 if the slot is not valid.
func decodeState(slot []byte, h *Header) (s State, sequence uint64) {
	g := h.Geometry
	le := binary.LittleEndian
	var head slotHead
	at, err := binary.Decode(slot, le, &head)
	within := func(n, most int64) bool { return 0 <= n && n <= most }
	if err != nil || head.Version != h.Version || !within(head.SourceSize, g.Size) || !within(head.OutputSize, g.Size) ||
		!within(head.Runs, g.maxRuns()) || !within(head.Ends, g.maxRuns()) {
		return s, 0
	}
	s = State{head.Phase, head.Revision,
		Stream{head.SourceSize, make([]Block, g.Blocks(head.SourceSize))}, Stream{head.OutputSize, make([]Block, g.Blocks(head.OutputSize))},
		make([]Extent, head.Runs), make([]int64, head.Ends), head.Carry, head.CarryRun}
	// The bounds above keep the tables within the slot.
	at += decodeTable(slot[at:], s.Source.Blocks)
	at += decodeTable(slot[at:], s.Output.Blocks)
	at += decodeTable(slot[at:], s.Runs)
	at += decodeTable(slot[at:], s.Ends)
	if Checksum(0, slot[:at]) != le.Uint32(slot[at:]) || !s.consistent(g) {
		return s, 0
	}
	return s, head.Sequence
}

func decodeTable[T Block | Extent | int64](b []byte, table []T) int {
	n, _ := binary.Decode(b, binary.LittleEndian, table)
	return n
}

func (s *State) consistent(g Geometry) bool {
	previous, size := int64(0), s.Output.Size
	for _, run := range s.Runs {
		if run.Next < previous || run.End < run.Next || run.End > s.Source.Size {
			return false
		}
		previous = run.End
		size += run.End - run.Next
	}
	switch {
	case size > g.Size || s.Phase < FormRuns || s.Phase > Place,
		s.Phase == FormRuns && len(s.Runs) == 0, s.Phase == Place && len(s.Runs) != 0,
		!slices.IsSorted(s.Ends), len(s.Ends) > 0 && (s.Ends[0] < 0 || s.Ends[len(s.Ends)-1] > s.Output.Size+s.Carry):
		return false
	case s.Carry != 0:
		if s.Carry < 0 || s.CarryRun < 0 || s.CarryRun >= int64(len(s.Runs)) || s.Carry > s.Runs[s.CarryRun].End-s.Runs[s.CarryRun].Next {
			return false
		}
	}
	seen := make([]bool, g.FileBlocks()+1+g.SpareBlocks)
	for block := range s.live(g) {
		if int(block.Number) >= len(seen) || seen[block.Number] {
			return false
		}
		seen[block.Number] = true
	}
	return true
}

// LiveSource yields the index of each block of Source that a run still needs.
func (s *State) LiveSource(g Geometry) iter.Seq[int64] {
	return func(yield func(int64) bool) {
		next := int64(0) // neighbouring runs may share a block
		for _, run := range s.Runs {
			if run.Next == run.End {
				continue
			}
			for next = max(next, run.Next/g.BlockSize); next < g.Blocks(run.End); next++ {
				if !yield(next) {
					return
				}
			}
		}
	}
}

// live yields each block that the state refers to, and how many of its bytes its checksum covers.
func (s *State) live(g Geometry) iter.Seq2[Block, int64] {
	return func(yield func(Block, int64) bool) {
		visit := func(stream *Stream, i int64) bool {
			return yield(stream.Blocks[i], min(g.BlockSize, stream.Size-i*g.BlockSize))
		}
		for i := range s.LiveSource(g) {
			if !visit(&s.Source, i) {
				return
			}
		}
		for i := range s.Output.Blocks {
			if !visit(&s.Output, int64(i)) {
				return
			}
		}
	}
}
