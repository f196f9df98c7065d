package journal

import (
	"errors"
	"io"
	"iter"
	"slices"
)

// Blocks are numbered through both files. The data file's last block is short, or empty, and only a Move may take it:
//
//	data file   header │ 0 │ 1 │ … │ short │          journal   header, slots │ spare │ spare │ … │
//
// A stream, Source or Output, is a list of blocks in any order. Each block goes round four states:
//
//	free ──take──► written ──Commit──► live ──consumed, rewritten or moved──► released ──Commit──► free
//
// The committed state refers to the live and the released blocks, and the state in memory to the written and the live ones.
// A crash falls back to the committed state, so the rules are:
//
//  1. Only a free block is taken, and only a taken one is written. The exception is the last block of Output,
//     which Append fills on behind the bytes that have been committed.
//  2. A committed byte is never changed. Rewrite and Move copy its block to a free one, and release the old block.
//  3. A released block stays taken until the next commit is durable. Only findFree frees it, after the reads that are under way.
//  4. A commit waits for all writes, and syncs both files before it writes its slot. So it never refers to a byte that is not on the disk.
//     Without syncs, that holds only for the page cache, which outlives the process but not the machine.
//  5. Append and Rewrite commit first if too few blocks are free. So whenever they are called, the state must account for every record.

var errNoBlock = errors.New("internal error: no block is free")

// IsSpare tells whether a block lies in the journal.
func (j *Journal) IsSpare(number uint32) bool { return int64(number) > j.FileBlocks() }

type readerWriterAt interface {
	io.ReaderAt
	io.WriterAt
}

func (j *Journal) locate(number uint32, offset int64) (readerWriterAt, int64) {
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

// Reader returns the bytes of an extent of Source. It stays valid while they have
// not been consumed, wherever they move, and may be read at any time.
func (j *Journal) Reader(extent Extent) *io.SectionReader {
	return io.NewSectionReader(streamReader{j, j.Source.Blocks}, extent.Next, extent.End-extent.Next)
}

// Expect says that an extent of Source will be read soon.
func (j *Journal) Expect(extent Extent) {
	if j.Prefetch == nil {
		return
	}
	for at := extent.Next; at < extent.End; {
		offset := at % j.BlockSize
		size := min(j.BlockSize-offset, extent.End-at)
		j.tables.Lock()
		number := j.Source.Blocks[at/j.BlockSize].Number
		j.tables.Unlock()
		j.prefetchBlock(number, offset, size)
		at += size
	}
}

func (j *Journal) prefetchBlock(number uint32, offset, size int64) {
	if j.Prefetch != nil && !j.IsSpare(number) {
		j.Prefetch(j.Start+int64(number)*j.BlockSize+offset, size)
	}
}

type streamReader struct {
	journal *Journal
	blocks  []Block
}

func (r streamReader) ReadAt(b []byte, at int64) (n int, err error) {
	j := r.journal
	j.reading.RLock()
	defer j.reading.RUnlock()
	for n < len(b) {
		left, offset := int64(len(b)-n), at%j.BlockSize
		j.tables.Lock()
		blocks := r.blocks[at/j.BlockSize : j.Blocks(at+left)]
		first, inRow := blocks[0].Number, j.inRow(blocks)
		j.tables.Unlock()
		part := b[n:][:min(left, inRow*j.BlockSize-offset)]
		if err := j.read(first, offset, part); err != nil {
			return n, err
		}
		n += len(part)
		at += int64(len(part))
	}
	return n, nil
}

// inRow returns how many of the first blocks lie in a row in one file.
func (j *Journal) inRow(blocks []Block) int64 {
	n := 1
	for n < len(blocks) && j.follows(blocks[n-1].Number, blocks[n].Number) {
		n++
	}
	return int64(n)
}

// follows tells whether the block next lies right after a block, in the same file.
func (j *Journal) follows(number, next uint32) bool {
	return next == number+1 && int64(number) != j.FileBlocks()
}

// fill writes data into blocks from an offset on, and extends their checksums.
func (j *Journal) fill(blocks []Block, at int64, data []byte, later *Writes) error {
	for len(data) > 0 {
		rest, offset := blocks[at/j.BlockSize:], at%j.BlockSize
		row := data[:min(int64(len(data)), j.inRow(rest)*j.BlockSize-offset)]
		if err := j.writeOrLeave(piece{rest[0].Number, offset, row}, later); err != nil {
			return err
		}
		data = data[len(row):]
		for i := 0; len(row) > 0; i++ {
			part := row[:min(int64(len(row)), j.BlockSize-at%j.BlockSize)]
			rest[i].Sum = Checksum(rest[i].Sum, part)
			j.noteContent(rest[i], at%j.BlockSize+int64(len(part)))
			row = row[len(part):]
			at += int64(len(part))
		}
	}
	return nil
}

// findFree frees all that the state does not refer to. A read that is under way may be of such a block, so it waits for those.
func (j *Journal) findFree() {
	j.reading.Lock()
	defer j.reading.Unlock()
	if j.taken == nil {
		j.taken = make([]bool, j.FileBlocks()+1+j.SpareBlocks)
		j.contents = make([]content, j.FileBlocks()+1)
	}
	clear(j.taken)
	clear(j.contents)
	for block, size := range j.live(j.Geometry) {
		j.taken[block.Number] = true
		j.noteContent(block, size)
	}
	j.highest = len(j.taken) - 1
	j.free = 0
	for range j.FreeBlocks() {
		j.free++
	}
}

// IsFree tells whether a block may be written.
func (j *Journal) IsFree(number uint32) bool { return !j.taken[number] }

// AreFree tells whether a range of blocks may be written.
func (j *Journal) AreFree(from, to int64) bool {
	return from >= to || !slices.Contains(j.taken[from:to], true)
}

// FreeBlocks yields the free blocks in ascending order, but never the short one at the file's end.
func (j *Journal) FreeBlocks() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		short := int(j.FileBlocks())
		for number, taken := range j.taken {
			if !taken && number != short && !yield(uint32(number)) {
				return
			}
		}
	}
}

