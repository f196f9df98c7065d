package cluster

import (
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gsort/internal/base/diag"
	"gsort/internal/base/sys"
	"gsort/internal/files/output"
)

type destinationKind int

const (
	// toStream is standard output, a device or a pipe.
	toStream destinationKind = iota
	toFile
	toDirectory
)

// A destination is where the result goes.
type destination struct {
	kind destinationKind
	// path is the physical one of a file or a directory, and empty for a stream.
	path string
}

func newDestination(name string) (d destination, err error) {
	if name == "" {
		return d, nil
	}
	d.kind = toFile
	if strings.HasSuffix(name, "/") {
		d.kind = toDirectory
	}
	info, err := os.Stat(name)
	switch {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return d, diag.File("open failed", name, err)
	case info.IsDir() && d.kind == toFile:
		return d, diag.About(name, errors.New("it is a directory; to leave the result in it as parts, end its name with a slash"))
	case !info.IsDir() && !info.Mode().IsRegular():
		return destination{kind: toStream}, nil
	}
	d.path, err = physicalPath(name)
	return d, diag.File("open failed", name, err)
}

// workParents returns where the work directory may go without -T, in order.
// The machines are likely to share these, unlike the temporary directory.
func (d destination) workParents() []string {
	switch d.kind {
	case toFile:
		return []string{filepath.Dir(d.path), "."}
	case toDirectory:
		return []string{filepath.Dir(d.path), d.path}
	}
	return []string{"."}
}

// openOutput opens a file or a stream as a plain sort does, which decides where the bytes land and with what rights.
func (s *submission) openOutput(tempDir string) (*output.Output, error) {
	return output.Open(output.Options{Name: s.Output, Named: s.Output != "", Stdout: s.Stdout,
		IsInput: s.sort.Inputs.Has, IsBinary: s.sort.Inputs.IsBinary, TempDir: tempDir, Warn: s.Warn,
		BeforeReplacing: func(unfinished func() error) { s.unfinishedOutput.Store(&unfinished) }})
}

// probeOutput shows before any task runs whether a file can be written. It leaves the file's content as it is.
func (s *submission) probeOutput(tempDir string) error {
	out, err := s.openOutput(tempDir)
	if err == nil {
		_ = out.Close(errors.New("only a probe")) // closing with an error undoes the opening, and returns that error
	}
	return err
}

// streamParts writes all parts to an output.
func (s *submission) streamParts(out io.Writer, merged []result) error {
	for i, r := range merged {
		if err := copyPart(out, s.paths.part(i), 0, r.PartBytes); err != nil {
			return err
		}
	}
	return nil
}

// copyPart copies size bytes of a part, from an offset on. It returns an error of dst as it is.
func copyPart(dst io.Writer, path string, offset, size int64) error {
	f, err := openPublished(path, os.O_RDONLY)
	if err != nil {
		return err
	}
	defer f.Close()
	buffer := make([]byte, min(size, copyBlock))
	for end := offset + size; offset < end; offset += copyBlock {
		block := buffer[:min(end-offset, copyBlock)]
		if _, err := f.ReadAt(block, offset); err != nil {
			return diag.File("read failed", path, err)
		}
		if _, err := dst.Write(block); err != nil {
			return err
		}
	}
	return nil
}

const draftPrefix = ".gsort-parts-"

// draftFor returns the hidden directory in which the parts of a directory grow. It lies within the destination, so that the
// parts inherit its group and default ACL. It is named after the work directory, so that no two submitters share it.
func (d destination) draftFor(workDir string) string {
	if d.kind != toDirectory {
		return ""
	}
	return filepath.Join(d.path, fmt.Sprintf("%s%08x", draftPrefix, crc32.ChecksumIEEE([]byte(workDir))))
}

// claimDirectory makes the destination, if need be, and the draft within it. It refuses a destination that has other files.
func (s *submission) claimDirectory() error {
	dir, draft := s.destination.path, s.manifest.Draft
	if err := os.Mkdir(dir, 0o777); err != nil && !errors.Is(err, fs.ErrExist) {
		return diag.File("cannot create directory", dir, err)
	}
	if err := s.takeBackParts(); err != nil {
		return err
	}
	if err := makePrivateDir(draft); err != nil {
		return err
	}
	err := s.checkDirectory() // after the draft is made, so that two submitters cannot both find the directory empty
	if err != nil {
		_ = os.Remove(draft) // it stays if it has parts
	}
	return err
}

func (s *submission) checkDirectory() error {
	dir := s.destination.path
	names, err := list(dir)
	for name := range names {
		switch path := filepath.Join(dir, name); {
		case path == s.manifest.Draft || path == s.dir.path:
		case strings.HasPrefix(name, draftPrefix):
			return diag.About(dir, diag.Errorf("another job keeps its unfinished parts in it; if that job has been given up, remove %s", diag.Name(path)))
		default:
			return diag.About(dir, diag.Errorf("it is not empty (it has %s), and the parts must not mix with other files", diag.Name(name)))
		}
	}
	return err
}

// takeBackParts undoes the work of a publishParts that was interrupted.
func (s *submission) takeBackParts() error {
	if s.manifest.Publishing == 0 {
		return nil
	}
	if err := s.makePartsDir(); err != nil {
		return err
	}
	names, err := list(s.destination.path)
	for task := 0; task < s.manifest.Publishing && err == nil; task++ {
		if part := s.paths.part(task); names.has(part) {
			err = diag.About(part, os.Rename(filepath.Join(s.destination.path, filepath.Base(part)), part))
		}
	}
	s.manifest.Publishing = 0
	return err
}

// publishParts moves the parts from the draft to the destination. The first goes last, so that it shows that all are there.
func (s *submission) publishParts(merged []result) error {
	if err := s.checkDirectory(); err != nil {
		return err
	}
	s.manifest.Publishing = len(merged)
	if err := s.dir.writeManifest(&s.manifest); err != nil {
		return err
	}
	var published string
	for task := range slices.Backward(merged) {
		part := s.paths.part(task)
		published = filepath.Join(s.destination.path, filepath.Base(part))
		if err := awaitFile(part, func() error { return os.Rename(part, published) }); err != nil {
			return diag.File("cannot rename the result to", published, err)
		}
	}
	dir, err := os.Open(s.destination.path)
	if err != nil {
		return diag.File("open failed", s.destination.path, err)
	}
	defer dir.Close()
	return diag.File("sync failed", s.destination.path, sys.SyncEntry(published, dir))
}
