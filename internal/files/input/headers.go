package input

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"

	"gsort/internal/base/diag"
	"gsort/internal/engine/plan"
	"gsort/internal/files/archive"
	"gsort/internal/format/csv"
	"gsort/internal/format/npy"
	"gsort/internal/keys/columns"
	"gsort/layout"
)

// unwrap takes compression, encoding and headers off a stream.
func (s *Set) unwrap(in *Input, stream *Stream) error {
	if s.options.Decompress {
		if err := s.decompress(in, stream); err != nil {
			return err
		}
	}
	switch {
	case s.options.CSV != nil:
		return s.unwrapCSV(stream)
	case s.options.NPY:
		if err := s.unwrapNPY(stream); err != nil {
			return err
		}
	default:
		stream.records = stream.whole(stream.records)
	}
	return s.takeHeader(stream)
}

// decompress leaves a plain file as it lies, so that it can still be mapped or divided.
func (s *Set) decompress(in *Input, stream *Stream) error {
	start, whole, err := archive.Sniff(stream.records)
	stream.records = whole
	if err != nil || archive.Format(start) == "" {
		return err
	}
	content, window, err := archive.Decompress(whole, &s.room)
	if err != nil {
		return err
	}
	stream.records = content
	stream.decoder = content
	stream.start = Unknown
	in.Reserved = max(in.Reserved, window)
	return nil
}

// skip notes that a header has been read.
func (s *Stream) skip(head []byte) {
	s.line += bytes.Count(head, []byte{s.format.Terminator})
	if s.start != Unknown {
		s.start += int64(len(head))
	}
}

// isEmpty looks ahead. An error shows again when the stream is read.
func (s *Stream) isEmpty() bool {
	ahead := bufio.NewReaderSize(s.records, 0)
	s.records = ahead
	_, err := ahead.Peek(1)
	return diag.IsEnd(err)
}

// finishEarly closes a stream that has been read to its end, so that any number of blank files can come before the model.
func (s *Stream) finishEarly() error {
	rest, err := io.ReadAll(s.records)
	err = errors.Join(err, s.Close())
	s.records = bytes.NewReader(rest)
	s.start = Unknown
	return err
}

func (s *Set) unwrapCSV(stream *Stream) error {
	file, err := csv.Open(stream.records, *s.options.CSV)
	if err != nil {
		return err
	}
	stream.records = file.Body
	stream.format = file.Format
	stream.ending = file.Newline
	stream.skip(file.Head)
	if file.Encoding != csv.Bytes {
		stream.start = Unknown
	}
	if s.model != "" {
		return file.Follows(s.CSV, s.model)
	}
	if s.CSV == nil || !file.Blank {
		s.CSV = file
		s.Format = file.Format
		s.Head = file.Head
	}
	if file.Blank {
		return stream.finishEarly()
	}
	s.model = stream.name
	return nil
}

func (s *Set) unwrapNPY(stream *Stream) error {
	h, err := npy.Read(stream.records)
	switch {
	case err != nil:
		return err
	case s.NPY == nil:
		s.NPY = h
		s.Format = layout.Fixed(h.RecordSize)
	case !h.SameType(s.NPY):
		return diag.Errorf("its dtype differs from that of %s", diag.Name(s.inputs[0].Name))
	}
	stream.format = s.Format
	stream.records = &sizeChecker{Reader: stream.records, check: h.CheckSize}
	stream.skip(h.Raw)
	if stream.start == Unknown {
		return nil
	}
	return h.CheckSize(stream.source.info.Size() - stream.start)
}

// ReadHeader reads the leading records that have one of the prefixes, and up to count more.
// It returns them, and a reader of all that follows.
func ReadHeader(r io.Reader, format layout.Format, count int, machine plan.Machine, prefixes ...string) ([]byte, io.Reader, error) {
	var read []byte
	size := 0
	for count > 0 || len(prefixes) > 0 {
		if n := format.First(read[size:]); n > 0 {
			if _, found := columns.PrefixOf(read[size:size+n], prefixes); found {
				size += n
				continue
			}
			prefixes = nil
			if count > 0 {
				size += n
				count--
			}
			continue
		}
		if len(read) > plan.ShortRecord && len(read) > machine.LongestRecord() {
			return nil, nil, errors.New("the header is longer than memory allows")
		}
		more, err := io.ReadAll(io.LimitReader(r, int64(max(len(read), 4096))))
		if err != nil {
			return nil, nil, err
		}
		if len(more) == 0 {
			break
		}
		read = append(read, more...)
	}
	if size < len(read) {
		r = io.MultiReader(bytes.NewReader(read[size:]), r)
	}
	return read[:size], r, nil
}

// takeHeader takes the header records off a stream.
func (s *Set) takeHeader(stream *Stream) error {
	head, rest, err := ReadHeader(stream.records, s.Format, s.options.Header, s.options.Machine, s.options.Prefixes...)
	if err != nil {
		return err
	}
	stream.records = rest
	stream.skip(head)
	switch {
	case len(head) == 0 && (s.options.Header > 0 || len(s.options.Prefixes) > 0 && stream.isEmpty()):
		return stream.finishEarly()
	case s.model == "":
		s.model = stream.name
		s.Head = head
	case len(head) == 0 || bytes.Equal(head, s.Head):
	case s.SameColumns && !columns.Same(s.namesIn(head), s.namesIn(s.Head)):
		return diag.Errorf("line %d: its header differs from that of %s; give all inputs the same columns in the same order", stream.line-1, diag.Name(s.model))
	default:
		s.options.Warn(diag.About(stream.name, diag.Errorf("warning: its header differs from that of %s, and is dropped", diag.Name(s.model))))
	}
	return nil
}

func (s *Set) namesIn(head []byte) columns.Header {
	return strings.Fields(string(columns.LastLine(head, s.Format, s.options.Prefixes)))
}
