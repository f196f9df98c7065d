package jumpsort

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"sync"

	"gsort/internal/base/sys"
	"gsort/internal/engine/journal"
	"gsort/internal/files/splice"
)

// A change is a write, or if data is nil a truncation, or the collapse of a range.
type change struct {
	at        int64
	data      []byte
	collapsed int64
	appends   bool
}

func (c change) apply(content []byte) []byte {
	if end := int(c.at+c.collapsed) + len(c.data); end > len(content) {
		content = append(content, make([]byte, end-len(content))...)
	}
	switch {
	case c.collapsed > 0:
		return slices.Delete(content, int(c.at), int(c.at+c.collapsed))
	case c.data == nil:
		return content[:c.at]
	}
	copy(content[c.at:], c.data)
	return content
}

const sector = 512

// tear returns what a power cut in the midst of the change may leave, as ext4 and XFS do, and whether that has a hole.
func (c change) tear(content []byte, r *rand.Rand) (torn []byte, hasHole bool) {
	size := len(content)
	switch {
	case c.collapsed > 0: // the range is freed, the later blocks move up one by one, and the size changes last
		if c.at+c.collapsed >= int64(size) {
			return content, false
		}
		later := bytes.Clone(content[c.at+c.collapsed:])
		moved := min(r.IntN(len(later)/splice.Block+2)*splice.Block, len(later))
		return slices.Concat(content[:c.at], later[:moved], make([]byte, c.collapsed), later[moved:]), true
	case c.data == nil:
		clear(content[min(int(c.at), size):])
		return content, true
	case c.appends: // the size ends at some sector, and any sector before that may be missing
		end := int(c.at) + len(c.data)
		if r.IntN(2) == 0 {
			end = min((int(c.at)/sector+1+r.IntN(1+r.IntN(2)*len(c.data)/sector))*sector, end)
		}
		content = change{at: c.at, data: c.data[:end-int(c.at)]}.apply(content)
		for at, kept := int(c.at), r.IntN(3); at < end; at = (at/sector + 1) * sector {
			if r.IntN(2) >= kept {
				clear(content[at:min((at/sector+1)*sector, end)])
			}
		}
		return content, false
	}
	from := r.IntN(len(c.data)+1) * r.IntN(2)
	to := from + r.IntN(len(c.data)-from+1)
	return change{at: c.at + int64(from), data: c.data[from:to]}.apply(content), false
}

// A fakeFile has what a reader sees, what is on the platter, and the changes in between.
type fakeFile struct {
	disk            *fakeDisk
	cached, durable []byte
	unsynced        []change
	// tag is that of the modification time. hasHole is set if a torn change has left one.
	tag     int
	hasHole bool
}

// A flaw breaks the protocol on purpose.
type flaw string

const (
	noDataSync    flaw = "the file is not synced"
	noSpareSync   flaw = "the spare blocks are not synced before the slot"
	noSlotSync    flaw = "the slot is not synced"
	earlyReuse    flaw = "blocks are reused before the commit that frees them"
	noJournalName flaw = "the journal's directory entry is not synced"
)

// A fakeDisk is a journal.Disk that can fail or lose power at any call.
type fakeDisk struct {
	sync.Mutex
	data, log *fakeFile
	// named and namedDurably say whether the journal has its directory entry.
	named, namedDurably bool
	// before is called before each call, and its error fails the call.
	before func(call string) error

	// keptAside is what a recovery that lacked proof saved of the file.
	keptAside []byte

	// written counts all but the slots.
	written int

	// truncates makes it a file system that cannot collapse a range.
	truncates bool
	flaw      flaw
	slotsEnd  int64
	lastSlot  bool // the last write to the journal was to a slot
	held      *change
}

func newDisk(content []byte) *fakeDisk {
	d := new(fakeDisk)
	d.data = &fakeFile{disk: d, cached: bytes.Clone(content), durable: bytes.Clone(content)}
	return d
}

