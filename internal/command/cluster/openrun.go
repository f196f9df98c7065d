package cluster

import (
	"io"
	"os"

	"gsort/internal/base/diag"
	"gsort/internal/base/sys"
	"gsort/layout"
)

// An openRun can be searched.
type openRun struct {
	run
	file   namedReader
	format layout.Format
}

const (
	// mostReopenings is how many parked files are read at a time.
	mostReopenings = 4
	// reservedDescriptors are for those, and for a part, its directory, a log and the runtime's poller.
	reservedDescriptors = mostReopenings + 6
)

// A parkedFile has no descriptor, and is opened anew for each read. A published file never changes.
type parkedFile struct {
	path string
	// turns holds a value for each read of a parked file that is under way.
	turns chan struct{}
}

func (p parkedFile) Name() string { return p.path }

func (p parkedFile) ReadAt(data []byte, offset int64) (int, error) {
	p.turns <- struct{}{}
	defer func() { <-p.turns }()
	f, err := openPublished(p.path, os.O_RDONLY)
	if err != nil {
		return 0, err
	}
	defer f.Close()
	return f.ReadAt(data, offset)
}

// openRuns opens each file once, and parks those for which no descriptor is left. The caller closes the files.
func openRuns(p paths, runs []run, format layout.Format) (opened []openRun, closeAll func(), err error) {
	var held []*os.File
	closeAll = func() {
		for _, f := range held {
			_ = f.Close() // it was only read
		}
	}
	descriptors := sys.FreeDescriptors(len(runs)+reservedDescriptors) - reservedDescriptors
	turns := make(chan struct{}, mostReopenings)
	files := map[int]namedReader{}
	for _, r := range runs {
		switch path := p.result(sortStage, r.Task); {
		case files[r.Task] != nil:
		case len(held) >= descriptors:
			files[r.Task] = parkedFile{path, turns}
		default:
			f, err := openPublished(path, os.O_RDONLY)
			if err != nil {
				closeAll()
				return nil, nil, err
			}
			held = append(held, f)
			files[r.Task] = f
		}
		opened = append(opened, openRun{r, files[r.Task], format})
	}
	return opened, closeAll, nil
}

func (r openRun) section(from, to int64) *io.SectionReader {
	return io.NewSectionReader(r.file, r.Offset+from, to-from)
}

// read returns a range of the run, by one system call.
func (r openRun) read(at span) ([]byte, error) {
	if at.From < 0 || at.From > at.To || at.To > r.Size {
		return nil, diag.About(r.file.Name(), errDamaged)
	}
	return readExactly(r.file, r.Offset+at.From, at.To-at.From)
}
