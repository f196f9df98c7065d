package testfiles

import (
	"bytes"
	"flag"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"testing"

	"gsort/internal/testing/sorttest"
	"gsort/order"
)

var (
	cases     = flag.Int("cases", 600/sorttest.Stride(10), "random command lines to compare with GNU sort; other random tests scale with it")
	firstSeed = flag.Int("seed", 0, "the first seed of the random tests")
)

var gnuVersion = sync.OnceValue(func() []byte {
	version, _ := exec.Command("sort", "--version").Output()
	return version
})

func needGNU(t *testing.T) {
	t.Helper()
	if !bytes.Contains(gnuVersion(), []byte("GNU coreutils")) {
		sorttest.Missing(t, "GNU sort")
	}
}

// eachSeed runs a share of the cases, in parallel groups that each have their place.
func eachSeed(t *testing.T, divisor int, f func(p place, r *rand.Rand)) {
	const groups = 4
	for group := range groups {
		t.Run(fmt.Sprint(group), func(t *testing.T) {
			t.Parallel()
			p, seed := newPlace(t), *firstSeed+group
			defer func() {
				if t.Failed() {
					t.Log("at seed", seed)
				}
			}()
			for ; seed < *firstSeed+*cases/divisor; seed += groups {
				f(p, sorttest.Rand(seed))
			}
		})
	}
}

func randomLocale(t *testing.T, r *rand.Rand) string {
	name := sorttest.Pick(r, "C", "C", "C", "C", "C.UTF-8", "en_US.UTF-8", "en_US.UTF-8", "de_DE.UTF-8", "cs_CZ.UTF-8", "da_DK.UTF-8",
		"tr_TR.UTF-8", "fr_FR.UTF-8", "de_DE.iso88591", "ru_RU.koi8r", "ja_JP.eucjp")
	sorttest.Locale(t, name)
	return name
}

// orderArguments returns random ordering options, other than -R, and a separator that suits them.
func orderArguments(r *rand.Rand) (args []string, separator byte) {
	o := sorttest.Options(r)
	letters := func(f order.Flags) string { return (f &^ order.Random).String() }
	global := letters(o.Flags)
	if o.Stable {
		global += "s"
	}
	if o.Unique {
		global += "u"
	}
	if global != "" {
		args = append(args, "-"+global)
	}
	if o.HasSeparator {
		args = append(args, sorttest.Pick(r, "-t", "--field-sep=")+string(o.Separator))
	}
	for _, k := range o.Keys {
		spec := fmt.Sprintf("-k%d.%d%s", k.Start.Field, k.Start.Char, letters(k.Flags))
		if k.End.Field > 0 {
			spec += fmt.Sprintf(",%d.%d%s", k.End.Field, k.End.Char, sorttest.Pick(r, "", "", "b"))
		}
		args = append(args, spec)
	}
	return args, o.Separator
}

// planArguments returns options that must not change the result.
func planArguments(r *rand.Rand) []string {
	return strings.Fields(sorttest.Pick(r, "", "", "-S1", "-S8K --batch-size=2", "-S64K --parallel=3", "-S3M --parallel=3", "--parallel=1", "-S20K --compress-program=gzip"))
}

// lineCount is mostly small, and sometimes enough for threads and several leaves.
func lineCount(r *rand.Rand) int {
	if r.IntN(25) == 0 {
		return 20000
	}
	return r.IntN(sorttest.Pick(r, 4, 60, 60, 600))
}

// compare runs both programs under the name sort.
func (p place) compare(program string, env []string, stdin []byte, args []string) {
	p.Helper()
	run := func(program string) outcome {
		cmd := p.command(program, args...)
		cmd.Args[0], cmd.Stdin, cmd.Env = "sort", bytes.NewReader(stdin), append(cmd.Env, env...)
		return outcomeOf(p.T, cmd)
	}
	got, want, what := run(program), run("sort"), fmt.Sprintf("LC_ALL=%s %s sort %q", p.locale, env, args)
	// GNU sort translates its messages, and rewords some from release to release.
	comparable := (p.locale == "C" || p.locale == "en_US.UTF-8") && bytes.Contains(gnuVersion(), []byte(" 9.1\n"))
	if got.status != want.status || comparable && got.stderr != want.stderr {
		p.Fatalf("%s:\n got status %d, %q\nwant status %d, %q", what, got.status, got.stderr, want.status, want.stderr)
	}
	p.same(what, got.stdout, want.stdout)
}

