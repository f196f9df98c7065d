package journal

import (
	"errors"
	"io"
)

var errNoBlock = errors.New("internal error: no block is free")

// IsSpare tells whether a block lies in the journal.
func (j *Journal) IsSpare(number uint32) bool { return int64(number) > j.FileBlocks() }

func (j *Journal) locate(number uint32, offset int64) (File, int64) {
	if j.IsSpare(number) {
		return j.file, j.Overhead() + (int64(number)-j.FileBlocks()-1)*j.BlockSize + offset
	}
	return j.data, j.Start + int64(number)*j.BlockSize + offset
}

func (j *Journal) read(number uint32, offset int64, b []byte) error {
	file, at := j.locate(number, offset)
	return readAt(file, b, at, ErrForeign)
}

func (j *Journal) write(number uint32, offset int64, b []byte) error {
	file, at := j.locate(number, offset)
	_, err := file.WriteAt(b, at)
	return err
}

// Reader returns the bytes of an extent of Source. It stays valid while they
// have not been consumed, whatever happens to the state.
func (j *Journal) Reader(extent Extent) *io.SectionReader {
	return io.NewSectionReader(streamReader{j, j.Source.Blocks}, extent.Next, extent.End-extent.Next)
}

type streamReader struct {
	journal *Journal
	blocks  []Block
}

func (r streamReader) ReadAt(b []byte, at int64) (n int, err error) {
	size := r.journal.BlockSize
	for n < len(b) && err == nil {
		blocks := r.blocks[at/size : r.journal.Blocks(at+int64(len(b)-n))]
		part := b[n:][:min(int64(len(b)-n), neighbours(blocks, r.journal.FileBlocks())*size-at%size)]
		if err = r.journal.read(blocks[0].Number, at%size, part); err == nil {
			n, at = n+len(part), at+int64(len(part))
		}
	}
	return n, err
}

// neighbours returns how many of the first blocks lie in a row in one file.
func neighbours(blocks []Block, fileBlocks int64) int64 {
	n := 1
	for n < len(blocks) && blocks[n].Number == blocks[n-1].Number+1 && int64(blocks[n-1].Number) != fileBlocks {
		n++
	}
	return int64(n)
}

func (j *Journal) findFree() {
	if j.taken == nil {
		j.taken = make([]bool, j.FileBlocks()+1+j.SpareBlocks)
	}
	clear(j.taken)
	for block := range j.live(j.Geometry) {
		j.taken[block.Number] = true
	}
	j.free, j.lowest = 0, 0
	for number, taken := range j.taken {
		if !taken && int64(number) != j.FileBlocks() {
			j.free++
		}
	}
}

// IsFree tells whether a block may be written.
func (j *Journal) IsFree(number uint32) bool { return !j.taken[number] }

// allocate takes the block that is home to the given one of Output if it is
// free, or else the lowest, which keeps writes sequential.
func (j *Journal) allocate(home int) (uint32, error) {
	if j.free == 0 {
		return 0, errNoBlock
	}
	short := int(j.FileBlocks())
	if home >= short || j.taken[home] {
		for j.taken[j.lowest] || j.lowest == short {
			j.lowest++
		}
		home = j.lowest
	}
	j.taken[home], j.free = true, j.free-1
	return uint32(home), nil
}

// Append adds data to Output. If free blocks are short it commits first, so
// the state must be whole when it is called; the caller then notes what the data accounts for.
func (j *Journal) Append(data []byte) error {
	out := &j.Output
	if j.Blocks(out.Size+int64(len(data)))-int64(len(out.Blocks)) > j.free {
		if err := j.Commit(); err != nil {
			return err
		}
	}
	for j.Blocks(out.Size+int64(len(data))) > int64(len(out.Blocks)) {
		number, err := j.allocate(len(out.Blocks))
		if err != nil {
			return err
		}
		out.Blocks = append(out.Blocks, Block{Number: number})
	}
	for len(data) > 0 {
		blocks, offset := out.Blocks[out.Size/j.BlockSize:], out.Size%j.BlockSize
		row := data[:min(int64(len(data)), neighbours(blocks, j.FileBlocks())*j.BlockSize-offset)]
		if err := j.write(blocks[0].Number, offset, row); err != nil {
			return err
		}
		for data = data[len(row):]; len(row) > 0; blocks = blocks[1:] {
			part := row[:min(int64(len(row)), j.BlockSize-out.Size%j.BlockSize)]
			blocks[0].Sum, out.Size, row = Checksum(blocks[0].Sum, part), out.Size+int64(len(part)), row[len(part):]
		}
	}
	return nil
}

// A Move takes a block of Output to another block, which must be free.
type Move struct {
	Index int
	To    uint32
}

// Move carries out the moves and commits.
func (j *Journal) Move(moves []Move, threads int) error {
	for _, m := range moves {
		if j.taken[m.To] {
			return errNoBlock
		}
		j.taken[m.To] = true
	}
	err := j.eachWithBuffer(len(moves), threads, func(i int, buffer []byte) error {
		block := &j.Output.Blocks[moves[i].Index]
		buffer = buffer[:min(j.BlockSize, j.Output.Size-int64(moves[i].Index)*j.BlockSize)]
		if err := j.read(block.Number, 0, buffer); err != nil {
			return err
		}
		block.Number = moves[i].To
		return j.write(block.Number, 0, buffer)
	})
	if err != nil {
		return err
	}
	return j.Commit()
}
