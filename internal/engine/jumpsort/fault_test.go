package jumpsort

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"syscall"
	"testing"

	"gsort/internal/base/meter"
	"gsort/internal/engine/journal"
	"gsort/internal/engine/merge"
	"gsort/internal/engine/reduce"
	"gsort/internal/engine/sorters"
	"gsort/internal/files/guard"
	"gsort/internal/tag"
	"gsort/internal/testing/sorttest"
	"gsort/layout"
	"gsort/mmapsort"
	"gsort/order"
	"gsort/varlen"
)

// A scenario is a small file with tiny blocks, so that it takes many runs, passes and commits.
type scenario struct {
	name          string
	format        layout.Format
	order         *order.Order
	head, records []byte
	geometry      journal.Geometry
	threads       int
	revision      uint64
	// ordered is what the first attempt knows to be in order.
	ordered int64
	// walks makes the first attempt merge into any free blocks, as the gsort of format 1 did.
	walks bool
	// version is that of the journal, if it is not the newest.
	version uint32
	// truncates puts it on a file system that cannot collapse a range.
	truncates bool
	// keepsLast has a unique order keep the last of equal lines.
	keepsLast bool
	// fewPoints is set if the file is too small to reach every phase.
	fewPoints bool
}

func (s scenario) original() []byte { return slices.Concat(s.head, s.records) }

func (s scenario) disk() *fakeDisk {
	d := newDisk(s.original())
	d.truncates = s.truncates
	return d
}

func (s scenario) ending() []byte {
	if s.format.Terminated && s.records[len(s.records)-1] != s.format.Terminator {
		return []byte{s.format.Terminator}
	}
	return nil
}

func (s scenario) sorted() []byte {
	return slices.Concat(s.head, s.reference(slices.Concat(s.records, s.ending())))
}

func (s scenario) reference(data []byte) []byte {
	records := slices.Collect(s.format.Records(data))
	if s.keepsLast {
		slices.Reverse(records)
	}
	return sorttest.Reference(s.format, s.order, slices.Concat(records...))
}

// testSeal has the text of a real seal, and fixed bytes for its random ones.
var testSeal = func() guard.Seal {
	seal := guard.NewSortSeal()
	for i := bytes.LastIndexByte(seal[:], 0) + 1; i < len(seal); i++ {
		seal[i] = byte(0x80 + i*37%0x80)
	}
	return seal
}()

func (s scenario) header() journal.Header {
	g := s.geometry
	g.Inode, g.FileSize, g.Start, g.Size = 1, int64(len(s.original())), int64(len(s.head)), int64(len(s.records)+len(s.ending()))
	h := journal.Header{Version: journal.Version, Geometry: g, Job: []byte("{}")}
	h.Seal = testSeal
	h.Version = cmp.Or(s.version, h.Version)
	return h
}

func (s scenario) job() Job {
	newSorter := func() merge.Sorter {
		if s.keepsLast {
			last := reduce.Last(reduce.All(tag.Plain(s.format), s.order), false)
			return last.NewSorter(sorters.Options{Format: s.format, Order: s.order, LeafBytes: 64, Meter: meter.New(nil, nil)})
		}
		if s.format.Terminated {
			sorter, _ := varlen.New(s.format, s.order, varlen.Options{LeafBytes: 64})
			return sorter
		}
		sorter, _ := mmapsort.NewSorter(s.format, s.order, mmapsort.Options{LeafBytes: 64})
		return sorter
	}
	return Job{Format: s.format, Order: s.order, Sorters: func() func() merge.Sorter { return newSorter },
		Threads: s.threads, SliceBytes: 80, WindowBytes: 200, Revision: 1 + s.revision}
}

// run does what the command does: it finishes the journal's sort, or else starts one.
func (s scenario) run(d *fakeDisk) (err error) {
	var j *journal.Journal
	job := s.job()
	if d.named {
		if j, err = journal.Open(d, d.log, int64(len(d.log.cached))); err == nil {
			err = s.adopt(d, j)
		}
	} else if bytes.Equal(d.data.cached, s.original()) {
		job.Ordered = s.ordered
		j, err = Begin(d, s.header(), s.job(), Survey{Longest: 1 << 20, Ending: s.ending()})
		if err == nil && s.walks {
			err = j.Blame(walk(&sorter{Journal: j, job: job}))
		}
	}
	if err != nil || j == nil {
		return err
	}
	_, err = Finish(j, job)
	return err
}

func walk(s *sorter) error {
	if err := s.formRuns(); err != nil {
		return err
	}
	if err := s.mergeGroup(s.Runs); err != nil {
		return err
	}
	return s.endPass()
}

