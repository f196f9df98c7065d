package input

import (
	"errors"
	"io"
	"io/fs"
	"os"
)

// An Origin is where the bytes of an input come from.
type Origin struct {
	name string
	// At most one of file and reader is set. With neither, the file is opened by its name.
	file   *os.File
	reader io.Reader
	// path leads to an open file, if that is known.
	path string
	// locked is set if the caller has locked the file, and wants the bytes between from and to.
	locked   bool
	from, to int64
}

// Named returns the origin of a file that is opened when its turn comes.
func Named(name string) Origin { return Origin{name: name} }

// Open returns the origin of a file that is read from its position, and stays open. path leads to the file, or is empty.
func Open(name string, f *os.File, path string) Origin {
	return Origin{name: name, file: f, path: path}
}

// Locked returns the origin of a range of a file that the caller has opened and locked. Its position stays as it is.
// Some file systems refuse I/O on such a file through any other descriptor.
func Locked(name string, f *os.File, from, to int64) Origin {
	return Origin{name: name, file: f, locked: true, from: from, to: to}
}

// Reader returns the origin of a reader, which is never closed.
func Reader(name string, r io.Reader) Origin { return Origin{name: name, reader: r} }

// Arguments returns the origins of a command's operands, in which "-" stands for stdin.
func Arguments(names []string, stdin *os.File) []Origin {
	origins := make([]Origin, len(names))
	for i, name := range names {
		origins[i] = Named(name)
		if name == "-" {
			origins[i] = Open(name, stdin, "")
		}
	}
	return origins
}

// stat fails for a reader.
func (o Origin) stat() (fs.FileInfo, error) {
	switch {
	case o.reader != nil:
		return nil, errors.ErrUnsupported
	case o.file != nil:
		return o.file.Stat()
	}
	return os.Stat(o.name)
}

// size returns how many bytes there are to read, or Unknown. It is only a hint, as a file may grow.
func (o Origin) size() int64 {
	if sized, ok := o.reader.(interface{ Len() int }); ok {
		return int64(sized.Len())
	}
	if o.file == nil {
		if info, err := o.stat(); err == nil && hasSize(info) {
			return info.Size()
		}
		return Unknown
	}
	src, err := o.borrow()
	if err != nil {
		return Unknown
	}
	return src.left()
}

// borrow returns the source of an origin whose file is open, without checking the file.
func (o Origin) borrow() (*source, error) {
	src, err := borrowSource(o.name, o.file)
	if err == nil && o.locked {
		src.positional = true
		src.offset = o.from
		src.end = o.to
		if o.to == 0 {
			src.offset = Unknown // which reads as empty
		}
	}
	return src, err
}

// open returns a stream of the raw bytes.
func (o Origin) open() (*Stream, error) {
	var src *source
	var err error
	switch {
	case o.reader != nil:
		return &Stream{name: o.name, records: o.reader, start: Unknown, line: 1}, nil
	case o.file == nil:
		src, err = openSource(o.name)
	default:
		if src, err = o.borrow(); err == nil && !o.locked {
			err = src.check(o.path)
		}
	}
	if err != nil {
		return nil, err
	}
	return &Stream{name: o.name, records: src, source: src, start: src.offset, line: 1}, nil
}
