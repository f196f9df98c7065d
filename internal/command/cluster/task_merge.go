package cluster

import (
	"cmp"
	"context"
	"io"
	"os"

	"gsort/internal/base/diag"
	"gsort/internal/files/archive"
)

func (t *task) merge(*os.File) error {
	planFile, err := openPublished(t.paths.mergePlan(), os.O_RDONLY)
	if err != nil {
		return err
	}
	defer planFile.Close()
	var plan mergePlan
	if err := readTrailer(planFile, &plan); err != nil {
		return err
	}
	if t.number > len(plan.Splitters) {
		return errNoSuchTask
	}
	runs, closeAll, err := openRuns(t.paths, plan.Runs, t.sort.Job.Runs.Format)
	if err != nil {
		return err
	}
	defer closeAll()
	sections, err := t.sections(runs, plan.Splitters, planFile)
	if err != nil {
		return err
	}
	var head []byte
	if t.number == 0 {
		head = t.sort.Plan().Top(plan.size())
	}
	return writeFile(t.paths.parts(), t.paths.part(t.number), nameOnce, func(f *os.File) error {
		if err := t.writePart(f, head, sections); err != nil {
			return err
		}
		t.result.PartBytes, err = f.Seek(0, io.SeekEnd)
		return err
	})
}

// sections returns the task's range of each run.
func (t *task) sections(runs []openRun, splitters []splitter, planFile *os.File) (sections []*io.SectionReader, err error) {
	c := newCutter(t.sort.Job, runs)
	from, to := make([]int64, len(runs)), make([]int64, len(runs))
	for i, r := range runs {
		to[i] = r.Size
	}
	if t.number > 0 {
		from, err = c.cuts(planFile, t.number-1, splitters[t.number-1])
	}
	if err == nil && t.number < len(splitters) {
		to, err = c.cuts(planFile, t.number, splitters[t.number])
	}
	if err != nil {
		return nil, err
	}
	for i, r := range runs {
		if from[i] > to[i] {
			return nil, diag.About(r.file.Name(), errDamaged)
		}
		sections = append(sections, r.section(from[i], to[i]))
		t.result.MergedBytes += to[i] - from[i]
	}
	return sections, nil
}

func (t *task) writePart(f *os.File, head []byte, sections []*io.SectionReader) (err error) {
	dst := io.Writer(f)
	if compression := t.paths.manifest.Request.Wanted.CompressOutput; compression != "" {
		compressor := archive.Compress(compression, f, t.sort.ReserveForCompression())
		defer func() { err = cmp.Or(err, compressor.Close()) }()
		dst = compressor
	}
	return t.sort.MergeRuns(context.Background(), dst, head, sections)
}
