package extsort

import (
	"context"
	"errors"
	"fmt"
	"io"

	"gsort/internal/base/par"
	"gsort/internal/core"
	"gsort/internal/engine/external"
	"gsort/internal/files/output"
	"gsort/layout"
	"gsort/order"
	"gsort/report"
	"gsort/runs"
)

// Options describe a sort. The zero value sorts lines by their bytes.
type Options struct {
	// Spec describes the format and the keys as the gsort command does: CSV with column names, JSON Lines, typed keys, .npy.
	// It takes the place of Format and Order, which must then be zero.
	Spec order.Spec
	// Decompress reads inputs that are compressed with zstd, gzip, xz, bzip2 or lz4. Plain ones pass through.
	Decompress bool

	// Format delimits the records. A last record that lacks its terminator gets one.
	// The zero value means lines, or the records that Order is for if it is one of binary records or of CSV.
	Format layout.Format
	// Order says what comes first, and whether ties are dropped. Nil means byte order.
	Order *order.Order
	// Unique keeps only the first of the values whose keys tie. It is for [Values] and [Sorter], which take no Order.
	Unique bool
	// KeepLast keeps the last of the records that tie instead, in the order of the inputs. It needs a unique Spec or Order, or Unique.
	KeepLast bool
	// Repeated keeps only the records whose keys occur more than once: all of them, or in a unique order or beside Count, one for each key.
	Repeated bool

	// Count writes each group of records once, after its size, as uniq -c does. A group is records
	// that tie; in an order of text it is those whose keys tie, or without keys, identical lines.
	Count bool
	// CountKeys, beside Count, writes each group's keys instead of its first record. For CSV, TSV and JSON Lines, the result is a valid table.
	CountKeys bool
	// ByCount, beside Count, puts the largest groups first. Those of one size stay in their order.
	ByCount bool
	// Top, if positive, is how many records are written, or how many of each group of Spec.Per. NoRecords writes none.
	Top int64
	// InputOrder writes the records that a unique order, Repeated or Top has chosen in the order in which they were read.
	InputOrder bool

	// Shuffle writes the records in a uniformly random order, and beside Top a sample of them. It takes a Spec without keys.
	// An Order, and the key of [Values], only say what a unique order, Repeated or Count take for equal before the shuffle.
	Shuffle bool
	// ShuffleSeed, if set, decides the permutation together with the number of records, on every machine and in every release.
	ShuffleSeed *string

	// Memory is the budget in bytes. Zero means half of what is available, or of what is left under GOMEMLIMIT if that is less.
	// A record may take up to an eighth of the available memory, whatever this is.
	Memory int64
	// Threads is how many are used; zero means all processors.
	Threads int
	// TempDirs take spilled runs in turn. None means os.TempDir.
	TempDirs        []string
	TempCompression runs.Compression
	// CompressProgram, if set, compresses spilled runs, and decompresses them when given -d.
	CompressProgram string
	// BatchSize, if positive, is the most runs or inputs in one merge.
	BatchSize int
	// Algorithm, if set, names the one of package mmapsort or varlen that sorts the chunks.
	Algorithm string

	// Progress is told of each step, one call at a time. It should return quickly.
	Progress func(report.Progress)
	// Warn is told of trouble that the sort has got around.
	Warn func(error)
	// Stats, if set, is filled in by the time that the call returns.
	Stats *report.Stats
	// Sized is told the size of the result before any of it is written. It is only for [Sort] of records of one size.
	Sized func(bytes int64) error
}

// A Panic is the value with which a call panics if a function of the caller's has panicked during the sort.
// Its field Value is the original value, and Stack is the stack of the goroutine on which the panic began.
type Panic = par.Panic

// NoRecords is the value of Options.Top that asks for an empty result.
const NoRecords = -1

// Sort writes the records of all inputs to dst, in order. Each Write has whole
// records, and none comes before all inputs have been read. Large files are mapped,
// and if dst is a regular file, all threads write to it at their own offsets.
func Sort(ctx context.Context, dst io.Writer, inputs []io.Reader, options Options) error {
	return run(ctx, dst, inputs, options, core.Sorting, func(s *core.Sort) error { return s.Write(ctx, &output.Stream{Writer: dst}) })
}

// Merge is like Sort for inputs that are each in order already. It checks that only if the Spec has a format or a key of
// gsort's own, or under KeepLast, Repeated, CountKeys or Spec.Per: a record that is out of order is then an error, or in a log a warning.
// It writes while it reads, and needs temporary files only if the inputs are very many.
func Merge(ctx context.Context, dst io.Writer, inputs []io.Reader, options Options) error {
	return run(ctx, dst, inputs, options, core.Merging, func(s *core.Sort) error { return s.Write(ctx, &output.Stream{Writer: dst}) })
}

// A Disorder is the error of a [Check] that finds a record out of order.
type Disorder struct {
	// Number counts the records from 1, with those of any header. In a log, it is the number of the entry's line.
	Number int64
	// Offset is the length of the records before it, without any header. In a log, it is unknown and negative.
	Offset int64
	// Record has its terminator.
	Record []byte
}

func (d *Disorder) Error() string { return fmt.Sprintf("record %d is out of order", d.Number) }

// Check returns nil if the records of r are in order, and otherwise a *[Disorder] for the first that is not.
// In a unique order, a tie is out of order too. The options that count, choose or shuffle records have no effect,
// so the options of a sort can check its input.
func Check(ctx context.Context, r io.Reader, options Options) error {
	err := run(ctx, io.Discard, []io.Reader{r}, options, core.Checking, func(s *core.Sort) error { return s.Check(ctx) })
	var disorder *external.Disorder
	if errors.As(err, &disorder) {
		return (*Disorder)(disorder)
	}
	return err
}