func (j *Journal) take(number uint32) error {
	if j.taken[number] {
		return errNoBlock
	}
	j.taken[number] = true
	if int64(number) != j.FileBlocks() {
		j.free--
	}
	return nil
}

// takeHighest takes so many free blocks, in ascending order. That keeps the free ones
// near the file's start, where a merge begins to write.
func (j *Journal) takeHighest(count int64) ([]Block, error) {
	if count > j.free {
		return nil, errNoBlock
	}
	blocks := make([]Block, count)
	for i := range slices.Backward(blocks) {
		for j.taken[j.highest] || int64(j.highest) == j.FileBlocks() {
			j.highest--
		}
		blocks[i].Number = uint32(j.highest)
		_ = j.take(blocks[i].Number) // it is free
	}
	return blocks, nil
}

// makeRoom commits if fewer blocks are free than are needed, so the state must be whole when it is called.
func (j *Journal) makeRoom(needed int64) error {
	if needed > j.free {
		return j.Commit()
	}
	return nil
}

// Append adds data to Output: in the blocks that are its home if all those are free, and else in any.
// It may commit first. The caller then notes what the data accounts for. If later is set, it takes the writes, and must be empty.
func (j *Journal) Append(data []byte, later *Writes) error {
	out := &j.Output
	from, to := int64(len(out.Blocks)), j.Blocks(out.Size+int64(len(data)))
	if err := j.makeRoom(to - from); err != nil {
		return err
	}
	if homes := min(to, j.FileBlocks()); j.AreFree(from, homes) {
		for ; from < homes; from++ {
			_ = j.take(uint32(from)) // it is free
			out.Blocks = append(out.Blocks, Block{Number: uint32(from)})
		}
	}
	others, err := j.takeHighest(to - from)
	if err != nil {
		return err
	}
	out.Blocks = append(out.Blocks, others...)
	if err := j.fill(out.Blocks, out.Size, data, later); err != nil {
		return err
	}
	out.Size += int64(len(data))
	return nil
}

// Rewrite replaces bytes of Source, which must be live, by copying the blocks that
// they lie in. It may commit first. The caller then notes what the new bytes mean.
// If later is set, it takes the writes but those of the first block, which the bytes before these may share. It must be empty.
func (j *Journal) Rewrite(at int64, data []byte, later *Writes) error {
	end := at + int64(len(data))
	first, last := at/j.BlockSize, j.Blocks(end)
	if err := j.makeRoom(last - first); err != nil {
		return err
	}
	before := make([]byte, at-first*j.BlockSize)
	after := make([]byte, min(last*j.BlockSize, j.Source.Size)-end)
	source := streamReader{j, j.Source.Blocks}
	if _, err := source.ReadAt(before, at-int64(len(before))); err != nil {
		return err
	}
	if _, err := source.ReadAt(after, end); err != nil {
		return err
	}
	blocks, err := j.takeHighest(last - first)
	if err != nil {
		return err
	}
	offset := int64(0)
	for _, part := range [][]byte{before, data, after} {
		inFirst := min(max(j.BlockSize-offset, 0), int64(len(part)))
		if err := j.fill(blocks, offset, part[:inFirst], nil); err != nil {
			return err
		}
		if err := j.fill(blocks, offset+inFirst, part[inFirst:], later); err != nil {
			return err
		}
		offset += int64(len(part))
	}
	j.tables.Lock()
	defer j.tables.Unlock()
	for i, block := range blocks {
		j.Travelled(j.Source.Blocks[first+int64(i)].Number, block.Number, min(j.BlockSize, offset-int64(i)*j.BlockSize))
	}
	copy(j.Source.Blocks[first:], blocks)
	return nil
}
