package input

import (
	"bytes"
	"cmp"
	"errors"
	"io"

	"gsort/internal/engine/spill"
	"gsort/internal/files/archive"
	"gsort/internal/format"
)

// unwrap takes the compression and the header off a stream.
func (s *Set) unwrap(in *Input, stream *Stream) error {
	if s.options.Decompress {
		if err := s.decompress(in, stream); err != nil {
			return err
		}
	}
	source := format.Source{Reader: stream.records, Name: stream.name, Size: Unknown}
	source.Copy = func(r io.Reader) (copied *io.SectionReader, err error) {
		copied, stream.copy, err = spill.Copy(r, s.options.Limits.TempDirs)
		s.CopiedBytes += copied.Size()
		return copied, err
	}
	if stream.start != Unknown {
		source.Size = stream.Size() - stream.start
		if stream.source != nil && stream.source.file != nil {
			source.Again = io.NewSectionReader(stream.source.file, stream.start, source.Size)
		}
	}
	if stream.IsRegular() {
		source.Modified = stream.source.info.ModTime()
	}
	body, err := s.options.Format.Open(source)
	if err != nil {
		return err
	}
	stream.take(body, source.Size)
	s.AreConverted = s.AreConverted || body.IsConverted()
	if body.Blank {
		return stream.finishEarly()
	}
	s.model = cmp.Or(s.model, stream)
	return nil
}

// decompress leaves a plain file as it lies, so that it can still be mapped or divided.
func (s *Set) decompress(in *Input, stream *Stream) error {
	start, whole, err := archive.Sniff(stream.records)
	stream.records = whole
	if err != nil || archive.Format(start) == "" {
		return err
	}
	memory := archive.Memory(start)
	content, err := archive.Decompress(whole, stream.Size(), &s.room)
	if err != nil {
		return err
	}
	stream.records = content
	stream.decoder = content
	stream.start = Unknown
	stream.buffered = memory
	in.Reserved = max(in.Reserved, memory)
	return nil
}

// memoryPerProgramThread is what a thread of xz takes for the blocks of its highest preset.
const memoryPerProgramThread = 512 << 20

// programThreads returns how many threads an outside decompressor may use. Only one is counted in a small budget, as its window.
func (s *Set) programThreads() int {
	memory := cmp.Or(s.options.Limits.Memory, s.options.Machine.Available()/2)
	threads := int64(s.options.Machine.Threads(s.options.Limits))
	return int(max(min(threads, memory/4/memoryPerProgramThread), 1))
}

// take moves the stream past its header. size is that of the bytes that the format has opened, or Unknown.
func (s *Stream) take(body format.Body, size int64) {
	s.buffered += body.ConverterMemory(size)
	s.converted = body.IsConverted()
	s.records = body.Records
	s.format = body.Layout
	s.ending = body.Ending
	s.line += bytes.Count(body.Skipped, []byte{s.format.Terminator})
	if s.converted {
		s.start = Unknown
	} else if s.start != Unknown {
		s.start += int64(len(body.Skipped))
	}
}

// finishEarly reads a short stream to its end and closes it, so that any number of such files can be open before their turn.
func (s *Stream) finishEarly() error {
	rest, err := io.ReadAll(s.records)
	err = errors.Join(err, s.Close())
	s.records = bytes.NewReader(rest)
	s.start = Unknown
	return err
}