// adopt keeps what the file holds if that cannot be proven to be the journal's.
func (s scenario) adopt(d *fakeDisk, j *journal.Journal) error {
	j.Binary = !s.format.Terminated
	proven, err := j.Identify()
	if err != nil {
		return err
	}
	if err := j.Verify(s.threads); err != nil {
		return err
	}
	if !proven {
		d.keptAside = bytes.Clone(d.data.cached)
	}
	return j.Adopt()
}

// recovers runs to the end, and wants the result to be there, and to stay through a power cut.
func (s scenario) recovers(d *fakeDisk, want []byte) error {
	if err := s.run(d); err != nil {
		return err
	}
	if d.named || !bytes.Equal(d.data.cached, want) || !bytes.Equal(d.data.durable, want) {
		return errors.New("the file is not durably sorted, or its journal is left")
	}
	return nil
}

func scenarios(t *testing.T) []scenario {
	r, lines := sorttest.Rand(1), layout.Lines('\n')
	text := func(count int, line func(i int) string) (data []byte) {
		for i := range count {
			data = append(data, line(i)+"\n"...)
		}
		return data
	}
	numbered := func(i int) string { return fmt.Sprint(r.IntN(30), " ", i) }
	bytesOf := func(n int) []byte { return text(n, func(int) string { return string(rune('a' + r.IntN(26))) })[:n] }
	stable, unique := order.Options{Flags: order.Numeric, Stable: true}, order.Options{Flags: order.Numeric, Unique: true}
	byFirstByte, _ := order.NewBinary(order.BinaryOptions{Size: 6, Stable: true, Fields: []order.Field{{Type: order.Type{Kind: order.Raw, Size: 1}}}})
	numbers, _ := order.NewBinary(order.BinaryOptions{Size: 8, Fields: []order.Field{{Type: order.Type{Kind: order.Unsigned, Size: 8}}}})
	tight, wide := journal.Geometry{BlockSize: 32, SpareBlocks: 9, ChunkSize: 96, FanIn: 2}, journal.Geometry{BlockSize: 32, SpareBlocks: 16, ChunkSize: 128, FanIn: 5}
	return []scenario{
		{name: "stable lines", format: lines, order: sorttest.Order(t, stable), records: text(120, numbered), geometry: tight},
		{name: "unique lines", format: lines, order: sorttest.Order(t, unique), records: text(150, numbered), geometry: wide},
		{name: "header and no last newline", format: lines, order: order.Bytes(), head: []byte("head\n"), records: append(text(90, numbered), "5 end"...), geometry: wide},
		{name: "lines longer than the spare space", format: lines, order: sorttest.Order(t, unique), geometry: tight,
			records: text(30, func(i int) string { return numbered(i) + strings.Repeat("x", i%14/13*330) })},
		{name: "the last of each, also of long lines", format: lines, order: sorttest.Order(t, unique), geometry: tight, keepsLast: true,
			records: text(40, func(i int) string { return fmt.Sprintf("%d %s%02d", i%7, strings.Repeat("x", i%7/6*330), i) })},
		{name: "nearly sorted", format: lines, order: order.Bytes(), geometry: wide, records: text(130, func(i int) string { return fmt.Sprintf("%05d", (i+9)%130) })},
		{name: "records across blocks", format: layout.Fixed(6), order: byFirstByte, records: bytesOf(6 * 110), geometry: tight},
		{name: "numbers in whole blocks", format: layout.Fixed(8), order: numbers, records: bytesOf(8 * 96), geometry: wide},
		{name: "smaller than the spare space", format: layout.Fixed(8), order: numbers, records: bytesOf(8 * 32), geometry: wide, fewPoints: true},
		{name: "smaller than a seal", format: lines, order: sorttest.Order(t, unique), head: []byte("h\n"), records: []byte("3\n1\n3\n2"), geometry: wide, fewPoints: true},
		{name: "appended to", format: lines, order: order.Bytes(), geometry: wide, ordered: 6 * 110,
			records: text(125, func(i int) string { return fmt.Sprintf("%05d", i*(1+i/110*37)%110) })},
		{name: "quoted", format: layout.Format{Terminated: true, Terminator: '\n', Quoted: true, Separator: ' '}, order: order.Bytes(), geometry: wide,
			records: text(70, func(i int) string { return numbered(i) + " \"a\nb\"" })},
		{name: "unique, beyond a block of the disk", format: lines, order: sorttest.Order(t, unique), geometry: journal.Geometry{BlockSize: 512, SpareBlocks: 16, ChunkSize: 2048, FanIn: 5},
			records: text(60, func(i int) string { return numbered(i) + strings.Repeat("x", 170) })},
		{name: "unique, truncated", format: lines, order: sorttest.Order(t, unique), records: text(60, numbered), geometry: wide, truncates: true},
		{name: "format 3, unique", format: lines, order: sorttest.Order(t, unique), records: text(60, numbered), geometry: wide, version: 3},
		{name: "format 2, unique", format: lines, order: sorttest.Order(t, unique), records: text(60, numbered), geometry: wide, version: 2},
		{name: "format 2, no last newline", format: lines, order: order.Bytes(), records: append(text(60, numbered), "5 end"...), geometry: wide, version: 2, truncates: true},
		{name: "format 1", format: lines, order: sorttest.Order(t, stable), records: text(80, numbered), geometry: wide, version: 1, walks: true},
		{name: "format 1, small", format: layout.Fixed(8), order: numbers, records: bytesOf(8 * 32), geometry: wide, version: 1, fewPoints: true},
	}
}

