package cluster

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"gsort/internal/base/diag"
	"gsort/internal/base/sys"
	"gsort/internal/files/output"
	"gsort/report"
)

// The tasks of the copy write straight into the output, once the submitter has opened and emptied it as a plain sort does:
//
//	| task 0 | task 1 | task 2 |   hole   | mark |
//	0                          size       a multiple of copyBlock
//
// A task writes only to a file that ends with its job's mark. So it never harms a file of the same name on its
// own machine, nor a finished result. The submitter cuts the mark off when all tasks are done.

const (
	// copyBlock is a multiple of any machine's page, and of the usual stripes. No two tasks write to the same block.
	copyBlock = 1 << 20
	// A mark is markText, the copy's ID and the quoted path of the work directory, padded with spaces to markSize.
	markText = "\ngsort --cluster has not finished this file: "
	markSize = 8 << 10
)

// A copyPlan is what the tasks of the copy are told.
type copyPlan struct {
	// ID changes whenever the output is emptied, which voids the results of earlier tasks.
	ID        string
	PartBytes []int64
}

func partSizes(merged []result) (sizes []int64) {
	for _, r := range merged {
		sizes = append(sizes, r.PartBytes)
	}
	return sizes
}

func (c copyPlan) size() (size int64) {
	for _, bytes := range c.PartBytes {
		size += bytes
	}
	return size
}

func (c copyPlan) markOffset() int64 { return (c.size()/copyBlock + 1) * copyBlock }

// rangeOf returns the bytes of the result that a task copies.
func (c copyPlan) rangeOf(task int) (from, to int64) {
	return copyRange(c.size(), task, len(c.PartBytes))
}

// copyRange returns the bytes of the result that one of so many tasks copies.
func copyRange(size int64, task, tasks int) (from, to int64) {
	each := (size/int64(tasks)/copyBlock + 1) * copyBlock
	return min(each*int64(task), size), min(each*int64(task+1), size)
}

func (p paths) mark() []byte {
	text := fmt.Appendf(nil, "%s%s %q", markText, p.manifest.Copy.ID, p.dir)
	return append(text, bytes.Repeat([]byte{' '}, markSize)...)[:markSize]
}

var errUnmarked = errors.New("it is not the file that this job began to write; all machines must share the output, and nothing else may write to it")

// checkMark fails unless the open output has the mark of the job's current copy.
func (p paths) checkMark(f *os.File) error {
	found, err := readAt(f, p.manifest.Copy.markOffset(), markSize)
	if err == nil && !bytes.Equal(found, p.mark()) {
		err = errUnmarked
	}
	return diag.About(f.Name(), err)
}

// writeOutput puts the parts into a file or a stream. It returns the results of the copy's tasks, if it has used any.
func (s *submission) writeOutput(merged []result) ([]result, error) {
	if !s.canResumeCopy(merged) {
		s.awaitOtherWriter()
		out, err := s.openOutput(filepath.Dir(s.dir.path))
		if err != nil {
			return nil, err
		}
		if len(merged) == 1 || !s.tasksCanWrite(out) {
			err := s.streamParts(out, merged)
			if replacesInput := out.File() == nil; replacesInput && err == nil {
				err = s.manifest.checkInputs() // what has been added to the input meanwhile would be lost
			}
			return nil, out.Close(err)
		}
		if err := out.Close(s.markOutput(out, merged)); err != nil {
			return nil, err
		}
	}
	copied, err := s.copyStage()
	if err == nil {
		s.engine.stop() // a task that runs a second time must not write to the finished result
		err = s.unmarkOutput()
	}
	if err != nil {
		return nil, errors.Join(err, diag.Errorf("%s is incomplete", diag.Name(s.Output)))
	}
	return copied, nil
}

// canResumeCopy reports whether the output is as an earlier submitter of this job has left it.
func (s *submission) canResumeCopy(merged []result) bool {
	if !slices.Equal(s.manifest.Copy.PartBytes, partSizes(merged)) { // no copy has begun, or the parts have been made anew
		return false
	}
	f, err := os.Open(s.destination.path)
	if err != nil {
		return false
	}
	defer f.Close()
	return s.paths.checkMark(f) == nil
}

