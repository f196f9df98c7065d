package archive

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"io"
	"slices"

	"github.com/klauspost/compress/flate"

	"gsort/internal/base/par"
)

// BGZF is gzip in members of at most 64 KiB that each state their length, so that an index can point into it.
const (
	// bgzfData is the most data in a member. It fits even if it does not compress.
	bgzfData = 0xff00
	// bgzfHeader has gzip's fields and the extra one, BC, up to its value: the member's length less one.
	bgzfHeader = "\x1f\x8b\x08\x04\x00\x00\x00\x00\x00\xff\x06\x00BC\x02\x00"
	// bgzfEnd is the empty member by which readers know that the file is whole.
	bgzfEnd = bgzfHeader + "\x1b\x00\x03\x00\x00\x00\x00\x00\x00\x00\x00\x00"

	// Each thread takes about a megabyte that the budget does not count, and is given a few members at a time.
	bgzfThreads, membersPerThread = 8, 4
)

type bgzfWriter struct {
	w         io.Writer
	pending   []byte
	deflaters []*deflater
}

// A deflater is one thread's memory.
type deflater struct {
	flate  *flate.Writer
	member bytes.Buffer
}

func newBGZF(w io.Writer, threads int) *bgzfWriter {
	threads = min(max(threads, 1), bgzfThreads)
	return &bgzfWriter{w: w, pending: make([]byte, 0, threads*membersPerThread*bgzfData), deflaters: make([]*deflater, threads)}
}

func (z *bgzfWriter) Write(data []byte) (int, error) {
	for rest := data; len(rest) > 0; {
		n := min(len(rest), cap(z.pending)-len(z.pending))
		z.pending = append(z.pending, rest[:n]...)
		rest = rest[n:]
		if len(z.pending) < cap(z.pending) {
			break
		}
		if err := z.flush(); err != nil {
			return 0, err
		}
	}
	return len(data), nil
}

func (z *bgzfWriter) flush() error {
	blocks := slices.Collect(slices.Chunk(z.pending, bgzfData))
	z.pending = z.pending[:0]
	started := 0
	return par.Pipeline(len(z.deflaters), func() par.Worker {
		if z.deflaters[started] == nil {
			z.deflaters[started] = new(deflater)
		}
		d := z.deflaters[started]
		started++
		var block []byte
		return par.Worker{
			Take: func() (bool, error) {
				if len(blocks) == 0 {
					return false, nil
				}
				block = blocks[0]
				blocks = blocks[1:]
				return true, nil
			},
			Work: func() error { return d.pack(block) },
			Put: func() error {
				_, err := z.w.Write(d.member.Bytes())
				return err
			},
		}
	})
}

// pack makes a member of a block.
func (d *deflater) pack(block []byte) (err error) {
	d.member.Reset()
	d.member.WriteString(bgzfHeader + "\x00\x00")
	if d.flate == nil {
		if d.flate, err = flate.NewWriter(nil, flate.DefaultCompression); err != nil {
			return err
		}
	}
	d.flate.Reset(&d.member)
	if _, err := d.flate.Write(block); err != nil {
		return err
	}
	if err := d.flate.Close(); err != nil {
		return err
	}
	d.member.Write(binary.LittleEndian.AppendUint32(nil, crc32.ChecksumIEEE(block)))
	d.member.Write(binary.LittleEndian.AppendUint32(nil, uint32(len(block))))
	binary.LittleEndian.PutUint16(d.member.Bytes()[len(bgzfHeader):], uint16(d.member.Len()-1))
	return nil
}

func (z *bgzfWriter) Close() error {
	if err := z.flush(); err != nil {
		return err
	}
	_, err := io.WriteString(z.w, bgzfEnd)
	return err
}
