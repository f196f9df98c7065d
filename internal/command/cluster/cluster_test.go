package cluster

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"gsort/layout"
)

func TestNamesSurviveTheManifestAndTheToken(t *testing.T) {
	const name = "x $(y) {} ;z\n\xff"
	text, _ := json.Marshal(Request{Inputs: []Text{name}})
	var back Request
	if err := json.Unmarshal(text, &back); err != nil || !slices.Equal(back.Inputs, []Text{name}) {
		t.Errorf("%q, %v", back.Inputs, err)
	}
	made := token(name, mergeStage) + "7"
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
