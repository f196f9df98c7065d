package journal

import (
	"cmp"
	"math"
	"slices"
)

// A Move takes a block of a stream to another block, which must be free.
type Move struct {
	Index int
	To    uint32
}

// Move carries out moves within Source or Output, and commits.
func (j *Journal) Move(stream *Stream, moves []Move, threads int) error {
	for _, m := range moves {
		if err := j.take(m.To); err != nil {
			return err
		}
	}
	for _, m := range moves {
		j.prefetchBlock(stream.Blocks[m.Index].Number, 0, j.BlockSize)
	}
	sizeOf := func(m Move) int64 { return min(j.BlockSize, stream.Size-int64(m.Index)*j.BlockSize) }
	rows := j.rowsOf(moves, sizeOf)
	err := j.eachWithBuffer(len(rows), threads, j.blocksPerWrite(), func(i int, buffer []byte) error {
		size := int64(0)
		for _, m := range rows[i] {
			if err := j.read(stream.Blocks[m.Index].Number, 0, buffer[size:size+sizeOf(m)]); err != nil {
				return err
			}
			size += sizeOf(m)
		}
		return j.write(rows[i][0].To, 0, buffer[:size])
	})
	if err != nil {
		return err
	}
	j.tables.Lock()
	for _, m := range moves {
		j.Travelled(stream.Blocks[m.Index].Number, m.To, sizeOf(m))
		stream.Blocks[m.Index].Number = m.To
		j.noteContent(stream.Blocks[m.Index], sizeOf(m))
	}
	j.tables.Unlock()
	return j.Commit()
}

// largestMove is the most that one write of moved blocks has. A file system takes less time for each byte of a larger write, up to about this size.
const largestMove = 512 << 10

// blocksPerWrite keeps the threads' buffers small beside a chunk, which is what the plan has memory for.
func (j *Journal) blocksPerWrite() int64 { return max(min(largestMove, j.ChunkSize/4)/j.BlockSize, 1) }

// rowsOf groups the moves whose destinations lie in a row in one file, so that each group takes one write.
func (j *Journal) rowsOf(moves []Move, sizeOf func(Move) int64) (rows [][]Move) {
	moves = slices.SortedFunc(slices.Values(moves), func(a, b Move) int { return cmp.Compare(a.To, b.To) })
	for len(moves) > 0 {
		n, most := 1, min(len(moves), int(j.blocksPerWrite()))
		for n < most && j.follows(moves[n-1].To, moves[n].To) && sizeOf(moves[n-1]) == j.BlockSize {
			n++
		}
		rows = append(rows, moves[:n])
		moves = moves[n:]
	}
	return rows
}

// Travelled notes that bytes have gone from one block to another. The journal counts as lying at the file's end.
func (j *Journal) Travelled(from, to uint32, bytes int64) {
	middle := func(number uint32) float64 { return min(float64(number)+0.5, float64(j.FileBlocks())) }
	j.distance += math.Abs(middle(from)-middle(to)) * float64(j.BlockSize) * float64(bytes)
}

// Distance returns the sum of bytes moved times how far, over the file's size squared.
func (j *Journal) Distance() float64 { return j.distance / float64(j.FileSize) / float64(j.FileSize) }
