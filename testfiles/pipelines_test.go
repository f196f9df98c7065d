package testfiles

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gsort/internal/engine/sorters"
	"gsort/internal/testing/sorttest"
	"gsort/layout"
)

// randomInput writes the file "in", in which lines often repeat, and returns ordering options for it.
func randomInput(p *place, r *rand.Rand) (order, plan []string) {
	p.locale = randomLocale(p.T, r)
	order, separator := orderArguments(r)
	count := lineCount(r)
	pool := slices.Collect(layout.Lines('\n').Records(bytes.ReplaceAll(sorttest.Lines(r, 1+count/sorttest.Pick(r, 1, 10), separator, '\n'), []byte{0}, nil)))
	var data []byte
	for range count {
		data = append(data, sorttest.Pick(r, pool...)...)
	}
	p.write("in", data)
	if plan = planArguments(r); count > 1000 {
		plan = []string{sorttest.Pick(r, "-S500K", "-S6M", "--parallel=3")}
	}
	return order, plan
}

func withoutKeys(args []string) []string {
	return slices.DeleteFunc(args, func(arg string) bool { return strings.HasPrefix(arg, "-k") })
}

func TestCountAndTopReplaceTheirPipelines(t *testing.T) {
	needGNU(t)
	eachSeed(t, 4, func(p place, r *rand.Rand) {
		order, plan := randomInput(&p, r)
		pipeline := `sort "$@" in`
		if r.IntN(2) == 0 {
			// Bytes that a locale does not know may collate alike; the pipeline then splits groups.
			p.write("in", bytes.ToValidUTF8(p.read("in"), nil))
			if !strings.HasSuffix(p.locale, "UTF-8") {
				p.locale = "C"
			}
			order = withoutKeys(order)
			plan = append(plan, "--count")
			pipeline += " | LC_ALL=C uniq -c"
			if r.IntN(2) == 0 {
				plan = append(plan, "--by-count")
				pipeline += " | LC_ALL=C sort -srn"
			}
		}
		if top := fmt.Sprint(sorttest.Pick(r, 0, 1, 7, 100, 5000)); r.IntN(3) > 0 {
			plan, pipeline = append(plan, "--top", top), pipeline+" | head -n "+top
		}
		p.same(fmt.Sprint(order, plan), p.output(gsort, slices.Concat(order, plan, []string{"in"})...), p.shell(pipeline, order...))
	})
}

func TestCountByKeyShowsTheFirstOfEachGroup(t *testing.T) {
	needGNU(t)
	eachSeed(t, 20, func(p place, r *rand.Rand) {
		_, plan := randomInput(&p, r)
		p.locale = "C"
		want := p.shell(`sort -s -k2 in | uniq -c -f1`)
		p.same(fmt.Sprint(plan), p.output(gsort, append(plan, "--count", "-k2", "in")...), want)
	})
}

func TestHeaderAndCompressionReplaceTheirPipelines(t *testing.T) {
	needGNU(t)
	eachSeed(t, 12, func(p place, r *rand.Rand) {
		order, plan := randomInput(&p, r)
		n := r.IntN(4)
		want := p.shell(fmt.Sprintf(`head -n %d in; { tail -n +%d in; tail -n +%[2]d in; } | sort "$@"`, n, n+1), order...)
		got := p.shell(fmt.Sprintf(`set -o pipefail; gzip <in | gsort --header=%d --decompress --compress-output=gzip "$@" - in | gzip -d`, n), slices.Concat(order, plan)...)
		p.same(fmt.Sprint(n, order, plan), got, want)
	})
}

func TestInPlaceAgreesWithGNU(t *testing.T) {
	needGNU(t)
	eachSeed(t, 6, func(p place, r *rand.Rand) {
		order, plan := randomInput(&p, r)
		if data := p.read("in"); r.IntN(3) == 0 {
			p.write("in", bytes.TrimSuffix(data, []byte{'\n'}))
		}
		want := p.output("sort", append(order, "in")...)
		p.output(gsort, slices.Concat(order, plan, []string{"--no-sync", sorttest.Pick(r, "--spare=128K", "--spare=1M"), "--in-place", "in"})...)
		p.same(fmt.Sprint(order, plan), p.read("in"), want)
	})
}

func TestBinaryRecordsInEveryMode(t *testing.T) {
	eachSeed(t, 6, func(p place, r *rand.Rand) {
		options := sorttest.BinaryOptions(r)
		o, data := sorttest.BinaryOrder(p.T, options), sorttest.RecordData(r, lineCount(r), options.Size)
		args := []string{fmt.Sprint("--record-size=", options.Size)}
		for _, f := range options.Fields {
			name := fmt.Sprintf("%c%d%s", f.Type.Kind, 8*f.Type.Size, map[bool]string{true: "be"}[f.Type.BigEndian])
			if name[0] == 'b' {
				name = fmt.Sprint("bytes", f.Type.Size)
			}
			args = append(args, fmt.Sprintf("-k%d:%s%s", f.Offset, name, map[bool]string{true: ":r"}[f.Reverse]))
		}
		for flag, set := range map[string]bool{"-r": options.Reverse, "-s": options.Stable, "-u": options.Unique} {
			if set {
				args = append(args, flag)
			}
		}
		algorithm := sorttest.Pick(r, sorters.Names()...)
		if unstable := strings.Contains(algorithm, "cksort"); algorithm[0] != 'v' && (!unstable || o.Total()) && r.IntN(2) == 0 {
			args = append(args, "--algorithm", algorithm)
		}
		cut := r.IntN(len(data)/options.Size+1) * options.Size
		p.write("a", data[:cut])
		p.write("b", data[cut:])
		script := sorttest.Pick(r, `gsort "$@" a - <b`, `cat a b | gsort -S200K "$@"`, `gsort "$@" a -o a; gsort "$@" b | gsort -m "$@" a -`,
			`cat b >>a; gsort --in-place --no-sync --spare=256K "$@" a && gsort -c "$@" a && cat a`)
		p.same(fmt.Sprint(script, args), p.shell(script, args...), sorttest.Reference(layout.Fixed(options.Size), o, data))
	})
}
