package jumpsort

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"testing"

	"gsort/internal/engine/journal"
	"gsort/internal/files/guard"
	"gsort/internal/testing/sorttest"
)

// These tests have another program write to the file.

// Each crash is followed by an append, as when a service starts again.
func TestAppendedAfterAnyCrash(t *testing.T) {
	eachScenario(t, func(_ *testing.T, s scenario, want []byte) (int, error) {
		return s.crashEverywhere(s.disk(), func(d *fakeDisk) error {
			if !d.named {
				return nil
			}
			d.data.appendDurably("NEW LINE")
			j, err := journal.Open(d, d.log, int64(len(d.log.cached)))
			if err != nil {
				return err
			}
			if _, err := j.Identify(); err != nil {
				return err
			}
			section, err := j.Appended()
			if appended, _ := io.ReadAll(section); string(appended) != "NEW LINE" {
				return fmt.Errorf("%q counts as appended: %w", appended, err)
			}
			return s.recovers(d, slices.Concat(want, []byte("NEW LINE")))
		})
	})
}

// withOther runs the scenario once for each of its storage calls, or in a quick run for some, with act just before that call.
func (s scenario) withOther(act func(d *fakeDisk, call string), check func(d *fakeDisk, err error) error) (points int, _ error) {
	for ; ; points += sorttest.Stride(3) {
		d, calls, name := s.disk(), 0, ""
		d.before = func(call string) error {
			if writes(call) {
				calls++
			}
			if calls == points+1 && name == "" {
				name = call
				act(d, call)
			}
			return nil
		}
		err := s.run(d)
		if name == "" {
			return points, err
		}
		if err := check(d, err); err != nil {
			return points, fmt.Errorf("before call %d, a %s: %w", points+1, name, err)
		}
	}
}

func TestAppendedBeforeEveryCall(t *testing.T) {
	eachScenario(t, func(_ *testing.T, s scenario, want []byte) (int, error) {
		var appended string
		points, err := s.withOther(func(d *fakeDisk, call string) {
			if appended = "NEW LINE"; call == "truncate" { // the lease holds the other program back
				appended = ""
			}
			d.data.appendDurably(appended)
		}, func(d *fakeDisk, err error) error {
			if err == nil && string(d.data.cached) != string(want)+appended {
				return fmt.Errorf("the file ends in %q", d.data.cached[max(len(d.data.cached)-40, 0):])
			}
			return err
		})
		return points * len(crashes), err
	})
}

// A program appends before each call, and the power fails before each too.
func TestCrashBesideASteadyWriter(t *testing.T) {
	eachScenario(t, func(_ *testing.T, s scenario, want []byte) (points int, err error) {
		d, r := s.disk(), sorttest.Rand(5)
		d.truncates = false
		appendAndCrash := func() {
			line := fmt.Sprintf("%7d\n", points)
			d.data.appendDurably(line)
			want = append(want, line...)
			for _, c := range []crash{killed, torn} {
				if after := d.after(c, r); after.named && err == nil && points%sorttest.Stride(3) == 0 {
					err = s.recovers(after, want)
				}
			}
			points += len(crashes)
		}
		d.before = func(call string) error {
			if writes(call) && d.named {
				appendAndCrash()
			}
			return nil
		}
		runErr := s.run(d)
		if runErr == nil && !bytes.Equal(d.data.cached, want) {
			runErr = errors.New("the file lacks appended lines")
		}
		return points, cmp.Or(err, runErr)
	})
}

func TestEmptiedBeforeEveryCall(t *testing.T) {
	eachScenario(t, func(_ *testing.T, s scenario, want []byte) (int, error) {
		var wasWhole bool
		points, err := s.withOther(func(d *fakeDisk, _ string) {
			wasWhole = bytes.Equal(d.data.cached, want)
			d.data.record(change{at: 0})
		}, func(d *fakeDisk, err error) error {
			switch {
			case err == nil && (wasWhole || bytes.Equal(d.data.cached, want)):
			case !errors.Is(err, guard.ErrChanged) || !d.named && len(d.data.cached) > 0:
				return fmt.Errorf("got %w; the journal is kept: %v", err, d.named)
			}
			return nil
		})
		return points * len(crashes), err
	})
}

// A byte that another program changes is either no longer needed, or stays as that program wrote it, or stops the sort.
func TestOneByteChangedBeforeEveryCall(t *testing.T) {
	s := scenarios(t)[0]
	want, r, stopped := s.sorted(), sorttest.Rand(6), 0
	var at int
	var placed bool
	_, err := s.withOther(func(d *fakeDisk, _ string) {
		placed = bytes.Equal(d.data.cached[journal.SealSize:], want[journal.SealSize:])
		at = r.IntN(len(want))
		d.data.record(change{at: int64(at), data: []byte("!")})
	}, func(d *fakeDisk, err error) error {
		if errors.Is(err, guard.ErrChanged) {
			stopped++
			return nil
		}
		if placed {
			d.data.cached[at] = want[at]
		}
		if err == nil && !bytes.Equal(d.data.cached, want) {
			return errors.New("the change has been sorted in")
		}
		return err
	})
	if err != nil || stopped == 0 {
		t.Errorf("%d sorts stopped: %v", stopped, err)
	}
}

// The size of the result alone proves nothing.
func TestReplacedByDataOfTheResultsSize(t *testing.T) {
	eachScenario(t, func(_ *testing.T, s scenario, want []byte) (int, error) {
		other := bytes.Repeat([]byte("Z"), len(want))
		return s.crashEverywhere(s.disk(), func(d *fakeDisk) error {
			if !d.named || s.version == 1 {
				return nil
			}
			d.data = &fakeFile{disk: d, cached: bytes.Clone(other), durable: bytes.Clone(other)}
			if err := s.run(d); !errors.Is(err, journal.ErrForeign) || !bytes.Equal(d.data.cached, other) {
				return fmt.Errorf("the other data is lost: %w", err)
			}
			return nil
		})
	})
}

func TestFitHasRoomForAMissingLineEnd(t *testing.T) {
	for _, size := range []int64{511, 4095, 1<<16 - 1, 1<<20 - 2, 1<<30 - 1} {
		for _, ending := range []int64{1, 2, 16} {
			h := journal.Header{Version: journal.Version, Geometry: journal.Geometry{FileSize: size + 9, Start: 9, Size: size + ending}}
			if fitted, err := Fit(h, Limits{Spare: 16 << 20, ChunkSize: 1 << 20, FanIn: 100}); err != nil || !fitted.Valid() {
				t.Errorf("%d bytes and %d more: %v", size, ending, err)
			}
		}
	}
}
