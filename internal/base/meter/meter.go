// Package meter collects the progress and the statistics of a sort, and shows them.
package meter

import (
	"slices"
	"sync"
	"sync/atomic"

	"gsort/report"
)

// A Meter is told of a sort's work. Its methods are safe for concurrent use.
type Meter struct {
	// Stats may be changed by one step of the sort at a time.
	report.Stats

	wanted *report.Stats
	notify func(report.Progress)

	lock     sync.Mutex
	progress report.Progress
	// work is that of each recursion that has been given any.
	work    []namedWork
	written atomic.Int64
	// resultRecords is added to by all threads that write the result.
	resultRecords atomic.Int64
}

type namedWork struct {
	recursion string
	*report.Work
}

// New returns a Meter that tells notify of progress, and fills in stats when it is closed. Either may be nil.
func New(notify func(report.Progress), stats *report.Stats) *Meter {
	return &Meter{notify: notify, wanted: stats}
}

// Counting tells whether anyone wants the statistics, some of which cost time.
func (m *Meter) Counting() bool { return m.wanted != nil }

// Close hands the statistics over.
func (m *Meter) Close() {
	if m.wanted == nil {
		return
	}
	var hashed, counted int64
	for _, w := range m.work {
		if w.Merges.Load()+w.Partitions.Load() > 0 {
			m.Ran(w.recursion)
		}
		m.Merges += w.Merges.Load()
		m.Leaves += w.Leaves.Load()
		hashed += w.Hashed.Load()
		counted += w.Counted.Load()
	}
	for _, step := range []struct {
		name  string
		count int64
	}{{LeafSort, m.Leaves}, {Hashing, hashed}, {Counting, counted}} {
		if step.count > 0 {
			m.Ran(step.name)
		}
	}
	m.WrittenBytes += m.written.Load()
	m.WrittenRecords += m.resultRecords.Load()
	*m.wanted = m.Stats
}

// The names of the algorithms that are not the paper's.
const (
	LeafSort   = "leafsort"
	SliceMerge = "slicemerge"
	Tournament = "tournament"
	Hashing    = "hashing"
	Counting   = "counting"
)

// Work returns what counts the steps of a recursion. It is named in the statistics only if it merges or partitions.
func (m *Meter) Work(recursion string) *report.Work {
	m.lock.Lock()
	defer m.lock.Unlock()
	if i := slices.IndexFunc(m.work, func(w namedWork) bool { return w.recursion == recursion }); i >= 0 {
		return m.work[i].Work
	}
	w := namedWork{recursion, new(report.Work)}
	m.work = append(m.work, w)
	return w.Work
}

// Add takes in the work of a further sort of the same records. Its result replaces the first sort's.
func (m *Meter) Add(further report.Stats) {
	for _, algorithm := range further.Algorithms {
		m.Ran(algorithm)
	}
	m.Runs += further.Runs
	m.Passes += further.Passes
	m.TempBytes += further.TempBytes
	m.Leaves += further.Leaves
	m.Merges += further.Merges
	m.resultRecords.Store(further.WrittenRecords)
}

// Wrote notes bytes that have been written to the output or to temporary files, or in a sort in place to the file or its journal.
func (m *Meter) Wrote(bytes int64) { m.written.Add(bytes) }

// WroteRecords notes records that have been written to the result.
func (m *Meter) WroteRecords(count int64) { m.resultRecords.Add(count) }

// Ran notes that an algorithm has done work.
func (m *Meter) Ran(algorithm string) {
	m.lock.Lock()
	defer m.lock.Unlock()
	if !slices.Contains(m.Algorithms, algorithm) {
		m.Algorithms = append(m.Algorithms, algorithm)
	}
}

// Budget notes the memory that the phases from now on may take.
func (m *Meter) Budget(memory int64) {
	m.lock.Lock()
	defer m.lock.Unlock()
	m.progress.Memory = memory
}

// Begin starts a phase of total bytes, which may be unknown.
func (m *Meter) Begin(phase report.Phase, total int64) {
	m.update(func(p *report.Progress) { *p = report.Progress{Phase: phase, Total: total, Memory: p.Memory} })
}

// Advance notes that more bytes of the phase are done.
func (m *Meter) Advance(bytes int64) {
	m.update(func(p *report.Progress) {
		p.Done += bytes
		if p.Total != report.Unknown {
			p.Total = max(p.Total, p.Done) // a last line may gain its terminator, and a file may grow
		}
	})
}

func (m *Meter) update(change func(*report.Progress)) {
	if m.notify == nil {
		return
	}
	m.lock.Lock()
	defer m.lock.Unlock()
	change(&m.progress)
	m.notify(m.progress)
}

// An Observer is who is told of a sort. Each part may be nil.
type Observer struct {
	// Progress is told of each step, one call at a time.
	Progress func(report.Progress)
	// Warn is told of trouble that the sort has got around.
	Warn func(error)
	// Stats is filled in by the time that the sort ends.
	Stats *report.Stats
}

// Warning passes a warning on, if anyone listens.
func (o Observer) Warning(err error) {
	if o.Warn != nil {
		o.Warn(err)
	}
}
