package cluster

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gsort/internal/base/lossless"
	"gsort/internal/base/sys"
	"gsort/layout"
)

func TestNamesSurviveTheManifestAndTheToken(t *testing.T) {
	const name = "x $(y) {} ;z\n\xff"
	text, _ := lossless.Marshal(Request{Inputs: []string{name}})
	if back, err := lossless.Unmarshal[Request](text); err != nil || !slices.Equal(back.Inputs, []string{name}) {
		t.Errorf("%q, %v", back.Inputs, err)
	}
	made := paths{name, &manifest{Nonce: "0a", Revision: 3}}.token(mergeStage) + "7"
	if got, err := parseToken(made); err != nil || got.paths.dir != name || got.number != 7 || strings.ContainsAny(made, " ${;\n") {
		t.Errorf("%s: %+v, %v", made, got, err)
	}
}

func TestNoTwoTasksCopyToOneBlock(t *testing.T) {
	for _, size := range []int64{0, 1, copyBlock, 7*copyBlock + 1, 1 << 43} {
		for _, tasks := range []int{1, 3, 64} {
			var end int64
			for task := range tasks {
				from, to := copyRange(size, task, tasks)
				if from != end || to < from || to < size && to%copyBlock != 0 {
					t.Fatalf("task %d of %d copies %d to %d of %d", task, tasks, from, to, size)
				}
				end = to
			}
			if end != size {
				t.Errorf("%d tasks copy %d of %d", tasks, end, size)
			}
		}
	}
}

func TestGuessesWhetherALineIsWithinQuotes(t *testing.T) {
	format := layout.Format{Terminated: true, Terminator: '\n', Quoted: true, Separator: ','}
	text := strings.Repeat("1,\"a\nb,c\n\"\n", 9)
	for line, want := range map[int64]int64{0: 0, 5: 11, 9: 11, 11: 11} {
		if got, err := likelyRecordStart(strings.NewReader(text), line, format, 2); got != want || err != nil {
			t.Errorf("line at %d: %d, %v", line, got, err)
		}
	}
}

func TestTheScanAgreesWithReadingAllRecords(t *testing.T) {
	format := layout.Format{Terminated: true, Terminator: '\n', Quoted: true, Separator: ','}
	r := rand.New(rand.NewPCG(1, 2))
	var text []byte
	for range 12 { // some cells are longer than the scan's block
		text = fmt.Appendf(text, "5\",\"%s\"\n", strings.Repeat("a,\"\"b\n", r.IntN(300_000)))
	}
	recordEndFrom := func(offset int) (end int) {
		for end < offset {
			end += format.First(text[end:])
		}
		return end
	}
	lineStart := func() int { return bytes.LastIndexByte(text[:r.IntN(len(text))], '\n') + 1 }
	for i := range 8 {
		from, to := lineStart(), lineStart()
		if i%2 == 0 {
			from, to = recordEndFrom(from), recordEndFrom(to)
		}
		from, to = min(from, to), max(from, to)
		if i%4 == 0 {
			to = bytes.IndexByte(text[from:], '\n') + 1 + from
		}
		got, err := scanLines(bytes.NewReader(text[from:to]), int64(from), format)
		inCell, end := got.InCellFromRecord, recordEndFrom(from)
		if end > from {
			inCell = got.InCellFromCell
			if end <= to && got.RecordEnd != int64(end) || end > to && got.RecordEnd != 0 {
				t.Errorf("%d to %d: the record ends at %d, not %d", from, to, end, got.RecordEnd)
			}
		}
		if err != nil || inCell != (recordEndFrom(to) > to) {
			t.Errorf("%d to %d: %+v, %v", from, to, got, err)
		}
	}
}

func TestTasksStayWithinTheirGrant(t *testing.T) {
	const grant = 120 << 20
	t.Setenv("SLURM_MEM_PER_NODE", "120")
	t.Setenv("SLURM_CPUS_PER_TASK", "2")
	if r := withResources(Request{}, slurmEngine); r.Threads != 2 || r.Memory <= 0 || r.Memory >= grant {
		t.Errorf("under Slurm: %+v", r)
	}
	if r := withResources(Request{}, parallelEngine); r.Threads != 1 || r.Memory <= 0 || r.Memory*int64(sys.Processors()) >= grant {
		t.Errorf("under GNU parallel, with a task for each core: %+v", r)
	}
}
