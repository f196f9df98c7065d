package input

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"slices"
	"sync"

	"gsort/internal/base/diag"
	"gsort/internal/base/sys"
	"gsort/internal/engine/plan"
	"gsort/internal/engine/sorters"
	"gsort/internal/files/archive"
	"gsort/internal/files/guard"
	"gsort/internal/format"
)

// Options say how the inputs of a Set are read.
type Options struct {
	Format     format.Format
	Decompress bool
	// AllAtOnce is set if the inputs will be open at the same time.
	AllAtOnce bool
	Machine   plan.Machine
	Limits    plan.Limits
	// Warn is told of the first record that deserves a warning.
	Warn func(error)
}

// A Set is the inputs of one sort. Its methods are called in this order: Survey, Resolve, and then any of those that give records.
type Set struct {
	// Plan is what Resolve has found.
	Plan format.Plan
	// AreConverted is set if the records of any input so far may differ from its bytes. CopiedBytes is the size of their temporary copies.
	AreConverted bool
	CopiedBytes  int64

	options Options
	origins []Origin
	inputs  []*Input
	// model is the first input that is not blank, once that has been opened.
	model *Stream
	// early has the inputs that Resolve has opened, until they are handed out.
	early map[int]*Stream
	room  archive.Room
	// wantedEnd is the index after the last input that has been surveyed, and so will be read.
	wantedEnd   int
	spareBlocks chan []byte
	warnOnce    sync.Once
	// ends has those of the inputs that have been handed out, if the format inspects them.
	ends []*ending
	// written is the input that is also the output, if one is, and readings are those of that file.
	written  fs.FileInfo
	readings []*guard.Reading
}

// NewSet opens nothing.
func NewSet(origins []Origin, options Options) *Set {
	s := &Set{options: options, origins: origins, early: map[int]*Stream{}, room: archive.Room{Available: options.Machine.Available}}
	s.room.ProgramThreads = s.programThreads
	for i, origin := range origins {
		s.inputs = append(s.inputs, &Input{Name: origin.name, Size: Unknown, open: func() (*Stream, error) { return s.handOut(i) }})
	}
	return s
}

// Inputs returns the records of each input, in order.
func (s *Set) Inputs() []*Input { return s.inputs }

// Survey finds unreadable files before any is read, and notes their sizes.
func (s *Set) Survey() error { return s.SurveyRange(0, len(s.inputs)) }

// SurveyRange is Survey for the inputs from index from up to index to. It spares a process
// that reads only a few of many inputs the system calls for the others.
func (s *Set) SurveyRange(from, to int) error {
	s.wantedEnd = to
	for i := from; i < to; i++ {
		in, origin := s.inputs[i], s.origins[i]
		isNamed := origin.file == nil && origin.reader == nil
		if isNamed {
			if err := sys.Readable(in.Name); err != nil {
				return diag.File("cannot read", in.Name, err)
			}
		}
		size := origin.size()
		if !s.options.Decompress {
			in.Size = size
		} else if isNamed && size != Unknown {
			in.Reopens = true
			in.Reserved = decoderMemory(in.Name)
		}
	}
	return nil
}

// decoderMemory returns the memory that decompressing a regular file takes. Any trouble shows again when it is read.
func decoderMemory(name string) int64 {
	f, err := sys.Open(name, os.O_RDONLY|sys.NoWait, 0)
	if err != nil {
		return 0
	}
	defer f.Close()
	start := make([]byte, archive.SniffBytes)
	n, _ := f.ReadAt(start, 0)
	return archive.Memory(start[:n])
}

// Has tells whether a file is in the set.
func (s *Set) Has(file fs.FileInfo) bool {
	return slices.ContainsFunc(s.origins, func(origin Origin) bool {
		info, err := origin.stat()
		return err == nil && os.SameFile(info, file)
	})
}

// IsBinary tells whether Resolve has found records of a fixed size.
func (s *Set) IsBinary() bool { return s.Plan.Layout.Size > 0 }