func writes(call string) bool { return call != "read" }

// quickStride thins the fault points of a quick run. It shares no factor with the number of kinds of crash.
const quickStride = 13

// crashEverywhere crashes in each way before each write and sync of a run on d,
// and calls then with what is left. It returns how often, and the first error.
func (s scenario) crashEverywhere(d *fakeDisk, then func(*fakeDisk) error) (points int, err error) {
	r, stride := sorttest.Rand(2), sorttest.Stride(quickStride)
	d.before = func(call string) error {
		for i := 0; i < len(crashes) && writes(call) && err == nil; i++ {
			if points++; points%stride == 0 {
				if err = then(d.after(crashes[i], r)); err != nil {
					err = fmt.Errorf("fault point %d, before a %s, %s: %w", points, call, crashes[i], err)
				}
			}
		}
		return nil
	}
	runErr := s.run(d)
	return points, errors.Join(err, runErr)
}

func eachScenario(t *testing.T, test func(t *testing.T, s scenario, want []byte) (points int, err error)) {
	for _, s := range scenarios(t) {
		t.Run(s.name, func(t *testing.T) {
			t.Parallel()
			points, err := test(t, s, s.sorted())
			if t.Logf("%d fault points", points); err != nil || points == 0 || points < 100/sorttest.Stride(quickStride) && !s.fewPoints {
				t.Fatalf("%d fault points: %v", points, err)
			}
		})
	}
}

func TestCrashAtEveryWriteAndSync(t *testing.T) {
	eachScenario(t, func(_ *testing.T, s scenario, want []byte) (int, error) {
		phases := map[journal.Phase]bool{}
		points, err := s.crashEverywhere(s.disk(), func(d *fakeDisk) error {
			if d.named {
				if j, err := journal.Open(d, d.log, int64(len(d.log.cached))); err == nil {
					phases[j.Phase] = true
				}
			}
			return s.recovers(d, want)
		})
		if err == nil && len(phases) != 3 && !s.fewPoints {
			err = fmt.Errorf("crashes reached only the phases %v", phases)
		}
		return points, err
	})
}

// Recovery is the normal path after its first commit, so second crashes stop soon after that.
func TestCrashDuringRecovery(t *testing.T) {
	eachScenario(t, func(_ *testing.T, s scenario, want []byte) (points int, err error) {
		first := 0
		_, err = s.crashEverywhere(s.disk(), func(d *fakeDisk) error {
			if first++; first%37 != 1 {
				return nil
			}
			second := 0
			_, err := s.crashEverywhere(d, func(d *fakeDisk) error {
				if second++; second > 20*len(crashes)/sorttest.Stride(3) {
					return nil
				}
				points++
				return s.recovers(d, want)
			})
			return err
		})
		return points, err
	})
}

func TestErrorFromEveryCall(t *testing.T) {
	eachScenario(t, func(_ *testing.T, s scenario, want []byte) (points int, _ error) {
		r := sorttest.Rand(3)
		for failing := 1; ; failing += sorttest.Stride(quickStride) {
			for _, cause := range []error{syscall.EIO, syscall.ENOSPC} {
				d, calls := s.disk(), 0
				d.before = func(string) error {
					if calls++; calls == failing {
						return cause
					}
					return nil
				}
				if err := s.run(d); calls < failing {
					return points, err
				} else if !errors.Is(err, cause) {
					return points, fmt.Errorf("call %d failed, but the sort reports %w", failing, err)
				}
				points++
				for _, c := range []crash{killed, dropped} {
					if err := s.recovers(d.after(c, r), want); err != nil {
						return points, fmt.Errorf("%w from call %d, then %s: %w", cause, failing, c, err)
					}
				}
			}
		}
	})
}

func TestTheFaultTestCanFail(t *testing.T) {
	s := scenarios(t)[0]
	for _, f := range []flaw{noDataSync, noSpareSync, noSlotSync, earlyReuse, noJournalName} {
		d, h := s.disk(), s.header()
		d.flaw, d.slotsEnd = f, h.Overhead()-4096
		_, err := s.crashEverywhere(d, func(d *fakeDisk) error { return s.recovers(d, s.sorted()) })
		if t.Logf("%s: %v", f, err); err == nil || !strings.Contains(err.Error(), "fault point") {
			t.Errorf("%s, and no crash shows it", f)
		}
	}
}