func (d *fakeDisk) call(name string, effect func(failed bool)) (err error) {
	d.Lock()
	defer d.Unlock()
	if d.before != nil {
		err = d.before(name)
	}
	effect(err != nil)
	return err
}

func (d *fakeDisk) Data() splice.File { return d.data }
func (d *fakeDisk) Visited() bool     { return true }

func (d *fakeDisk) CreateJournal(size int64) (journal.File, error) {
	err := d.call("create", func(bool) { d.log = &fakeFile{disk: d, cached: make([]byte, size), durable: make([]byte, size)} })
	return d.log, err
}

func (d *fakeDisk) setEntry(call string, named bool) error {
	if err := d.call(call, func(failed bool) { d.named = failed && d.named || !failed && named }); err != nil {
		return err
	}
	return d.call("sync directory", func(failed bool) {
		if !failed && d.flaw != noJournalName {
			d.namedDurably = named
		}
	})
}

func (d *fakeDisk) PublishJournal() error { return d.setEntry("link", true) }
func (d *fakeDisk) RemoveJournal() error  { return d.setEntry("unlink", false) }

func (f *fakeFile) ReadAt(p []byte, at int64) (n int, err error) {
	if err := f.disk.call("read", func(failed bool) {
		if !failed {
			n = copy(p, f.cached[min(int(at), len(f.cached)):])
		}
	}); err != nil || n == len(p) {
		return n, err
	}
	return n, io.EOF
}

func (f *fakeFile) record(c change) {
	f.cached, f.unsynced, f.tag = c.apply(f.cached), append(f.unsynced, c), 0
}

func (f *fakeFile) WriteAt(p []byte, at int64) (n int, err error) {
	err = f.disk.call("write", func(failed bool) {
		if n = len(p); failed {
			n /= 2
		}
		c, d := &change{at: at, data: append([]byte{}, p[:n]...)}, f.disk
		if f == d.log {
			if d.lastSlot = at > 0 && at < d.slotsEnd; d.lastSlot && d.named && d.flaw == earlyReuse {
				c, d.held = d.held, c
			}
		}
		if f != d.log || !d.lastSlot {
			d.written += n
		}
		if c != nil {
			f.record(*c)
		}
	})
	return n, err
}

func (f *fakeFile) Truncate(size int64) error {
	return f.disk.call("truncate", func(failed bool) {
		if !failed {
			f.record(change{at: size})
		}
	})
}

func (f *fakeFile) Size() (int64, error) {
	f.disk.Lock()
	defer f.disk.Unlock()
	return int64(len(f.cached)), nil
}

func (f *fakeFile) Append(p []byte) error {
	return f.disk.call("append", func(failed bool) {
		if failed {
			p = p[:len(p)/2]
		}
		f.record(change{at: int64(len(f.cached)), data: bytes.Clone(p), appends: true})
	})
}

func (f *fakeFile) Collapse(at, size int64) (err error) {
	if f.disk.truncates {
		return errors.ErrUnsupported
	}
	return cmp.Or(f.disk.call("collapse", func(failed bool) {
		if at%splice.Block != 0 || size%splice.Block != 0 || at+size >= int64(len(f.cached)) {
			err = errors.ErrUnsupported
		} else if !failed {
			f.record(change{at: at, collapsed: size})
		}
	}), err)
}

func (f *fakeFile) PunchHole(at, size int64) {
	if size = min(size, int64(len(f.cached))-at); size > 0 {
		f.record(change{at: at, data: make([]byte, size)})
	}
}

func (*fakeFile) Name() string                 { return "file" }
func (*fakeFile) Inode() uint64                { return 1 }
func (f *fakeFile) HasHole(_, size int64) bool { return f.hasHole && size > 0 }
func (f *fakeFile) Tag(tag int)                { f.tag = tag }
func (f *fakeFile) HasTag(tag int) bool        { return f.tag == tag }

func (*fakeFile) Lease() sys.Company { return sys.Alone }
func (*fakeFile) ReleaseLease() bool { return true }

