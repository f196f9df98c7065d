package cluster

import (
	"errors"
	"fmt"
	"hash/crc32"
	"hash/fnv"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"gsort/internal/base/diag"
	"gsort/internal/files/guard"
)

// A Text is a string whose JSON keeps any bytes, as a file's name needs.
type Text string

// MarshalText quotes it as Go does.
func (t Text) MarshalText() ([]byte, error) { return strconv.AppendQuoteToASCII(nil, string(t)), nil }

// UnmarshalText undoes MarshalText.
func (t *Text) UnmarshalText(quoted []byte) error {
	text, err := strconv.Unquote(string(quoted))
	*t = Text(text)
	return err
}

// A manifest is all that a task is told. Only the same version reads it.
type manifest struct {
	Version   string
	Collation uint64
	// Nonce is in the name of each result, so that a task of an earlier job with this directory can do no harm.
	Nonce   string
	Request Request
	Stamps  []stamp
	// Output is absolute, and Draft is the directory beside it in which it grows.
	Output, Draft Text
	Kind          destinationKind

	Shards int
	// Task i of the sort takes the records from Bounds[i] up to Bounds[i+1].
	Bounds []position
	// IndexStep is the distance between the entries of a run's index.
	IndexStep int64
}

// A stamp tells whether an input has changed. It has nothing that differs between machines, as an inode's number may.
type stamp struct {
	Size, Modified int64
	// Sum is that of some blocks, for a program that puts the time back.
	Sum uint32
}

// describe starts a manifest, and refuses the inputs and the output that cannot work.
func (s *submission) describe() (m manifest, err error) {
	m = manifest{Version: exactVersion(s.Version), Nonce: fmt.Sprintf("%08x", rand.Uint32()), Request: s.Request, Shards: s.Shards}
	m.Request.Inputs = nil
	for _, name := range s.Inputs {
		path, mark, err := locate(string(name))
		if err != nil {
			return m, err
		}
		m.Request.Inputs = append(m.Request.Inputs, Text(path))
		m.Stamps = append(m.Stamps, mark)
	}
	s.destination, err = newDestination(s.Output, s.Stdout)
	m.Output = Text(s.destination.path)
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
	if path, err = filepath.Abs(name); err != nil {
		return "", stamp{}, err
	}
	if dir := filepath.Dir(path); dir == "/dev" || dir == "/dev/fd" || dir == "/proc/self/fd" { // these name another file in each process
		if path, err = filepath.EvalSymlinks(path); err != nil {
			return "", stamp{}, diag.File("cannot read", name, err)
		}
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
	path := string(m.Request.Inputs[index])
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
	_, _ = fmt.Fprintf(sum, "%q %q %q %d", m.Request.Options, m.Request.Inputs, m.Output, m.Kind) // a hash takes anything
	return fmt.Sprintf("%016x", sum.Sum64())
}

// resume takes over what an earlier run has settled, unless its results are of no use.
func (m *manifest) resume(earlier manifest) error {
	if earlier.Version != m.Version || earlier.Collation != m.Collation || len(earlier.Stamps) != len(m.Stamps) {
		return diag.Errorf("an unfinished job of this command was begun by gsort %s, and that or its locale differs from this one", earlier.Version)
	}
	if !slices.Equal(earlier.Stamps, m.Stamps) {
		return errors.Join(earlier.checkInputs(), errors.New("so the unfinished job of this command cannot go on"))
	}
	earlier.Request.Memory = m.Request.Memory
	earlier.Request.Threads = m.Request.Threads
	*m = earlier
	return nil
}

// A stage is one kind of task.
type stage string

const (
	sortStage  stage = "sort"
	mergeStage stage = "merge"
	copyStage  stage = "copy"
)

// paths names the files of a job.
type paths struct {
	dir      string
	manifest *manifest
}

func (m *manifest) paths(dir string) paths { return paths{dir, m} }

func (p paths) in(format string, number int) string {
	return filepath.Join(p.dir, fmt.Sprintf(format, number)+"."+p.manifest.Nonce)
}

// result is the file that says that a task is done. That of a sort has its range in its name, as a bound may have to move.
func (p paths) result(s stage, task int) string {
	name := p.in(string(s)+"-%04d", task)
	if bounds := p.manifest.Bounds; s == sortStage {
		name += fmt.Sprintf(".%d.%d", bounds[task].Offset, bounds[task+1].Offset)
	}
	return name
}

// failure is the file in which a task has said why it failed.
func (p paths) failure(s stage, task int) string { return p.result(s, task) + ".failed" }

func (p paths) mergePlan() string { return filepath.Join(p.dir, "plan."+p.manifest.Nonce) }

// parts is the directory of the merge's results.
func (p paths) parts() string {
	if p.manifest.Kind == toDirectory {
		return p.draft()
	}
	return filepath.Join(p.dir, "parts."+p.manifest.Nonce)
}

func (p paths) part(task int) string { return filepath.Join(p.parts(), fmt.Sprintf("part-%05d", task)) }

// draft is what is renamed to the output.
func (p paths) draft() string { return filepath.Join(string(p.manifest.Draft), p.manifest.Nonce) }

// logName has four digits, since Slurm writes the last three.
func logName(dir string, s stage, task int) string {
	return filepath.Join(dir, fmt.Sprintf("%s-%04d.log", s, task))
}