// After an update of the C library, runs that are sorted already may be out of order.
func TestAnotherCollationStartsOver(t *testing.T) {
	before := scenarios(t)[0]
	before.order = sorttest.Order(t, order.Options{})
	after := before
	after.order, after.revision = sorttest.Order(t, order.Options{Flags: order.Reverse}), 1
	_, err := before.crashEverywhere(newDisk(before.original()), func(d *fakeDisk) error {
		if err := after.run(d); err != nil || bytes.Equal(d.data.cached, after.sorted()) || bytes.Equal(d.data.cached, before.sorted()) {
			return err
		}
		return errors.New("two orders are mixed")
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestAnyGeometryAndOrder(t *testing.T) {
	for seed := range sorttest.Sample(600) {
		r := sorttest.Rand(seed)
		options := sorttest.Options(r)
		s := scenario{format: layout.Lines('\n'), order: sorttest.Order(t, options), head: make([]byte, r.IntN(3)*r.IntN(50)), threads: 1 + r.IntN(3),
			records: sorttest.Lines(r, 1+seed/2, options.Separator, '\n')}
		if seed%3 == 0 {
			s.format, s.order, s.records = sorttest.Records(t, r, 1+seed/2)
		} else if len(s.records) > 1 {
			s.records = s.records[:len(s.records)-r.IntN(2)]
		}
		g := journal.Geometry{BlockSize: sorttest.Pick[int64](r, 8, 32, 100, 512), FanIn: 2 + r.Int64N(6)}
		g.SpareBlocks = 2*g.FanIn + 5 + r.Int64N(3)*r.Int64N(10)
		g.ChunkSize = g.BlockSize + r.Int64N((g.Slack(1)-1)*g.BlockSize+1)
		s.geometry = g
		if err := s.recovers(s.disk(), s.sorted()); err != nil {
			t.Fatalf("seed %d, %+v: %v", seed, g, err)
		}
	}
}

func TestFitKeepsWithinTheSpareSpace(t *testing.T) {
	for seed := range 3000 {
		r := sorttest.Rand(seed)
		size, w := 1+r.Int64N(1<<r.IntN(45)), Limits{Spare: 1 + r.Int64N(1<<r.IntN(40)), ChunkSize: 1 + r.Int64N(1<<r.IntN(27)), FanIn: 2 + r.Int64N(1000)}
		h := journal.Header{Version: journal.Version, Geometry: journal.Geometry{FileSize: size, Size: size}}
		fitted, err := Fit(h, w)
		if short := (SpareError{}); errors.As(err, &short) {
			if short.Needed <= w.Spare && w.Spare >= 16<<20 {
				t.Fatalf("%d bytes, %+v: refused, though %d would do", size, w, short.Needed)
			}
			w.Spare = short.Needed
			fitted, err = Fit(h, w)
		}
		if err != nil || !fitted.Valid() || fitted.JournalSize() > w.Spare {
			t.Fatalf("%d bytes, %+v: got %+v, %v", size, w, fitted, err)
		}
	}
}

// writtenBy returns the bytes of records that a sort writes, over the file's size.
func writtenBy(t *testing.T, keys []int) float64 {
	s := scenario{format: layout.Lines('\n'), order: order.Bytes(), threads: 1,
		geometry: journal.Geometry{BlockSize: 256, SpareBlocks: 160, ChunkSize: 64 * 256, FanIn: 45}}
	for _, key := range keys {
		s.records = fmt.Appendf(s.records, "%09d\n", key)
	}
	d, h := s.disk(), s.header()
	d.slotsEnd = h.Overhead() - journal.Page
	if err := s.recovers(d, s.sorted()); err != nil {
		t.Fatal(err)
	}
	return float64(d.written) / float64(len(s.records))
}

// A merge into any free blocks, with a pass to place them, would write 3 times the file.
func TestTheMergeWritesStraightHome(t *testing.T) {
	const count = 64_000
	r := sorttest.Rand(1)
	jittered, appended := make([]int, count), make([]int, count)
	for i := range count {
		jittered[i] = i + r.IntN(2000)
		appended[i] = i + i/(count*99/100)*(r.IntN(count)-i)
	}
	for name, c := range map[string]struct {
		keys []int
		most float64
	}{"random": {r.Perm(count), 2.6}, "jittered": {jittered, 2.1}, "appended": {appended, 2.1}} {
		if got := writtenBy(t, c.keys); got > c.most || got < 1 {
			t.Errorf("%s: %.2f times the file is written", name, got)
		}
	}
}
