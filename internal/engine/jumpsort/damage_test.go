package jumpsort

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"testing"

	"gsort/internal/engine/journal"
	"gsort/internal/testing/sorttest"
)

// interrupted returns the disk after each of a scenario's syncs.
func interrupted(s scenario) (disks []*fakeDisk) {
	d := s.disk()
	d.before = func(call string) error {
		if call == "sync" && d.named {
			disks = append(disks, d.after(dropped, sorttest.Rand(1)))
		}
		return nil
	}
	_ = s.run(d)
	return disks
}

// refusedOrRight wants a sort either to come out right, or to be refused before it writes.
func refusedOrRight(t *testing.T, s scenario, d *fakeDisk, want []byte) (refusal error) {
	t.Helper()
	wrote := false
	d.before = func(call string) error {
		wrote = wrote || writes(call)
		return nil
	}
	err := s.recovers(d, want)
	known := errors.Is(err, journal.ErrDamaged) || errors.Is(err, journal.ErrVersion) || errors.Is(err, journal.ErrForeign)
	if err != nil && (wrote || !known) {
		t.Fatalf("got %v; wrote: %v", err, wrote)
	}
	return err
}

func TestDamageIsRefusedOrHarmless(t *testing.T) {
	s := scenarios(t)[0]
	want, r, refused := s.sorted(), sorttest.Rand(1), 0
	for _, before := range interrupted(s) {
		for range 20 {
			d := before.after(dropped, r)
			content := sorttest.Pick(r, d.data.cached, d.log.cached[:120], d.log.cached[4096:4500], d.log.cached[8192:8600], d.log.cached[4*4096:])
			content[r.IntN(len(content))] ^= 1 << r.IntN(8)
			copy(d.data.durable, d.data.cached)
			if refusedOrRight(t, s, d, want) != nil {
				refused++
			}
		}
	}
	if refused == 0 {
		t.Error("no damage was refused")
	}
}

// Whatever takes the file's place after a crash, it is never overwritten without a trace.
func TestReplacedByOtherData(t *testing.T) {
	eachScenario(t, func(_ *testing.T, s scenario, want []byte) (int, error) {
		r := sorttest.Rand(4)
		return s.crashEverywhere(s.disk(), func(d *fakeDisk) error {
			if !d.named {
				return nil
			}
			other := s.original()
			if s.version == 1 || r.IntN(2) == 0 {
				for i := range other {
					other[i] = byte('A' + r.IntN(26))
				}
			} else {
				other[len(s.head)+r.IntN(len(s.records))] = '!' // restored from a backup, and edited
			}
			d.data = &fakeFile{disk: d, cached: bytes.Clone(other), durable: bytes.Clone(other)}
			err := s.recovers(d, want)
			switch {
			case errors.Is(err, journal.ErrForeign) && bytes.Equal(d.data.cached, other):
			case err == nil && s.version == 1 && bytes.Equal(d.keptAside, other):
			default:
				return fmt.Errorf("the other data is lost: %w", err)
			}
			return nil
		})
	})
}

func TestRecordsCanBeReadAfterAnyCrash(t *testing.T) {
	eachScenario(t, func(_ *testing.T, s scenario, want []byte) (int, error) {
		return s.crashEverywhere(s.disk(), func(d *fakeDisk) error {
			if !d.named {
				return nil
			}
			j, err := journal.Open(d, d.log, int64(len(d.log.cached)))
			if err != nil {
				return err
			}
			if _, err := j.Identify(); err != nil {
				return err
			}
			head, headErr := io.ReadAll(j.Head())
			records, err := io.ReadAll(j.Records())
			if !bytes.Equal(append(head, s.reference(records)...), want) {
				return errors.New("the records differ")
			}
			return errors.Join(headErr, err)
		})
	})
}

func TestRefusals(t *testing.T) {
	s := scenarios(t)[0]
	disks := interrupted(s)
	for name, c := range map[string]struct {
		damage func(d *fakeDisk)
		want   error
	}{
		"later version": {func(d *fakeDisk) { d.log.cached[16] = 99 }, journal.ErrVersion},
		"cut":           {func(d *fakeDisk) { d.log.cached = d.log.cached[:len(d.log.cached)-1] }, journal.ErrDamaged},
		"empty":         {func(d *fakeDisk) { d.log.cached = nil }, journal.ErrDamaged},
		"no slot":       {func(d *fakeDisk) { clear(d.log.cached[4096 : 3*4096]) }, journal.ErrDamaged},
		"file cut":      {func(d *fakeDisk) { d.data.cached = d.data.cached[:len(d.data.cached)-1] }, journal.ErrForeign},
		"another file":  {func(d *fakeDisk) { d.data.cached = bytes.Repeat([]byte{'\n'}, len(d.data.cached)) }, journal.ErrForeign},
	} {
		d := disks[len(disks)/2].after(dropped, sorttest.Rand(1))
		c.damage(d)
		if err := refusedOrRight(t, s, d, nil); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
}

// FuzzJournal changes a journal's header and first slot, and mends their
// checksums so that the reader's other checks are reached. Such a journal may
// describe any outcome, but must neither crash the sort nor keep it from ending.
func FuzzJournal(f *testing.F) {
	s := scenario{}
	var disks []*fakeDisk
	for i := range 200 {
		r := sorttest.Rand(i)
		f.Add(uint16(r.Uint32()), r.IntN(4) == 0, uint16(r.IntN(300)), []byte{byte(r.IntN(1 << r.IntN(9)))})
	}
	f.Fuzz(func(t *testing.T, moment uint16, inHeader bool, at uint16, patch []byte) {
		if disks == nil {
			s = scenarios(t)[0]
			disks = interrupted(s)
		}
		d := disks[int(moment)%len(disks)].after(dropped, sorttest.Rand(1))
		part := d.log.cached[4096:8192]
		if clear(d.log.cached[8192 : 3*4096]); inHeader {
			part = d.log.cached[:4096]
		}
		size := checksummed(part)
		copy(part[int(at)%size:size], patch)
		binary.LittleEndian.PutUint32(part[size:], journal.Checksum(0, part[:size]))
		calls := 0
		d.before = func(string) error {
			if calls++; calls == 100_000 {
				t.Error("the sort does not end")
				return errors.New("stop")
			}
			return nil
		}
		if err := s.run(d); err != nil && bytes.Contains([]byte(err.Error()), []byte("runtime error")) {
			t.Fatal(err)
		}
	})
}
