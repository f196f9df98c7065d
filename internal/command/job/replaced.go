package job

import (
	"errors"
	"fmt"
	"io"
	"os"

	"gsort/internal/base/diag"
	"gsort/internal/base/sys"
	"gsort/internal/engine/input"
	"gsort/internal/files/archive"
	"gsort/internal/format"
	"gsort/internal/format/formats"
)

// checkReplaced fails if -o names an input that the sort would misread, and so replace with garbage.
// Any trouble with the files or the options is left for the sort to report.
func (j *job) checkReplaced() error {
	spec := &j.spec
	if !spec.HasOutput {
		return nil
	}
	info, err := os.Stat(spec.Output)
	if err != nil || !info.Mode().IsRegular() || !input.NewSet(input.Arguments(spec.Inputs, spec.Stdin), input.Options{}).Has(info) {
		return nil //nolint:nilerr // the sort reports it
	}
	stated, statedErr := formats.Of(spec.By)
	if statedErr != nil {
		return nil //nolint:nilerr // the sort reports it
	}
	f, err := sys.Open(spec.Output, os.O_RDONLY|sys.NoWait, 0)
	if err != nil {
		return nil //nolint:nilerr // the sort reports it
	}
	defer f.Close()
	return diag.About(spec.Output, j.checkContent(io.NewSectionReader(f, 0, info.Size()), stated))
}

func (j *job) checkContent(file *io.SectionReader, stated *format.Kind) error {
	start, err := io.ReadAll(io.NewSectionReader(file, 0, archive.VerifyBytes))
	if err != nil {
		return diag.File("read failed", j.spec.Output, err)
	}
	if compression := archive.Format(start); archive.Readable(compression) {
		content, isValid := archive.Unpack(file)
		switch {
		case !isValid:
			return nil
		case archive.Format(content) != "":
			return wouldDestroy(fmt.Sprintf("in the %s format, compressed with %s", archive.Format(content), compression), "unpack it first")
		case !j.spec.Decompress:
			return wouldDestroy("compressed with "+compression, compressedRemedy(start))
		}
		start = content
	}
	if !archive.LooksValid(start) {
		return nil
	}
	if found := formats.Recognise(start); found != nil && found != stated {
		return wouldDestroy(found.Noun, "sort it with --"+found.Option+", and no other layout")
	}
	// A stated binary layout overrules a container's few first bytes, as it does in place.
	if container := archive.Format(start); container != "" && stated.Takes.Has(format.Text) {
		return archive.Refusal(container)
	}
	return nil
}

func wouldDestroy(what, remedy string) error {
	return errors.New("it is " + what + ", and writing its sorted bytes over it would destroy it; " + remedy)
}

// compressedRemedy names the options that sort what a compressed file holds, and keep its format where gsort can write that.
func compressedRemedy(start []byte) string {
	const both = "to sort what it holds, add --decompress --compress-output="
	switch compression := archive.Format(start); {
	case archive.IsBGZF(start):
		return both + "bgzf"
	case compression == "gzip" || compression == "zstd":
		return both + compression
	default:
		return "to sort what it holds, add --decompress, and name another output, as gsort cannot write " + compression
	}
}