// Track returns what tells, at any later time, all that has been read of one of the files. It must come before Resolve.
func (s *Set) Track(file fs.FileInfo) func() []*guard.Reading {
	s.written = file
	return func() []*guard.Reading { return s.readings }
}

// Resolve opens the inputs up to the model, and has the format resolve the keys against that.
func (s *Set) Resolve() (err error) {
	for i := 0; i < len(s.inputs) && s.model == nil; i++ {
		if _, err := s.openEarly(i); err != nil {
			return err
		}
	}
	if s.options.Decompress {
		s.reserveWindows()
	}
	if s.Plan, err = s.options.Format.Resolve(s.sample); err != nil {
		return err
	}
	s.Plan.Layout, s.Plan.Order = sorters.Defaults(s.Plan.Layout, s.Plan.Order)
	if !s.IsBinary() || s.Plan.Preamble != nil || s.AreConverted {
		return nil
	}
	for _, in := range s.inputs { // a partial record shows by the size alone, before any input is read
		if err := format.CheckRecordSize(max(in.Size, 0), s.Plan.Layout.Size); err != nil {
			return diag.About(in.Name, err)
		}
	}
	return nil
}

func (s *Set) openEarly(index int) (*Stream, error) {
	if stream := s.early[index]; stream != nil {
		return stream, nil
	}
	stream, err := s.open(index)
	if err == nil {
		s.early[index] = stream
	}
	return stream, err
}

// sample returns about size bytes of the first records, which are still to be read after that.
func (s *Set) sample(size int) (sample []byte, err error) {
	for i := 0; i < len(s.inputs) && len(sample) < size; i++ {
		stream, err := s.openEarly(i)
		if err != nil {
			return nil, err
		}
		wanted := size - len(sample)
		start, err := io.ReadAll(io.LimitReader(stream, int64(wanted)))
		if err != nil {
			return nil, err
		}
		sample = append(sample, start...)
		if len(start) == wanted {
			stream.records = io.MultiReader(bytes.NewReader(start), stream.records)
			break
		}
		stream.records = bytes.NewReader(start)
		if stream == s.model { // which stays open, so that it can still be read in parts
			continue
		}
		if err := stream.finishEarly(); err != nil {
			return nil, err
		}
	}
	return sample, nil
}

// reserveWindows fixes the memory that decompression may take, now that a plan is about to leave room for it.
func (s *Set) reserveWindows() {
	var windows int64
	for _, in := range s.inputs {
		in.Reserved = min(in.Reserved, s.room.Most())
		if s.options.AllAtOnce {
			windows += in.Reserved
		} else {
			windows = max(windows, in.Reserved)
		}
	}
	s.room.Planned = max(min(windows, s.room.Most()), 1)
}

// Close closes the inputs that Resolve has opened and no one has taken.
func (s *Set) Close() {
	for _, stream := range s.early {
		_ = stream.Close() // nothing was written
	}
}

func (s *Set) handOut(index int) (*Stream, error) {
	stream, err := s.openEarly(index)
	if err != nil {
		return nil, err
	}
	delete(s.early, index)
	s.decodeFollowing(index)
	stream.format = s.Plan.Layout
	if stream.converted {
		stream.records = stream.whole(stream.records)
	}
	if s.Plan.Inspector != nil {
		stream.inspectBesideKeys = s.Plan.Inspector(stream.name)
	}
	stream.inspect = stream.inspectBesideKeys.Then(s.Plan.Keys.Inspect)
	if s.Plan.InspectEnd != nil {
		s.watchEnd(stream)
	}
	stream.warn = func(err error) { s.warnOnce.Do(func() { s.options.Warn(RecordWarning{err}) }) }
	return stream, nil
}

func (s *Set) open(index int) (*Stream, error) {
	stream, err := s.origins[index].open()
	if err != nil {
		return nil, err
	}
	if src := stream.source; s.written != nil && src != nil && src.reading != nil && os.SameFile(src.info, s.written) {
		s.readings = append(s.readings, src.reading)
	}
	if err := s.unwrap(s.inputs[index], stream); err != nil {
		return nil, errors.Join(diag.About(stream.name, err), stream.Close())
	}
	return stream, nil
}