func TestRandomSortsAgreeWithGNU(t *testing.T) {
	t.Parallel()
	needGNU(t)
	eachSeed(t, 1, func(p place, r *rand.Rand) {
		p.locale = randomLocale(p.T, r)
		args, separator := orderArguments(r)
		terminator := sorttest.Pick[byte](r, '\n', '\n', '\n', 0)
		if terminator == 0 {
			args = append(args, "-z")
		}
		mode, names := sorttest.Pick(r, "", "", "", "", "-m", "-c", "-C", "--debug"), []string{"a", "b", "c"}[:1+r.IntN(3)]
		if mode == "--debug" && *otherBuild != "" && p.locale != "C" && !strings.HasSuffix(p.locale, "UTF-8") {
			mode = "" // its text needs the C library's converters, which an emulated one lacks
		}
		for _, name := range names {
			data := sorttest.Lines(r, lineCount(r), separator, terminator)
			if p.write(name, data[:len(data)-min(len(data), r.IntN(4)/3)]); mode != "" && r.IntN(4) > 0 {
				p.write(name, p.output("sort", append(args, name)...))
			}
		}
		if mode == "-c" || mode == "-C" {
			names = names[:1]
		}
		if len(p.read("a")) < 100<<10 && mode != "-m" { // merging what is not sorted depends on the batches
			args = append(args, planArguments(r)...)
		}
		names[0] = sorttest.Pick(r, "a", "-")
		p.compare(sorttest.Pick(r, gsort, gsort, gsortWithoutCgo()), nil, p.read("a"), slices.Concat(args, strings.Fields(mode), names))
	})
}

func TestRandomArgumentsAgreeWithGNU(t *testing.T) {
	t.Parallel()
	needGNU(t)
	words := strings.Fields(`-b -d -f -g -h -i -M -n -r -V -c -C -m -s -u -z -k -t -S -T -y -nrk2 -k2,2 -k1.2b,3.0n -k0 -k1.0 -k1,0 -k1x -k,
		-k99999999999999999999.1 -k2Mn -t, -t= -t\0 -tab -S1% -S1b -S2x -S1Y -S-1 -T. -j --rev --re --r --st --s --p=1 --parallel=0 --parallel=x
		--check=q --check=d --check=x --check= --sort=n --sort=hum --sort= --sort=x --key=2 --key --batch-size=1 --batch-size=2 --batch-size=x
		--unique=1 --compress=gzip --files0-from=list --files0-from=a --files0-from=- --debug --deb --nonsense -- - +1 +0.1n -2 -1.2r +x 2 a a b
		missing help dir`)
	eachSeed(t, 1, func(p place, r *rand.Rand) {
		if len(p.names()) == 0 {
			p.shell(`printf 'b 2,x\na 10,y\n B 2,w\n' >a; printf 'c 1\nA 3' >b; printf 'b\0a\0' >list; mkdir dir`)
		}
		p.locale = sorttest.Pick(r, "C", "C", "en_US.UTF-8")
		var args []string
		for range r.IntN(5) {
			args = append(args, sorttest.Pick(r, words...))
		}
		env := strings.Fields(sorttest.Pick(r, "", "", "", "POSIXLY_CORRECT=1", "_POSIX2_VERSION=200112", "_POSIX2_VERSION=199209"))
		p.compare(gsort, env, []byte("z 1\ny 2\n"), args)
	})
}

func TestEachLocaleCategoryOnItsOwn(t *testing.T) {
	t.Parallel()
	needGNU(t)
	eachSeed(t, 6, func(p place, r *rand.Rand) {
		p.locale = ""
		args, separator := orderArguments(r)
		var env []string
		for range 1 + r.IntN(2) {
			env = append(env, sorttest.Pick(r, "LANG", "LC_COLLATE", "LC_CTYPE", "LC_NUMERIC", "LC_TIME")+"="+sorttest.Pick(r, randomLocale(p.T, r), "de_DE.UTF-8", "xx_XX"))
		}
		p.compare(gsort, env, sorttest.Lines(r, 80, separator, '\n'), args)
	})
}
