package journal

import (
	"io"
	"os"
	"path/filepath"

	"gsort/internal/base/sys"
	"gsort/internal/files/guard"
)

// OriginalStart returns the first bytes of a file, at most a seal's worth. While a sort of the file is unfinished, they come from its journal.
func OriginalStart(name string, size int) ([]byte, error) {
	data, err := sys.Open(name, os.O_RDONLY|sys.NoWait, 0)
	if err != nil {
		return nil, err
	}
	defer data.Close()
	start, err := io.ReadAll(io.LimitReader(data, SealSize))
	size = min(size, len(start))
	if err != nil || !guard.StartsWithSeal(start) {
		return start[:size], err
	}
	path, err := filepath.EvalSymlinks(name)
	if err != nil {
		return nil, err
	}
	file, err := sys.Open(path+guard.JournalSuffix, os.O_RDONLY|sys.Own, 0)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	h, err := readHeader(file)
	if err != nil {
		return nil, err
	}
	return start[:size], readAt(file, start[:size], h.pageOffset()+headInPage, ErrDamaged)
}
