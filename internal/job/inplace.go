package job

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"

	"gsort/internal/csvfile"
	"gsort/internal/diag"
	"gsort/internal/guard"
	"gsort/internal/journal"
	"gsort/internal/jumpsort"
	"gsort/internal/locale"
	"gsort/internal/npy"
	"gsort/internal/sys"
	"gsort/mmapsort"
	"gsort/runs"
)

// A journalJob is what a journal says about its sort, as JSON.
type journalJob struct {
	// Request is the command line's, before any guess. Another run must repeat it.
	Request     Request
	Description description
	NPYHeader   []byte
}

func (j *job) recoverCommand(name string) diag.Text {
	if name != "" && name[0] == '-' {
		name = "./" + name
	}
	return diag.Textf("%s --recover %s", diag.Name(j.Program), diag.Name(name))
}

// refuseUnfinished fails if a file has a journal, which holds some of its records.
func (j *job) refuseUnfinished(name string) error {
	path := name
	if name == "-" {
		path = "/dev/stdin"
	}
	if info, err := os.Lstat(path); err == nil && info.Mode()&os.ModeSymlink != 0 {
		if path, err = filepath.EvalSymlinks(path); err == nil && name == "-" {
			name = path
		}
	}
	if _, err := os.Lstat(path + journalSuffix); err != nil || path == "" {
		return nil //nolint:nilerr // what cannot be looked up is no journal
	}
	return about(name, diag.Errorf("an in-place sort of it is unfinished; to finish it, run: %s", j.recoverCommand(name)))
}

func (j *job) sortInPlace() (err error) {
	name := j.Inputs[0]
	d, err := openDisk(name, j.NoSync)
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, d.Close()) }()
	unfinished := diag.Errorf("the sort is unfinished, and nothing is lost; to finish it, run: %s", j.recoverCommand(name))
	if j.OnInterrupt != nil {
		j.OnInterrupt(func() {
			d.entry.Lock() // for good: the journal neither appears nor disappears any more
			if j.meter.stop(); d.exists {
				j.warn("%s", unfinished)
			}
		})
	}
	log, err := d.openJournal()
	var sort jumpsort.Job
	switch {
	case err != nil:
		return err
	case log != nil:
		if sort, err = j.resume(d, log); err != nil {
			return err
		}
	case j.Mode == Recover:
		j.warn("%s: there is no unfinished sort", diag.Name(name))
		return nil
	default:
		log, sort, err = j.begin(d)
	}
	if err == nil && log != nil {
		j.meter.tempBytes, j.meter.bytes = log.JournalSize(), log.Size
		j.meter.ran(string(mmapsort.Jumpsort))
		err = jumpsort.Finish(log, sort)
	}
	if err = named(name, err); err != nil && d.exists {
		err = errors.Join(err, unfinished)
	}
	return err
}

// resume takes the order from the journal, once it is sure that the journal is the file's and the request the same.
func (j *job) resume(d *disk, log *journal.Journal) (sort jumpsort.Job, err error) {
	var stored journalJob
	if json.Unmarshal(log.Job, &stored) != nil {
		return sort, about(d.journalName(), journal.ErrDamaged)
	}
	if j.RandomSeed {
		j.Text.Seed = stored.Request.Text.Seed
	}
	if j.Mode != Recover && !sameRequest(j.Request, stored.Request) {
		return sort, about(j.Inputs[0], diag.Errorf("an in-place sort of it with other options or another locale is unfinished; to finish that, run: %s",
			j.recoverCommand(j.Inputs[0])))
	}
	j.Request, j.description = stored.Request, stored.Description
	if j.order, err = j.newOrder(); err != nil {
		return sort, about(d.journalName(), err)
	}
	if stored.NPYHeader != nil {
		if j.npy, err = npy.Read(bytes.NewReader(stored.NPYHeader)); err != nil || j.Format.Size == 0 || int64(len(j.npy.Raw)) > log.Start {
			return sort, about(d.journalName(), journal.ErrDamaged)
		}
	}
	if _, records := j.forced(); records != "" && j.Format.Terminated {
		j.Algorithm = "" // the lines cannot be checked for it now, and the result does not depend on it
	}
	if err := j.checkAlgorithm(); err != nil {
		return sort, err
	}
	if sort, err = j.inPlaceJob(d, log.Start); err != nil {
		return sort, err
	}
	j.meter.begin("verifying", unknown)
	proven, err := log.Identify(d.info.Size())
	if err == nil {
		err = log.Verify(j.plan.threads)
	}
	if err == nil && !proven {
		err = j.keepOriginal(d, "its journal cannot prove that it is this file's")
	}
	if err == nil {
		err = log.Adopt()
	}
	return sort, named(d.journalName(), err)
}

func sameRequest(a, b Request) bool {
	// JSON is lossy for names that are not UTF-8, so both go through it.
	var again Request
	text, err := json.Marshal(a)
	return err == nil && json.Unmarshal(text, &again) == nil && reflect.DeepEqual(again, b)
}

