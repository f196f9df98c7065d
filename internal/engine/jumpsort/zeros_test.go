package jumpsort

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"gsort/internal/engine/journal"
	"gsort/internal/files/splice"
	"gsort/internal/testing/sorttest"
	"gsort/layout"
	"gsort/order"
)

// These tests are about the zeros that a power cut leaves while the file's size changes.

// resizings are sorts that change the file's size. Their results end at all sorts of places within a block.
func resizings(t *testing.T) (text, numbers []scenario) {
	geometry := journal.Geometry{BlockSize: 512, SpareBlocks: 40, ChunkSize: 8192, FanIn: 5}
	unique := sorttest.Order(t, order.Options{Unique: true})
	byValue, _ := order.NewBinary(order.BinaryOptions{Size: 8, Unique: true, Fields: []order.Field{{Type: order.Type{Kind: order.Unsigned, Size: 8}}}})
	for _, count := range []int{3, 64, 511, 700} {
		var lines, records []byte
		for i := range 2 * count {
			lines = fmt.Appendf(lines, "%07d\n", i*7919%count)
			records = binary.LittleEndian.AppendUint64(records, uint64(i*7919%count))
		}
		for _, truncates := range []bool{false, true} {
			name := fmt.Sprint(count, " records, truncates ", truncates)
			s := scenario{name: name, format: layout.Lines('\n'), order: unique, records: lines, geometry: geometry, truncates: truncates}
			open := s
			open.order, open.records = order.Bytes(), lines[:len(lines)-1]
			text = append(text, s, open)
			s.format, s.order, s.records = layout.Fixed(8), byValue, records
			numbers = append(numbers, s)
			if count == 64 { // records of a fixed size may look like text
				s.records = lines
				numbers = append(numbers, s)
			}
		}
	}
	return text, numbers
}

// tearResizing has another program append before each call, and cuts the power in many ways while a change of size is not yet
// synced. It calls then with what is left, and with what the file must hold in the end.
func (s scenario) tearResizing(appended string, then func(d *fakeDisk, want []byte) error) (err error) {
	d, want, r, cuts := s.disk(), s.sorted(), sorttest.Rand(7), 0
	changesSize := func(c change) bool { return c.appends || c.data == nil }
	d.before = func(call string) error {
		for i := 0; i < 12/sorttest.Stride(6) && writes(call) && err == nil && slices.ContainsFunc(d.data.unsynced, changesSize); i++ {
			cuts++
			err = then(d.after(torn, r), want)
		}
		if appended != "" && (call == "append" || call == "collapse") {
			d.data.appendDurably(appended)
			want = append(want, appended...)
		}
		return nil
	}
	if runErr := s.run(d); cuts == 0 {
		return cmp.Or(runErr, errors.New("the size has not changed"))
	}
	return err
}

func TestATornResizingAddsNothing(t *testing.T) {
	t.Parallel()
	text, numbers := resizings(t)
	for _, s := range slices.Concat(text, numbers) {
		if err := s.tearResizing("", s.recovers); err != nil {
			t.Errorf("%s, of size %d: %v", s.name, s.format.Size, err)
		}
	}
}

func TestATornResizingOfTextKeepsWhatIsAppended(t *testing.T) {
	t.Parallel()
	text, _ := resizings(t)
	r := sorttest.Rand(8)
	for _, s := range text {
		for _, before := range []string{"", "early\n", strings.Repeat("several blocks\n", 700)} {
			err := s.tearResizing(before, func(d *fakeDisk, want []byte) error {
				d.data.appendDurably("late\n")
				want = slices.Concat(want, []byte("late\n"))
				// The recovery may be cut too.
				var err error
				d.before = func(call string) error {
					if call == "sync" && d.named && err == nil && r.IntN(4*sorttest.Stride(3)) == 0 {
						err = s.recovers(d.after(torn, r), want)
					}
					return nil
				}
				return cmp.Or(s.recovers(d, want), err)
			})
			if err != nil {
				t.Errorf("%s, after %d appended bytes: %v", s.name, len(before), err)
			}
		}
	}
}

// recoversOrDoubts wants the result, or a Doubt whose remedy leads to it without the loss of any record.
func (s scenario) recoversOrDoubts(d *fakeDisk, want []byte, doubts *int) error {
	var doubt *splice.Doubt
	if err := s.recovers(d, want); !errors.As(err, &doubt) {
		return err
	}
	*doubts++
	aside := bytes.Clone(d.data.cached[doubt.Offset:])
	d.data.record(change{at: doubt.Offset})
	if err := s.run(d); err != nil {
		return err
	}
	missing, isStart := bytes.CutPrefix(want, d.data.cached)
	// The bytes in doubt may lie between the missing records.
	for len(missing) > 0 && len(aside) > 0 && missing[0] == aside[0] {
		missing, aside = missing[1:], aside[1:]
	}
	cutsARecord := s.format.Size > 0 && len(d.data.cached)%s.format.Size != 0
	if !isStart || cutsARecord || len(d.data.cached) < len(s.sorted()) || !bytes.HasSuffix(aside, missing) {
		return errors.New("the remedy loses records")
	}
	return nil
}

func TestATornResizingOfNumbersIsFinishedOrDoubted(t *testing.T) {
	t.Parallel()
	_, numbers := resizings(t)
	doubts := 0
	for _, s := range numbers {
		for _, before := range []string{"", "12345678"} {
			err := s.tearResizing(before, func(d *fakeDisk, want []byte) error {
				d.data.appendDurably("87654321")
				return s.recoversOrDoubts(d, slices.Concat(want, []byte("87654321")), &doubts)
			})
			if err != nil {
				t.Errorf("%s, after %d appended bytes: %v", s.name, len(before), err)
			}
		}
	}
	if doubts == 0 {
		t.Error("no zeros were in doubt")
	}
}

func TestAppendedZerosAreNeverDropped(t *testing.T) {
	t.Parallel()
	_, numbers := resizings(t)
	for _, s := range numbers {
		for _, count := range []int{8, splice.Block, 5 * splice.Block} {
			d, doubts := s.disk(), 0
			var err error
			d.before = func(call string) error {
				if writes(call) && d.named && err == nil {
					after := d.after(killed, nil)
					after.data.appendDurably(strings.Repeat("\x00", count))
					err = s.recoversOrDoubts(after, slices.Concat(s.sorted(), make([]byte, count)), &doubts)
				}
				return nil
			}
			// The doubt is only from the notice to the pad, and from the gap's removal to that of the seal.
			const mostDoubts = 8
			if err := cmp.Or(s.run(d), err); err != nil || doubts > mostDoubts {
				t.Errorf("%s, %d zeros: %d doubts: %v", s.name, count, doubts, err)
			}
		}
	}
}

func TestAZeroWithinAnAppendedLineIsNeverDropped(t *testing.T) {
	text, _ := resizings(t)
	s, appended := text[0], strings.Repeat("key\x00value..\n", 1000)
	d, doubts := s.disk(), 0
	var err error
	d.before = func(call string) error {
		if writes(call) && d.named && err == nil {
			after := d.after(killed, nil)
			after.data.appendDurably(appended)
			err = s.recoversOrDoubts(after, slices.Concat(s.sorted(), []byte(appended)), &doubts)
		}
		return nil
	}
	if err := cmp.Or(s.run(d), err); err != nil || doubts == 0 {
		t.Errorf("%d doubts: %v", doubts, err)
	}
}
