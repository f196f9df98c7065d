package cluster

import (
	"cmp"
	"errors"
	"fmt"
	"hash/crc32"
	"hash/fnv"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"gsort/internal/base/diag"
	"gsort/internal/base/lossless"
	"gsort/internal/files/guard"
	"gsort/layout"
)

// A manifest is all that a task is told. Only the same version reads it.
type manifest struct {
	Version   string
	Collation uint64
	// Nonce is in the name of each result, so that a task of an earlier job with this directory can do no harm.
	Nonce string
	// Revision counts the times that the manifest has been written.
	Revision int
	Engine   string
	Request  Request
	Stamps   []stamp
	// Output is the destination's path. Draft is the hidden directory in which the parts of a directory grow.
	Output, Draft string
	Kind          destinationKind

	// Shards is the most tasks in the merge and in the copy.
	Shards int
	// Task i of the sort takes the records from Bounds[i] up to Bounds[i+1].
	Bounds []position
	// BoundsGuessed is set while a bound may lie within a quoted cell. To find out, the scan
	// needs the records' Format, and the offset of the first record in each input.
	BoundsGuessed bool
	Format        layout.Format
	RecordsStarts []int64

	Copy copyPlan
	// Publishing is the number of parts while they are being moved from the Draft to the Output.
	Publishing int
}

// A stamp tells whether an input has changed. It has nothing that differs between machines, as an inode's number may.
type stamp struct {
	Size, Modified int64
	// Sum is that of some blocks, for a program that puts the time back.
	Sum uint32
}

// describe starts a manifest, and refuses the inputs and the output that cannot work.
func (s *submission) describe() (m manifest, err error) {
	m = manifest{Version: exactVersion(s.Version), Nonce: fmt.Sprintf("%08x", rand.Uint32()), Engine: s.Engine, Request: s.Request, Shards: s.Shards}
	m.Request.Inputs = nil
	for _, name := range s.Inputs {
		path, mark, err := locate(name)
		if err != nil {
			return m, err
		}
		m.Request.Inputs = append(m.Request.Inputs, path)
		m.Stamps = append(m.Stamps, mark)
	}
	m.Request.ReadTo = len(s.Inputs)
	s.destination, err = newDestination(s.Output)
	m.Output = s.destination.path
	m.Kind = s.destination.kind
	return m, err
}

// exactVersion adds to a version that names no commit what tells builds apart: the program's first page has its build ID.
func exactVersion(version string) string {
	const page = 4096
	if !strings.Contains(version, "devel") && !strings.Contains(version, "dirty") {
		return version
	}
	path, _ := os.Executable()
	f, err := os.Open(path)
	if err != nil {
		return version
	}
	defer f.Close()
	start, _ := readAt(f, 0, page)
	return fmt.Sprintf("%s, build %08x", version, crc32.ChecksumIEEE(start))
}

// locate returns the name by which other machines find an input.
func locate(name string) (path string, _ stamp, err error) {
	info, err := os.Stat(name)
	switch {
	case name == "-":
		return "", stamp{}, errors.New("--cluster cannot read standard input, as other machines cannot see it; name a file")
	case err != nil:
		return "", stamp{}, diag.File("cannot read", name, err)
	case !info.Mode().IsRegular():
		return "", stamp{}, diag.About(name, errors.New("--cluster can read only regular files, as other machines cannot see anything else"))
	}
	if path, err = physicalPath(name); err != nil {
		return "", stamp{}, diag.File("cannot read", name, err)
	}
	mark, err := stampOf(path)
	return path, mark, err
}

func stampOf(path string) (stamp, error) {
	const blocks, blockSize = 8, 512
	f, info, err := guard.Open(path)
	if err != nil {
		return stamp{}, err
	}
	defer f.Close()
	sum := crc32.NewIEEE()
	for i := range int64(blocks) {
		at := max(info.Size()-blockSize, 0) / (blocks - 1) * i
		if _, err := io.Copy(sum, io.NewSectionReader(f, at, blockSize+blocks)); err != nil {
			return stamp{}, diag.File("read failed", path, err)
		}
	}
	return stamp{info.Size(), info.ModTime().UnixNano(), sum.Sum32()}, nil
}

var errChanged = errors.New("it has changed since the job began")

func (m *manifest) checkInput(index int) error {
	path := m.Request.Inputs[index]
	mark, err := stampOf(path)
	if err == nil && mark != m.Stamps[index] {
		return diag.About(path, errChanged)
	}
	return err
}

func (m *manifest) checkInputs() error {
	for i := range m.Stamps {
		if err := m.checkInput(i); err != nil {
			return err
		}
	}
	return nil
}

// identity is the same for commands that give the same result in the same place, whatever their engine or resources.
func (m *manifest) identity() string {
	sum := fnv.New64a()
	wanted, _ := lossless.Marshal(m.Request.Wanted)                                    // it has only plain values
	_, _ = fmt.Fprintf(sum, "%q %q %q %d", wanted, m.Request.Inputs, m.Output, m.Kind) // a hash takes anything
	return fmt.Sprintf("%016x", sum.Sum64())
}

// A stage is one kind of task.
type stage string

const (
	sortStage  stage = "sort"
	mergeStage stage = "merge"
	copyStage  stage = "copy"
	// scanStage runs only to prove the bounds in CSV files.
	scanStage stage = "scan"
)

// isLight reports whether the stage's tasks only pass bytes through a small buffer, on one core.
func (s stage) isLight() bool { return s == copyStage || s == scanStage }

// paths names the files of a job.
type paths struct {
	dir      string
	manifest *manifest
}

// result is the file that says that a task is done. Its name has all that the task's work depends on, since a bound
// may move, --shards may change and the output may be emptied while a task of an earlier round still runs.
func (p paths) result(s stage, task int) string {
	m := p.manifest
	var work string
	switch s {
	case mergeStage:
		work = strconv.Itoa(m.Shards)
	case copyStage:
		work = m.Copy.ID
	default:
		from, to := m.Bounds[task], m.Bounds[task+1]
		work = fmt.Sprintf("%d.%d-%d.%d", from.Input, from.Offset, to.Input, to.Offset)
	}
	return filepath.Join(p.dir, fmt.Sprintf("%s-%04d.%s.%s", s, task, m.Nonce, work))
}

// failure is the file in which a task has said why it failed.
func (p paths) failure(s stage, task int) string { return p.result(s, task) + ".failed" }

func (p paths) mergePlan() string {
	return filepath.Join(p.dir, fmt.Sprintf("plan.%s.%d", p.manifest.Nonce, p.manifest.Shards))
}

// parts is the directory of the merge's output.
func (p paths) parts() string {
	m := p.manifest
	return filepath.Join(cmp.Or(m.Draft, p.dir), fmt.Sprintf("parts.%s.%d", m.Nonce, m.Shards))
}

func (p paths) part(task int) string { return filepath.Join(p.parts(), fmt.Sprintf("part-%05d", task)) }

func logName(dir string, s stage, task int) string {
	return filepath.Join(dir, fmt.Sprintf("%s-%04d.log", s, task))
}