// begin checks the file and creates its journal, which is nil if the file is in order already.
func (j *job) begin(d *disk) (log *journal.Journal, sort jumpsort.Job, err error) {
	stored, size := journalJob{Request: j.Request}, d.info.Size()
	guess, err := j.detectLayout(d)
	if err != nil {
		return nil, sort, err
	}
	j.sizes = []int64{size}
	if err := j.prepare(); err != nil {
		return nil, sort, err
	}
	if j.csv != nil && j.csv.Encoding != csvfile.Bytes {
		return nil, sort, errors.New("a UTF-16 file cannot be sorted in place; use -o")
	}
	h := journal.Header{Version: journal.Version, Seal: guard.NewSeal(), Geometry: journal.Geometry{Inode: sys.Identify(d.info).Inode, FileSize: size, Start: int64(len(j.head))}}
	if stored.Description = j.description; j.npy != nil {
		stored.NPYHeader, h.Start = j.npy.Raw, h.Start+int64(len(j.npy.Raw))
	}
	ending, err := j.missingEnding(d)
	if h.Size = size - h.Start + int64(len(ending)); err != nil || h.Start >= size {
		return nil, sort, err
	}
	if sorted, err := j.preflight(); err != nil || sorted && ending == nil {
		if err == nil && guess != "" {
			j.warn("%s: %s; it is in order already", diag.Name(j.Inputs[0]), guess)
		}
		return nil, sort, err
	}
	if sort, err = j.inPlaceJob(d, h.Start); err != nil {
		return nil, sort, err
	}
	if h.Job, err = json.Marshal(stored); err != nil {
		return nil, sort, err
	}
	survey := jumpsort.Survey{Longest: int64(j.longestRecord()), Ending: ending}
	if guess != "" {
		if err := j.keepOriginal(d, guess); err != nil {
			return nil, sort, err
		}
	} else if j.Format.Terminated && j.Format.Terminator != 0 {
		survey.Inspect = refuseBinary
	}
	if h, err = jumpsort.Fit(h, j.wishes(d)); err != nil {
		return nil, sort, fmt.Errorf("%w; free some disk space or raise --spare", err)
	}
	j.meter.begin("reading", unknown)
	log, err = jumpsort.Begin(d, h, sort, survey)
	return log, sort, err
}

func (j *job) missingEnding(d *disk) ([]byte, error) {
	last := []byte{0}
	if !j.Format.Terminated || d.info.Size() == 0 {
		return nil, nil
	}
	if _, err := d.data.ReadAt(last, d.info.Size()-1); err != nil || last[0] == j.Format.Terminator {
		return nil, err
	}
	if j.csv != nil {
		return j.csv.Newline, nil
	}
	return []byte{j.Format.Terminator}, nil
}

// preflight tells whether the file is in order, and reads on to its end if there is anything that could be refused there.
func (j *job) preflight() (sorted bool, err error) {
	err = j.check(func(int64, []byte) error { return ErrDisorder })
	if sorted = err == nil; !sorted && !errors.Is(err, ErrDisorder) {
		return false, err
	}
	if _, records := j.forced(); !sorted && j.csv != nil || records != "" && j.Format.Terminated {
		if j.first, err = j.open(j.Inputs[0]); err != nil {
			return false, err
		}
		checkLengths := j.lengthCheck()
		if err := j.scan(func() (func([]byte) error, func() error) { return checkLengths, nil }); err != nil {
			return false, err
		}
	}
	if !sorted {
		j.meter.records = 0
	}
	return sorted, nil
}

func (j *job) wishes(d *disk) jumpsort.Wishes {
	w := jumpsort.Wishes{Spare: j.Spare, ChunkSize: int64(j.plan.chunkSize(0, d.grain)), FanIn: int64(min(cmp.Or(j.BatchSize, maxFanIn), j.plan.fanIn))}
	if w.Spare == 0 {
		free, _ := sys.FreeSpace(filepath.Dir(d.path))
		w.Spare = min(max(d.info.Size()/16, 16<<20), free/4*3)
	}
	return w
}

// inPlaceJob plans for a file whose records begin at start.
func (j *job) inPlaceJob(d *disk, start int64) (jumpsort.Job, error) {
	size := d.info.Size()
	j.Memory = max(j.Memory, min(j.Memory, 1)<<20)
	j.makePlan(size, true)
	d.data.mapWithin(size, min(j.plan.budget/8, 64<<20))
	l, err := locale.Open(locale.Names(j.Text.Locale))
	if err != nil && j.Lines != nil {
		return jumpsort.Job{}, err
	}
	sample := make([]byte, max(0, min(size-start, 64<<10)))
	if _, err := d.data.ReadAt(sample, start); err != nil && len(sample) > 0 {
		return jumpsort.Job{}, err
	}
	var sampled density
	sampled.add(j.Format, sample)
	d.grain = j.plan.grain(j.Format, j.order, sampled)
	pool := sorterPool{newSorter: func() runs.Sorter { return j.newSorter(j.order) }}
	sort := jumpsort.Job{Format: j.Format, Order: j.order, Sorters: pool.lender, Threads: j.plan.threads, Revision: 1,
		SliceBytes:  d.grain.leaf,
		WindowBytes: int(min(j.plan.budget/4, 32<<20*int64(j.plan.threads))), Observe: j.observer()}
	if j.Lines != nil {
		sort.Revision = l.Revision()
	}
	if j.npy != nil && j.order.Unique() {
		sort.Prefix = func(size int64) []byte {
			return j.npy.WithCount((start - int64(len(j.npy.Raw)) + size) / int64(j.Format.Size))
		}
	}
	return sort, nil
}

func (j *job) observer() func(jumpsort.Step) {
	var last jumpsort.Step
	return func(step jumpsort.Step) {
		if step.Phase != last.Phase || step.Done < last.Done {
			j.meter.begin(map[journal.Phase]string{journal.FormRuns: "sorting", journal.Merge: "merging", journal.Place: "placing"}[step.Phase], step.Total)
			j.meter.passes, last.Done = j.meter.passes+1, 0
		}
		if j.meter.merged.Add(step.Done - last.Done); step.Chunk != nil {
			j.meter.runs, j.meter.records = j.meter.runs+1, j.meter.records+int64(j.Format.Count(step.Chunk))
		}
		last = step
	}
}