// appendDurably is another program, which syncs the file after it has appended.
func (f *fakeFile) appendDurably(text string) {
	f.cached = append(f.cached, text...)
	f.durable = bytes.Clone(f.cached)
	f.unsynced, f.tag = nil, 0
}

// Sync fails as Linux does: the writes stay readable, but no later sync writes them.
func (f *fakeFile) Sync() error {
	return f.disk.call("sync", func(failed bool) {
		switch d := f.disk; {
		case f == d.data && d.flaw == noDataSync,
			f == d.log && d.flaw == noSpareSync && !d.lastSlot,
			f == d.log && d.flaw == noSlotSync && d.lastSlot:
			return
		}
		for _, change := range f.unsynced {
			if changesSize := change.data == nil; !failed || changesSize {
				f.durable = change.apply(f.durable)
			}
		}
		f.unsynced = nil
	})
}

// A crash is what becomes of the changes that were not synced.
type crash string

const (
	killed    crash = "killed" // the page cache survives
	dropped   crash = "all dropped"
	onlyLast  crash = "only the last kept"
	reordered crash = "some kept, in any order"
	torn      crash = "torn"
	copied    crash = "killed, and both files copied"
	// inodeChanged is a power cut, and a mount that numbers the files anew.
	inodeChanged crash = "inode changed"
)

var crashes = []crash{killed, dropped, onlyLast, reordered, torn, copied, inodeChanged}

// after returns the disk as the next process finds it.
func (d *fakeDisk) after(c crash, r *rand.Rand) *fakeDisk {
	next := &fakeDisk{truncates: d.truncates, named: d.named, namedDurably: d.namedDurably}
	if c != killed {
		if c != copied && (c == dropped || r.IntN(2) == 0) {
			next.named = d.namedDurably
		}
		next.namedDurably = next.named
	}
	next.data = d.data.after(c, r, next)
	if d.log != nil {
		next.log = d.log.after(c, r, next)
	}
	if next.named && (c == copied || c == inodeChanged) {
		next.log.renumber()
	}
	return next
}

func (f *fakeFile) after(c crash, r *rand.Rand, disk *fakeDisk) *fakeFile {
	content, kept, hasHole := bytes.Clone(f.durable), slices.Clone(f.unsynced), f.hasHole
	switch c {
	case killed:
		return &fakeFile{disk, bytes.Clone(f.cached), content, kept, f.tag, hasHole}
	case copied:
		content, kept = bytes.Clone(f.cached), nil
	case dropped, inodeChanged:
		kept = nil
	case onlyLast:
		kept = kept[max(len(kept)-1, 0):]
	case reordered:
		r.Shuffle(len(kept), func(i, j int) { kept[i], kept[j] = kept[j], kept[i] })
		kept = kept[:r.IntN(len(kept)+1)]
	}
	for _, change := range kept {
		if c != torn {
			content = change.apply(content)
			continue
		}
		var leavesHole bool
		content, leavesHole = change.tear(content, r)
		hasHole = hasHole || leavesHole
	}
	next := &fakeFile{disk: disk, cached: bytes.Clone(content), durable: content, hasHole: hasHole}
	if c == torn { // the time lies in the inode, beside the size
		next.tag = f.tag
	}
	return next
}

// renumber makes a journal name another inode than its file's.
func (f *fakeFile) renumber() {
	const inodeAt = 24
	size := checksummed(f.cached[:4096])
	f.cached[inodeAt]++
	binary.LittleEndian.PutUint32(f.cached[size:], journal.Checksum(0, f.cached[:size]))
	copy(f.durable, f.cached[:4096])
}

// checksummed returns the length of a header or a slot, up to its checksum.
func checksummed(part []byte) int {
	size, sum := 4, journal.Checksum(0, part[:4])
	for size < len(part)-4 && sum != binary.LittleEndian.Uint32(part[size:]) {
		sum = journal.Checksum(sum, part[size:size+1])
		size++
	}
	return size
}
