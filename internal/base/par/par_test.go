package par

import (
	"errors"
	"runtime"
	"slices"
	"strings"
	"testing"
)

// squares runs a pipeline over 200 items, and calls step at each stage.
func squares(workers int, step func(stage string, item int) error) (put []int, err error) {
	next := 0
	err = Pipeline(workers, func() Worker {
		var item, square int
		return Worker{
			Take: func() (bool, error) {
				item, next = next, next+1
				return item < 200, step("take", item)
			},
			Work: func() error {
				for range item % 3 {
					runtime.Gosched()
				}
				square = item * item
				return step("work", item)
			},
			Put: func() error {
				put = append(put, square)
				return step("put", item)
			},
		}
	})
	return put, err
}

func TestPipelinePutsInOrder(t *testing.T) {
	for _, workers := range []int{1, 2, 64} {
		if put, err := squares(workers, func(string, int) error { return nil }); err != nil || len(put) != 200 || !slices.IsSorted(put) {
			t.Errorf("%d workers: %v, %v", workers, put, err)
		}
	}
}

func TestPipelineStopsAtAnErrorOrPanic(t *testing.T) {
	for _, failing := range []string{"take", "work", "put"} {
		for _, fail := range []func() error{func() error { return errors.New("trouble") }, func() error { panic("trouble") }} {
			put, err := squares(8, func(stage string, item int) error {
				if stage == failing && item == 50 {
					return fail()
				}
				return nil
			})
			if err == nil || !strings.HasSuffix(err.Error(), "trouble") || len(put) > 51 {
				t.Errorf("%s: %d items were put, and the error is %v", failing, len(put), err)
			}
		}
	}
}

func TestAPanicInABranchReachesTheCaller(t *testing.T) {
	err := Guard(func() error {
		Both(func() {}, func() { panic("trouble") })
		return nil
	})
	if err == nil || err.Error() != "internal error: trouble" {
		t.Error(err)
	}
}

func TestPipelineDoesWhatIsLeftInOrder(t *testing.T) {
	var got []int
	next := 0
	err := Pipeline(4, func() Worker {
		var item int
		return Worker{
			Take: func() (bool, error) { item, next = next, next+1; return item < 2000, nil },
			Work: func() error { runtime.Gosched(); return nil },
			Leave: func() func() error {
				item := item
				return func() error { got = append(got, item); return nil }
			},
		}
	})
	if err != nil || len(got) != 2000 || !slices.IsSorted(got) {
		t.Errorf("%d items, in order: %v; %v", len(got), slices.IsSorted(got), err)
	}
}
