package inplace

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"io"

	"gsort/internal/engine/journal"
	"gsort/layout"
	"gsort/order"
	"gsort/report"
)

// Options describe a sort. The zero value sorts lines by their bytes, or a NumPy .npy array by its fields.
type Options struct {
	// Spec describes the format, the keys and the header as the gsort command does. Every record is checked before the file changes.
	// It takes the place of Format, Order, Start, Header and Ending, which must then be zero.
	Spec order.Spec

	// Format delimits the records. The zero value means lines, or the records that Order is for.
	// A file of lines that has NUL bytes is refused, as it is likely binary.
	Format layout.Format
	// Order says what comes first, and whether ties are dropped. Nil means byte order.
	Order *order.Order
	// Start is how many bytes stay on top, and Header how many records after those.
	// The header of a .npy file always does, and is kept true.
	Start  int64
	Header int
	// Ending is what a last record that lacks its terminator gets, such as "\r\n". Nil means the terminator.
	Ending []byte

	// KeepLast has a unique Spec or Order keep the last of the records that tie, instead of the first.
	KeepLast bool

	// Spare is the most disk space for the journal. Zero means a sixteenth of the file, and at least 16 MiB.
	Spare int64
	// NoSync is faster. The sort then survives a killed process, but not a power cut,
	// and not a write that fails only on its way to the disk, as on a full thin volume or at a quota of NFS.
	NoSync bool
	// Memory is the budget in bytes. Zero means half of what is available, or of what is left under GOMEMLIMIT.
	Memory int64
	// Threads is how many are used; zero means all processors.
	Threads int
	// BatchSize, if positive, is the most runs in one merge.
	BatchSize int
	// Algorithm, if set, names the one of package mmapsort or varlen that sorts the chunks.
	Algorithm string

	// Label is JSON for the journal to keep; see [File.Unfinished].
	Label json.RawMessage
	// BeforeWrite is called once nothing stands in the way of a new sort, and before the file changes. It may veto the sort.
	BeforeWrite func() error
	// Progress is told of each step, one call at a time. It should return quickly.
	Progress func(report.Progress)
	// Warn is told of what does not stop the sort, such as lines that another program has appended.
	Warn func(error)
	// Stats, if set, is filled in by the time that the call returns.
	Stats *report.Stats
}

// Errors that a caller may want to tell apart.
var (
	// ErrUnfinished comes with a failure that has lost nothing, as long as the journal is kept.
	ErrUnfinished = errors.New("the sort is unfinished, and nothing is lost")
	ErrNoJournal  = errors.New("there is no unfinished sort")
	ErrOtherOrder = errors.New("an in-place sort of it with other options or another locale is unfinished")
	ErrNeedsOrder = errors.New("its sort has an order that a Go program made, and only that program can finish it")
	ErrBinary     = errors.New("it looks binary (it has NUL bytes)")
	// ErrChanged comes in the place of ErrUnfinished if another program has written to the file, other than at its end.
	ErrChanged = errors.New("the sort has stopped, and records that were in the file may be lost; those in its journal are kept")
	// ErrLostWrite comes in the place of ErrUnfinished if a write has failed that NoSync had not waited for.
	ErrLostWrite = errors.New("the sort ran without syncs, so records may be lost; its journal is kept")
	// ErrMismatch reports a file that its journal does not belong to. Both are left as they are.
	ErrMismatch = journal.ErrForeign
)

// SortFile sorts a file, or finishes the same sort of it. A file that is in order is not written to.
// What other programs append meanwhile is kept after the sorted records, with a warning. Any other change gives [ErrChanged].
func SortFile(ctx context.Context, name string, options Options) error {
	return withFile(name, true, func(f *File) error { return f.Sort(ctx, options) })
}

// Recover finishes the sort of a file, with the format and the order in its journal.
// It fails with [ErrNoJournal] if there is none.
func Recover(ctx context.Context, name string, options Options) error {
	return withFile(name, true, func(f *File) error { return f.Recover(ctx, options) })
}

func withFile(name string, writable bool, do func(*File) error) (err error) {
	f, err := open(name, writable)
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, f.Close()) }() // also after a panic of the caller's function
	return do(f)
}

// RecoverTo writes what Recover would make of a file to dst, and changes neither the file nor
// its journal. It works even if the file was replaced, as long as all records are in the journal.
// What other programs have appended to the file follows the sorted records, with a warning.
// What exceeds the memory is spilled to tempDirs, or else to os.TempDir.
func RecoverTo(ctx context.Context, dst io.Writer, name string, options Options, tempDirs ...string) error {
	return withFile(name, false, func(f *File) error {
		return f.run(ctx, options, func(s *sorting) error { return s.recoverTo(dst, tempDirs) })
	})
}
