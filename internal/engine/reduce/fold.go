package reduce

import (
	"bytes"

	"gsort/internal/engine/merge"
	"gsort/internal/engine/sorters"
	"gsort/internal/leaf"
	"gsort/internal/tag"
	"gsort/order"
)

// A Fold reduces each group of sorted records, one record at a time, so a group may be larger than memory.
// Its functions append what is to be kept. They are called by several threads, and either may be nil.
type Fold struct {
	// Of describes the records. Neighbours that tie in its Order are a group, or without an Order, those with the same own bytes.
	Of Records
	// Each is called once a record has joined its group, and End once the group is complete.
	Each func(dst []byte, group *Group, record []byte) []byte
	End  func(dst []byte, group *Group) []byte
	// Enough, if positive, is how many members of a group the Fold needs to see. The others may be skipped, and then are not counted.
	Enough int64
}

// endingOnly returns a Fold whose End sees only the groups that are wanted.
func (f Fold) endingOnly(isWanted func(*Group) bool) *Fold {
	end := f.End
	f.End = func(dst []byte, g *Group) []byte {
		if !isWanted(g) {
			return dst
		}
		return end(dst, g)
	}
	return &f
}

// A Group is what is known of a group so far.
type Group struct {
	// Record is the group's first record, unless Each has put another of its records here.
	Record []byte
	// Members is how many records have joined the group, and Size how many records of the input those stand for.
	Members, Size int64
}

// addEarlyFold applies a Fold to chunks, and to each merge that makes a run. The Fold must keep the shape of its records.
func (r *Reducer) addEarlyFold(fold *Fold) {
	newSorter := r.NewSorter
	r.NewSorter = func(options sorters.Options) merge.Sorter {
		return &foldingSorter{Sorter: newSorter(options), folder: folder{Fold: fold, maySkip: fold.Enough > 0}}
	}
	r.Slice = r.Slice.then(fold)
}

// A foldingSorter folds the chunks that it has sorted, for as long as that drops enough records.
type foldingSorter struct {
	merge.Sorter
	folder   folder
	patience leaf.Patience
}

func (s *foldingSorter) Sort(chunk []byte) []byte {
	sorted := s.Sorter.Sort(chunk)
	if s.patience.IsResting() {
		return sorted
	}
	folded := s.folder.all(sorted)
	s.patience.Note(len(sorted), len(folded))
	return folded
}

// A folder applies a Fold for one goroutine.
type folder struct {
	*Fold
	// maySkip is only for records that are surely sorted, which those of a merge are not.
	maySkip bool
	// group is still open, unless its Size is 0. Between calls, its record lies in held.
	group Group
	held  []byte
	// keys has that of the open group at the index leader, and at the other that of the record that continues has seen last.
	keys   [2]order.Keyed
	leader int
	// Without an Order, the lengths of their own bytes serve instead. Those bytes end a record.
	leaderOwn, nextOwn int
	// kept is what the Fold has appended since it was last emptied.
	kept []byte
}

// continues tells whether a record belongs to the open group.
func (f *folder) continues(record []byte) bool {
	if f.Of.Order == nil {
		if !f.Of.IsPlain() {
			record = f.Of.Own(record)
		}
		f.nextOwn = len(record)
		return f.group.Size > 0 && bytes.Equal(record, f.group.Record[len(f.group.Record)-f.leaderOwn:])
	}
	if f.group.Size > 0 && bytes.Equal(record, f.group.Record) {
		return true
	}
	next := &f.keys[1-f.leader]
	f.Of.Order.Load(next, f.Of.Trim(record))
	return f.group.Size > 0 && f.Of.Order.CompareKeyed(&f.keys[f.leader], next) == 0
}

// open starts a group with the record that continues has seen last.
func (f *folder) open(record []byte) {
	f.group.Record = record
	f.group.Members, f.group.Size = 1, 1
	f.leaderOwn = f.nextOwn
	f.leader = 1 - f.leader
}

// add folds further records. Their last group stays open.
func (f *folder) add(sorted []byte) {
	isCounted := f.Of.Has(tag.Count)
	rest, skipped := sorted, 0
	for record := range f.Of.ManyRecords(sorted) {
		rest = rest[len(record):]
		if skipped > 0 {
			skipped -= len(record)
			continue
		}
		if f.continues(record) {
			f.group.Members++
			f.group.Size++
		} else {
			f.close()
			f.open(record)
		}
		if isCounted {
			f.group.Size += f.Of.Number(record, tag.Count) - 1
		}
		if f.Each != nil {
			f.kept = f.Each(f.kept, &f.group, record)
		}
		if f.maySkip && f.group.Members-f.Enough == surplusBeforeSkip {
			skipped = f.furtherMembers(rest, len(record))
		}
	}
}

// surplusBeforeSkip spares small groups a search that would take more comparisons than they have members.
const surplusBeforeSkip = 4

// furtherMembers returns the length of most of the open group's records at the start of sorted.
// It looks ahead by steps that double until one leaves the group, and then halve.
func (f *folder) furtherMembers(sorted []byte, recordSize int) (size int) {
	hasOvershot := false
	for step := surplusBeforeSkip * recordSize; step > 2*recordSize; {
		ahead := sorted[size:]
		ahead = ahead[:f.Of.Cut(ahead, step)]
		if len(ahead) > 0 && f.continues(f.Of.Last(ahead)) {
			size += len(ahead)
		} else {
			hasOvershot = true
		}
		if hasOvershot {
			step /= 2
		} else {
			step = 2 * min(step, len(sorted))
		}
	}
	return size
}

// hold opens the open group anew from a copy, which makes it independent of the records that have been added.
func (f *folder) hold() {
	if group := f.group; group.Size > 0 {
		f.held = append(f.held[:0], group.Record...)
		f.group.Size = 0
		f.continues(f.held)
		f.open(f.held)
		f.group.Members, f.group.Size = group.Members, group.Size
	}
}

// close ends the open group, if there is one.
func (f *folder) close() {
	if f.group.Size > 0 && f.End != nil {
		f.kept = f.End(f.kept, &f.group)
	}
	f.group.Size = 0
}

// more returns what further records add to the fold, which is valid until the next call.
// isComplete says that no later record belongs to their last group.
func (f *folder) more(sorted []byte, isComplete bool) []byte {
	f.kept = f.kept[:0]
	f.add(sorted)
	if isComplete {
		f.close()
	}
	f.hold()
	return f.kept
}

// all is more for whole groups.
func (f *folder) all(sorted []byte) []byte { return f.more(sorted, true) }

// firstGroup returns the records of the first group. No group may be open.
func (f *folder) firstGroup(sorted []byte) []byte {
	size := 0
	for record := range f.Of.Records(sorted) {
		if f.continues(record) {
			size += len(record)
		} else if size == 0 {
			f.open(record)
			size = len(record)
		} else {
			break
		}
	}
	f.group.Size = 0
	return sorted[:size]
}