// awaitOtherWriter waits while the tasks of another submitter are copying into the output.
func (s *submission) awaitOtherWriter() {
	for told := false; s.destination.kind == toFile; time.Sleep(time.Second) {
		workDir := markedBy(s.destination.path)
		if workDir == "" || workDir == s.dir.path || !isInUse(workDir) {
			return
		}
		if !told {
			told = true
			s.Warn(diag.About(s.Output, diag.Errorf("waiting for the gsort that is writing it from %s", diag.Name(workDir))))
		}
	}
}

// markedBy returns the work directory that is named in a file's mark, or nothing if the file has no mark.
func markedBy(path string) (workDir string) {
	f, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer f.Close()
	size, _ := f.Seek(0, io.SeekEnd)
	end, _ := readAt(f, max(size-markSize, 0), markSize)
	if rest, isMark := strings.CutPrefix(string(end), markText); isMark {
		_, quoted, _ := strings.Cut(strings.TrimSpace(rest), " ")
		workDir, _ = strconv.Unquote(quoted)
	}
	return workDir
}

// tasksCanWrite reports whether other processes reach the open output by its path. They do not if it is a
// stream, or an input: then the bytes go to a draft, which replaces the input whole or not at all.
func (s *submission) tasksCanWrite(out *output.Output) bool {
	if s.destination.kind != toFile || out.File() == nil || !sys.WritesAtOffsets(out.File()) {
		return false
	}
	byPath, err := os.OpenFile(s.destination.path, os.O_RDWR, 0)
	if err != nil {
		return false
	}
	defer byPath.Close()
	opened, openedErr := out.File().Stat()
	named, namedErr := byPath.Stat()
	return openedErr == nil && namedErr == nil && os.SameFile(opened, named)
}

// markOutput starts a new copy: it empties the output, and writes the mark.
func (s *submission) markOutput(out *output.Output, merged []result) error {
	plan := copyPlan{ID: fmt.Sprintf("%08x", rand.Uint32()), PartBytes: partSizes(merged)}
	s.manifest.Copy = plan
	if err := s.dir.writeManifest(&s.manifest); err != nil {
		return err
	}
	positioned, err := out.Position()
	if err != nil {
		return err
	}
	if _, err := positioned.WriteAt(s.paths.mark(), plan.markOffset()); err != nil {
		return err
	}
	return diag.File("sync failed", s.Output, out.File().Sync())
}

func (s *submission) copyStage() ([]result, error) {
	plan := s.manifest.Copy
	weight := func(task int) int64 {
		from, to := plan.rangeOf(task)
		return to - from
	}
	tasks := 0
	for tasks < len(plan.PartBytes) && weight(tasks) > 0 {
		tasks++
	}
	s.meter.Begin(report.Placing, plan.size())
	return s.runStage(copyStage, tasks, weight)
}

func (s *submission) unmarkOutput() error {
	return s.paths.changeOutput(func(f *os.File) error {
		return diag.File("write failed", f.Name(), f.Truncate(s.manifest.Copy.size()))
	})
}

// changeOutput opens the output, and if it has the job's mark, calls change and makes the change durable.
func (p paths) changeOutput(change func(*os.File) error) error {
	path := p.manifest.Output
	f, err := openPublished(path, os.O_RDWR)
	if err != nil {
		return err
	}
	err = p.checkMark(f)
	for began := time.Now(); errors.Is(err, errUnmarked) && time.Since(began) < listingLag; err = p.checkMark(f) {
		time.Sleep(listingLag / 4) // this machine may remember the file's old size
	}
	if err == nil {
		err = change(f)
	}
	if err == nil {
		err = diag.File("sync failed", path, f.Sync())
	}
	return cmp.Or(err, diag.File("close failed", path, f.Close()))
}

// copy writes the task's range of the output. A task that runs twice writes the same bytes again.
func (t *task) copy(*os.File) error {
	plan := t.paths.manifest.Copy
	from, to := plan.rangeOf(t.number)
	return t.paths.changeOutput(func(f *os.File) error {
		dst := io.NewOffsetWriter(f, from)
		var start int64 // of the part, in the output
		for part, size := range plan.PartBytes {
			if first, end := max(from, start), min(to, start+size); first < end {
				if err := copyPart(dst, t.paths.part(part), first-start, end-first); err != nil {
					return diag.About(f.Name(), err)
				}
			}
			start += size
		}
		return nil
	})
}
