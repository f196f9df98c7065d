package job

import (
	"cmp"
	"errors"
	"io"

	"gsort/inplace"
	"gsort/internal/base/diag"
	"gsort/internal/core"
	"gsort/internal/engine/input"
	"gsort/internal/files/guard"
	"gsort/internal/files/overwrite"
)

func (j *job) inPlaceOptions() inplace.Options {
	spec := &j.spec
	return inplace.Options{Spec: spec.By, KeepLast: spec.KeepLast, Spare: spec.Spare, NoSync: spec.NoSync, Memory: spec.Memory, Threads: spec.Threads,
		BatchSize: spec.BatchSize, Algorithm: spec.Algorithm, Progress: j.progress, Warn: j.warn, Stats: j.stats}
}

func (j *job) sortInPlace() (err error) {
	name := j.spec.Inputs[0]
	if j.spec.Mode == core.Recovering {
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
		if !guard.HasJournal(name) {
			return nil
		}
		return j.advise(inplace.ErrUnfinished)
	})
	switch _, unfinished := f.Unfinished(); {
	case j.spec.Mode == core.Recovering && !unfinished:
		j.warn(diag.About(name, inplace.ErrNoJournal))
		return nil
	case j.spec.Mode == core.Recovering:
		return f.Recover(j.ctx, j.inPlaceOptions())
	case j.spec.Guess && unfinished:
		return j.resumeGuessed(f)
	case j.spec.Guess:
		return j.beginGuessed(f)
	}
	return f.Sort(j.ctx, j.inPlaceOptions())
}

// advise adds to an error of package inplace what the user of the command can do about it.
func (j *job) advise(err error) error {
	name := j.spec.Inputs[0]
	command := guard.RecoverCommand(j.spec.Program, name)
	switch {
	case errors.Is(err, inplace.ErrUnfinished):
		return diag.Append(err, diag.Textf("to finish it, run: %s", command))
	case errors.Is(err, inplace.ErrChanged):
		return diag.Append(err, diag.Textf("if that program copied the file first, as logrotate does, the copy has the other records, unless the sort moved on "+
			"while it was made; to try, %s", moveJournal(name, "the copy")))
	case errors.Is(err, inplace.ErrLostWrite):
		return diag.Append(err, diag.Textf("once the disk has room, this finishes the sort or says that it cannot: %s", command))
	case errors.Is(err, inplace.ErrOtherOrder):
		return diag.Append(err, diag.Textf("to finish that, run: %s", command))
	case errors.Is(err, inplace.ErrMismatch) && !j.spec.HasOutput:
		return diag.Append(err, diag.Textf("if the unfinished file has been renamed or copied, as by logrotate, it still needs this journal: %s. "+
			"Otherwise try for the journal's records with: %s -o OUT. The file can be used again once the journal is moved away", moveJournal(name, "that file"), command))
	case errors.Is(err, inplace.ErrBinary):
		return diag.Append(err, diag.Textf("%s, or use -z for NUL-terminated lines", stateLayout))
	}
	return err
}

func moveJournal(name, other string) diag.Text {
	return diag.Textf("move %s beside %s, under its name with %s, and run --recover on %[2]s", diag.Name(name+guard.JournalSuffix), other, guard.JournalSuffix)
}

// resumeGuessed finishes the sort that -k FILE has begun, whichever layout that guessed.
func (j *job) resumeGuessed(f *inplace.File) error {
	options := j.inPlaceOptions()
	err := f.Sort(j.ctx, options)
	if numbers, ok := asU64(options.Spec); ok && errors.Is(err, inplace.ErrOtherOrder) {
		options.Spec = numbers
		return f.Sort(j.ctx, options)
	}
	return err
}

// beginGuessed sorts a file whose layout may not be stated.
func (j *job) beginGuessed(f *inplace.File) error {
	name, options := j.spec.Inputs[0], j.inPlaceOptions()
	sample, err := io.ReadAll(io.NewSectionReader(f.Content(), 0, guessBytes))
	if err != nil {
		return diag.File("read failed", name, err)
	}
	var guess string
	if options.Spec, guess, err = guessLayout(options.Spec, sample, f.Size()); err != nil {
		return diag.About(name, err)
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
	out, err := j.openOutput(input.NewSet([]input.Origin{input.Named(j.spec.Inputs[0])}, input.Options{}), 0)
	if err != nil {
		return err
	}
	err = overwrite.RecoverTo(out, j.spec.Inputs[0], j.tempDirs(), j.warn)
	if errors.Is(err, overwrite.ErrNone) {
		err = inplace.RecoverTo(j.ctx, out, j.spec.Inputs[0], j.inPlaceOptions(), j.spec.TempDirs...)
	}
	return j.closeOutput(out, err)
}
