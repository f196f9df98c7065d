package job

import (
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"reflect"

	"gsort/inplace"
	"gsort/internal/base/diag"
	"gsort/internal/engine/leaf"
	"gsort/internal/engine/plan"
	"gsort/internal/files/guard"
	"gsort/internal/files/input"
	"gsort/internal/files/overwrite"
	"gsort/internal/format/csv"
)

var errUTF16InPlace = errors.New("a UTF-16 file cannot be sorted in place; use --csv or --jsonl, and -o")

func (j *job) inPlaceOptions() inplace.Options {
	spec := &j.spec
	return inplace.Options{Spare: spec.Spare, NoSync: spec.NoSync, Memory: spec.Memory, Threads: spec.Threads,
		BatchSize: spec.BatchSize, Algorithm: spec.Algorithm, Progress: j.progress, Warn: j.warn, Stats: j.stats}
}

func (j *job) sortInPlace() (err error) {
	name := j.spec.Inputs[0]
	if j.spec.Mode == Recover {
		if err := overwrite.Recover(name, j.tempDirs(), j.warn); !errors.Is(err, overwrite.ErrNone) {
			return err
		}
	}
	f, err := inplace.Open(name)
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(j.advise(err), f.Close()) }()
	j.onInterrupt(func() error {
		if guard.CheckName(name) == nil {
			return nil
		}
		return j.advise(inplace.ErrUnfinished)
	})
	label, unfinished := f.Unfinished()
	switch {
	case j.spec.Mode == Recover && !unfinished:
		j.warn(diag.About(name, inplace.ErrNoJournal))
		return nil
	case j.spec.Mode == Recover || label != nil && j.repeats(label):
		return f.Recover(j.ctx, j.inPlaceOptions())
	case !unfinished:
		return j.beginInPlace(f)
	case !j.spec.isPlain() || len(j.spec.HeaderPrefixes) > 0 || j.spec.Guess && j.spec.RecordSize == 0 || label != nil:
		return diag.About(name, inplace.ErrOtherOrder)
	}
	// A Go program began this sort, so there is no request to compare, but only the order.
	s, err := j.spec.plainShape()
	if err != nil {
		return err
	}
	options := j.inPlaceOptions()
	options.Format = s.format
	options.Order = s.order
	options.Header = j.spec.Header
	return f.Sort(j.ctx, options)
}

// advise adds to an error of package inplace what the user of the command can do about it.
func (j *job) advise(err error) error {
	name := j.spec.Inputs[0]
	command := guard.RecoverCommand(j.spec.Program, name)
	switch {
	case errors.Is(err, inplace.ErrUnfinished):
		return diag.Append(err, diag.Textf("to finish it, run: %s", command))
	case errors.Is(err, inplace.ErrChanged):
		return diag.Append(err, diag.Textf("if that program copied the file first, as logrotate does, move %s beside the copy, "+
			"under the copy's name with %s, and run --recover on the copy", diag.Name(name+guard.JournalSuffix), guard.JournalSuffix))
	case errors.Is(err, inplace.ErrLostWrite):
		return diag.Append(err, diag.Textf("once the disk has room, this finishes the sort or says that it cannot: %s", command))
	case errors.Is(err, inplace.ErrOtherOrder):
		return diag.Append(err, diag.Textf("to finish that, run: %s", command))
	case errors.Is(err, inplace.ErrMismatch) && !j.spec.HasOutput:
		return diag.Append(err, diag.Textf("to try for the journal's records, run: %s -o OUT; if they are not wanted, remove the journal", command))
	case errors.Is(err, inplace.ErrBinary):
		return diag.Append(err, diag.Textf("%s, or use -z for NUL-terminated lines", stateLayout))
	}
	return err
}

// repeats tells whether the job's request is the one that a journal has as its label.
func (j *job) repeats(label json.RawMessage) bool {
	var stored, own Request
	// JSON is lossy for names that are not UTF-8, so both go through it.
	text, err := json.Marshal(j.spec.Request)
	if err != nil || json.Unmarshal(text, &own) != nil || json.Unmarshal(label, &stored) != nil {
		return false
	}
	if j.spec.RandomSeed {
		own.Text.Seed = stored.Text.Seed
	}
	return reflect.DeepEqual(own, stored)
}

func (j *job) beginInPlace(f *inplace.File) error {
	name, request := j.spec.Inputs[0], j.spec.Request
	sample, err := io.ReadAll(io.NewSectionReader(f.Content(), 0, guessBytes))
	if err != nil {
		return diag.File("read failed", name, err)
	}
	guess, err := detectLayout(&request, sample, f.Size(), j.spec.Guess)
	if err != nil {
		return diag.About(name, err)
	}
	options, err := j.examine(f, request)
	if err != nil {
		return diag.About(name, err)
	}
	if options.Label, err = json.Marshal(j.spec.Request); err != nil {
		return err
	}
	written := false
	if guess != "" {
		options.BeforeWrite = func() error {
			written = true
			return j.keepOriginal(f, guess)
		}
	}
	err = f.Sort(j.ctx, options)
	if err == nil && guess != "" && !written {
		j.warn(diag.Errorf("%s: %s; it is in order already", diag.Name(name), guess))
	}
	return err
}

// examine returns the options that sort a file as requested. Whatever its records could be refused for is found now.
func (j *job) examine(f *inplace.File, request Request) (inplace.Options, error) {
	options := j.inPlaceOptions()
	inputs := input.NewLockedSet(j.spec.Inputs[0], f.Content(), f.Size(), j.inputOptions(request))
	defer inputs.Close()
	s, err := j.settle(request, inputs)
	if err != nil {
		return options, err
	}
	options.Format = s.format
	options.Order = s.order
	options.Start = int64(len(inputs.Head))
	if inputs.NPY != nil {
		options.Start += int64(len(inputs.NPY.Raw))
	}
	if inputs.CSV != nil {
		options.Ending = inputs.CSV.Newline
		if inputs.CSV.Encoding != csv.Bytes {
			return options, errUTF16InPlace
		}
	}
	if inputs.Inspect == nil {
		return options, nil
	}
	chunks := input.NewChunker(j.ctx, inputs.Inputs(), s.format, j.machine)
	scanner := input.Scanner{Work: func([]byte) error { return nil }}
	threads := j.machine.Threads(plan.Limits{Threads: j.spec.Threads})
	return options, chunks.Scan(threads, leaf.DefaultBytes/4, func() input.Scanner { return scanner })
}

// keepOriginal makes a wrong guess cost nothing.
func (j *job) keepOriginal(f *inplace.File, guess string) error {
	withoutCopy := errors.New("to sort without a guess and a copy, use --in-place for text, or " + stateLayout)
	kept, err := f.KeepCopy(".orig")
	if err != nil {
		return errors.Join(err, withoutCopy)
	}
	j.warn(diag.Errorf("%s: %s; the original is kept as %s", diag.Name(j.spec.Inputs[0]), guess, diag.Name(kept)))
	j.warn(withoutCopy)
	return nil
}

// recoverToOutput cannot write over the file or its journal, as the output refuses both.
func (j *job) recoverToOutput() error {
	out, err := j.openOutput(input.NewSet(j.spec.Inputs, j.inputOptions(j.spec.Request)))
	if err != nil {
		return err
	}
	err = overwrite.RecoverTo(out, j.spec.Inputs[0], j.tempDirs(), j.warn)
	if errors.Is(err, overwrite.ErrNone) {
		err = inplace.RecoverTo(j.ctx, out, j.spec.Inputs[0], j.inPlaceOptions(), j.spec.TempDirs...)
	}
	return out.Close(err)
}
