package reduce_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"gsort/internal/engine/external"
	"gsort/internal/engine/input"
	"gsort/internal/engine/plan"
	"gsort/internal/engine/reduce"
	"gsort/internal/files/output"
	"gsort/internal/tag"
	"gsort/internal/testing/sorttest"
	"gsort/layout"
	"gsort/order"
)

// These reducers are written as a newcomer would. The engine has never heard of them.

func last(r reduce.Reducer) reduce.Reducer {
	fold := &reduce.Fold{Of: r.Runs,
		Each: func(dst []byte, g *reduce.Group, record []byte) []byte { g.Record = record; return dst },
		End:  func(dst []byte, g *reduce.Group) []byte { return append(dst, g.Record...) }}
	r.End.Folds = append(r.End.Folds, fold)
	return r
}

func topOfEach(r reduce.Reducer) reduce.Reducer {
	fold := &reduce.Fold{Of: r.Runs, Each: func(dst []byte, g *reduce.Group, record []byte) []byte {
		if g.Size > 3 {
			return dst
		}
		return append(dst, record...)
	}}
	r.End.Folds = append(r.End.Folds, fold)
	return r
}

func repeated(r reduce.Reducer) reduce.Reducer {
	r.End.Folds = append(r.End.Folds, &reduce.Fold{Of: r.Runs, End: func(dst []byte, g *reduce.Group) []byte {
		if g.Size == 1 {
			return dst
		}
		return append(dst, g.Record...)
	}})
	return r
}

var lines = layout.Lines('\n')

// groupsOf returns the lines of each key, in order. A few groups are far larger than a slice, and most have one or two lines.
func groupsOf(seed int) (data []byte, groups [][]string) {
	r, byKey := sorttest.Rand(seed), map[int][]string{}
	for i := range 40_000 {
		key := sorttest.Pick(r, 7, 7, 8, 20_000, r.IntN(30_000), r.IntN(30_000), r.IntN(30_000))
		line := fmt.Sprintf("%05d %d\n", key, i)
		data, byKey[key] = append(data, line...), append(byKey[key], line)
	}
	for _, group := range byKey {
		groups = append(groups, group)
	}
	slices.SortFunc(groups, func(a, b []string) int { return strings.Compare(a[0], b[0]) })
	return data, groups
}

func TestAFoldSeesEachGroupWholeUnderAnyLimits(t *testing.T) {
	byKey := order.FromLevels([]order.Level{{Field: func(line []byte) []byte { return line[:5] }}}, false)
	all := reduce.All(tag.Plain(lines), byKey)
	for name, c := range map[string]struct {
		reducer func(isMerge bool) reduce.Reducer
		keep    func(group []string) []string
	}{
		"last":                    {func(bool) reduce.Reducer { return last(all) }, func(g []string) []string { return g[len(g)-1:] }},
		"top of each":             {func(bool) reduce.Reducer { return topOfEach(all) }, func(g []string) []string { return g[:min(len(g), 3)] }},
		"repeated":                {func(bool) reduce.Reducer { return repeated(all) }, func(g []string) []string { return g[:min(len(g)-1, 1)] }},
		"last of the top of each": {func(bool) reduce.Reducer { return last(topOfEach(all)) }, func(g []string) []string { return g[min(len(g), 3)-1:][:1] }},
		"count": {func(isMerge bool) reduce.Reducer { return reduce.Count(all, reduce.Counting{IsLate: isMerge}) },
			func(g []string) []string { return []string{fmt.Sprintf("%7d %s", len(g), g[0])} }},
	} {
		for seed, limits := range []plan.Limits{{}, {Memory: 64 << 10, Threads: 1, BatchSize: 2}, {Memory: 300 << 10, Threads: 5}, {Memory: 2 << 20, Threads: 3}} {
			data, groups := groupsOf(seed)
			var want []string
			for _, group := range groups {
				want = append(want, c.keep(group)...)
			}
			limits.TempDirs = []string{t.TempDir()}
			check := func(how string, r reduce.Reducer, data []byte, want []string) {
				do := external.Sort
				if how == "merge" {
					do = external.Merge
				}
				var got bytes.Buffer
				inputs := []*input.Input{input.OfRecords(input.Reader("in", bytes.NewReader(data)), lines)}
				if err := do(t.Context(), &output.Stream{Writer: &got}, inputs, external.Job{Reducer: r, Limits: limits, Machine: plan.Host()}); err != nil {
					t.Fatal(err)
				}
				sorttest.Equal(t, fmt.Sprint(name, " ", how, " ", seed), got.Bytes(), []byte(strings.Join(want, "")))
			}
			check("sort", c.reducer(false), data, want)
			check("merge", c.reducer(true), []byte(strings.Join(slices.Concat(groups...), "")), want)
			check("top", reduce.Top(c.reducer(false), 100), data, want[:100])
		}
	}
}
