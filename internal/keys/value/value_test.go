package value

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"
)

// A ladder has rungs in rising order, each of values that are equal, and values that cannot be read.
type ladder struct {
	syntax     Syntax
	rungs, bad string
}

// Rungs are separated by a line or by <, and values by |.
var ladders = []ladder{
	{Syntax{Type: Time}, `0000-01-01T00:00:00+23:59 < 1899-12-31 < 1/27/69 | 27.01.69 < 1969-12-31T23:59:59.9 < 1970 | 1970-01 | Jan 1970
		2001-09-09T01:46:40Z | 1000000000 | 1000000000000 < 1000000000.5 | 1000000000500 | 1000000000500000000
		2016-12-31T23:59:59.999 < 2016-12-31T23:59:60Z < 2016-12-31 24:00 | 2017-01-01 | 2016-W52-6 12:00 -1200 < 2020-W53-5 | 2021-001
		2024-02-29 | 29.2.2024 | 29/02/2024 | 2/29/2024 | 2024/2/29 | 20240229 | 29 Feb 2024 | February 29th, 2024 | 29-FEB-2024 | 2/29/2024 12:00 AM | 2024-060
		2024-10-10T20:55:36Z | [10/Oct/2024:13:55:36 -0700] | Thu, 10 Oct 2024 13:55:36 PDT | Thu Oct 10 20:55:36 UTC 2024 | 2024-10-11 02:25:36+05:30
		2024-10-10 20:55:36,5 | 10/10/2024 8:55:36.50 p.m. | 20241010T225536.5+02 | 2024-10-10 22:55:36.5 +0200 CEST | 2024-10-10,20:55:36.5
		2024-10-10T20:55:36.500000000000000000001 < Thu Oct 10 2024 23:00:00 GMT+0200 (Central European Summer Time) | October 10, 2024 at 9 PM
		12/13/68 12:00 < 9999-12-31T23:59:59-23:59`,
		`01/02/2024 | 2023-02-29 | 2024-13-01 | 2024-01-01T25:00 | 2024-01-01 13:00 PM | 2024-01-01T10:00 IST | 22-01-27 | Oct-24 | yesterday | 2024.5 | 5 | 2023-W53-1 | 2024-01-011`},
	{Syntax{Type: Time}, `Jan | Jan 1 00:00:00 < Feb 29 01:00:00 < Mar  5 01:00:00 | 5 March 1:00 < Sept 1 < December`, `Feb 30 | Ja`},
	{Syntax{Type: Time}, `12:05 AM | 0:05 < 9:00 | 9 am < 12:00 PM < 13:55:36`, `25:00 | 9:5`},
	{Syntax{Type: Time}, `1999-01-01 10:00 | 199901011000 | 199901011000.0 < 2001-01-01 | 978307200 | 978307200000 | 978307200000000 | 978307200000000000
		2017-03-24T20:12:47.764Z | 1490386367764.0 | 1490386367764 < 1490386367764.05 | 1490386367.76405 < 1490386367764.5 < 1490386367765
		2019-04-19 | 2019.04.19. | 2019. 04. 19. | 19.04.2019. | 20190419.0 < 2019.04.19. 10:00 | 19.04.2019. 10:00
		2024-03-01 10:00:01 | 2024-03-01 10:00:01, | 2024-03-01T10:00:01Z: | [2024-03-01 10:00:01]; | 2024-03-01 19:30:01 ACST < 999912312359`,
		`010220241000 | 2024-03-01 10:00:01,, | 2019.04. | , | 1490386367764.x | 2024-03-01 10:00 BST`},
	{Syntax{Type: Time, TimeFormat: "%T:%L"}, `22:15:29:0 | 22:15:29:000 < 22:15:29:9 < 22:15:29:99 | 22:15:29:099 < 22:15:29:606`, `22:15:29: | 22:15:29:1000`},
	{Syntax{Type: Time, TimeFormat: "%Q"}, `-1001 < -1000 < -999 < -1 < 0 < 5 | 5.0 < 5.5 < 999 < 1000 < 199901011000 < 9999999999999`, `x | 99999999999999`},
	{Syntax{Type: Time, TimeZone: "+05:30"}, `2024-03-01 05:30 | 2024-03-01T00:00Z | 1709251200 | 1.3.2024 5:30 AM < 2024-03-01 05:30Z`, ``},
	{Syntax{Type: Duration}, `-2d < -1h30m | -1:30:00 | -PT90M < -1s | -1 day, 23:59:59 | -1 days +23:59:59 < -1ns < 0 | 0s | 0:00 | now | P0D
		0.25ns < 1us | 1µs | 1μs | 1e-6s < 250ms | 0.25 | .25s | 0,25 s | 0:00.25 < Less than a second ago < 1s | 1 | 1 sec | a second < 1.234s | 1234 ms
		About a minute ago | 60s < 4:13 | 4m13s | 04:13 | 4 min 13 s < 45m | 45 minutes < About an hour ago | 1h | 1 hr | 60:00 < 1:02:03 | 01:02:03,0 < 77m
		1h30m | 1H30M | PT1H30M | 1.5h | 1 hour and 30 minutes | PT1,5H < 1 day, 2:03 | 1-02:03 | 26:03:00
		2-03:04:05 | 2.03:04:05 | 2 days, 3:04:05 | 2 days 03:04:05 | P2DT3H4M5S < 3 days | 3d < 5d17h < 2 weeks ago | P2W | 14d
		1mo | P1M | 1 month < 8 weeks ago < 2 months ago < 1y | 365d | P1Y < 1 year 2 mons < 2y45d < 99999999999y`,
		`5M | 1h30 | 30m1h | 1h1h | 4:5 | 4:60 | 1:2:3:4 | 2-03 | P | PT | P1H | PT1D | 1,200ms | h | ago | a | 5 apples | about 5 | less 5s | just 5s | inf | 1e30y | --5s | 5s ago ago | 5s,`},
	{Syntax{Type: Duration, Decimal: ','}, `1,200s < 1,5s < 1.200s`, `1.5s`},
	{Syntax{Type: Time, DayFirst: true}, `02/01/2024 | 2-1-2024 < 01/02/2024 | 2024-02-01 < 13/02/2024`, `02/13/2024`},
	{Syntax{Type: Time, MonthFirst: true}, `01/02/2024 | 02.01.2024 < 02/01/2024 < 02/13/2024`, `13/02/2024`},
	{Syntax{Type: Time, TimeFormat: "%y%m%d %I.%M %p %z"}, `691231 11.59 pm Z < 240102 12.00 AM +0100 < 240102 12.00 am +00:00`, `240102 | 240230 01.00 AM Z`},
	{Syntax{Type: Time, TimeFormat: "%s"}, `-9999999999 < -1 < 0 | 0.0 < 5 < 5.5 < 9999999999`, `99999999999 | x`},
	{Syntax{Type: Time, TimeFormat: "%d%b%Y:%T.%f"}, `31DEC2023:23:59:59.09 < 31Dec2023:23:59:59.1 < 1jan2024:0:0:0.0`, `1jan2024:0:0:0`},
	{Syntax{Type: Number}, `-inf | -Infinity < -1e400 < -1,234,567.5 | (1.234.567,5) < (5) | 5- | -$5 | $-5 | ($5.00) | $(5) | −5 | -5 € < -1e-400
		0 | -0 | 0,0 | 0e9 < 1e-400 < 5% | .05 | 0,05 | 5e-2 | 5 % < 0.123 < 5 | 5. | 5,- | +5 | US$5 | 5 EUR | 05 | 5 zł
		1 200 | 1'200.00 | 1,200.0 | 1.200,0 | 1.2e3 | 1.200E+3 < 1,23,456 < 9007199254740992 < 9007199254740993 < 1e61 < 1e62 < inf | ∞`,
		`1,200 | 1.200 | 1,2,3 | 1.2.3 | 15.03.2024 | 12 34 | 1234,567.5 | 5k | 5 MIO | 50¢ | --5 | -5- | (5 | 5) | $5% | $ | . | 0x10 | 1e | 1e1234567890`},
	{Syntax{Type: Number, Decimal: '.'}, `1.200 < 999 < 1,200`, `1,5 | 1.200.000`},
	{Syntax{Type: Number, Decimal: ','}, `1,200 < 999 < 1.200`, `1.5 | 1,200,000`},
	{Syntax{Type: Size}, `-1K < 0 | 0B | 0Bi | 0 GiB < 5 bytes < 1kB | 1 KB | 1e3 < 1001 < 1K | 1k | 1Ki | 1 KiB | 1024 B < 900K < 0,9 MiB < 1MB | 1,000,000
		512Mi | 0.5G < 1.2 GB | 1200MB < 3GiB | 3221225472 < 16E | 18446744073709551616 < 1Q`, `1X | 1 GBs | K | 1.234G | $5`},
	{Syntax{Type: Size, Decimal: '.'}, `1.200K < 1.5 kB < 1,200K`, `1,5K`},
	{Syntax{Type: IP}, `0.0.0.0/0 < *:22 | 0.0.0.0:22 < 9.255.0.1 < 10.0.0.0/8 < 10.0.0.0/24 < 10.0.0.0 | 10.0.0.0/32 < 10.0.0.3 | 10.0.0.3:* < 10.0.0.3:0 < 10.0.0.3:80 < 10.0.0.3%lo:80 < 10.0.0.3:443 < 10.0.0.3:65535
		10.0.0.20 < :: < ::1 | 0:0::0:1 | [::1] < [::1]:22 < [::1]:443 < ::ffff:1.2.3.4 < FE80::1 < fe80::1%eth0 < [fe80::1%eth0]:80 | [fe80::1]%eth0:80`,
		`1.2.3 | 1.2.3.256 | 010.0.0.1 | 1.2.3.4/33 | 1.2.3.4/ | 1.2.3.4:65536 | 1.2.3.4: | 1.2.3.4/8:80 | [::1 | [::1]x:1 | [ | host:80 | host`},
	{Syntax{Type: Semver}, `0.9.0 < 0.10.0 < 1.0.0-2 < 1.0.0-999 < 1.0.0-1000 < 1.0.0-99999999999999999999 < 1.0.0-A < 1.0.0-alpha < 1.0.0-alpha.1 < 1.0.0-alpha.beta
		1.0.0-alpha-1 < 1.0.0-beta.2 < 1.0.0-beta.11 < 1.0.0-rc.1 | v1.0.0-rc.1+7 < 1.0.0 | v1.0.0+build.01 < 1.300.0 < 1.1000.0`,
		`1.2 | 1.2.3.4 | 01.2.3 | 1.2.3- | 1.2.3-01 | 1.2.3-a..b | 1.2.3+ | 1.2.3rc1 | v`},
	{Syntax{Type: Length}, `z | é < ab | 日本 < ` + strings.Repeat("x", 252) + "<" + strings.Repeat("x", 253) + "<" + strings.Repeat("x", 300), ``},
}

func values(list string) (all [][]byte) {
	for text := range strings.SplitSeq(list, "|") {
		if text = strings.TrimSpace(text); text != "" {
			all = append(all, []byte(text))
		}
	}
	return all
}

func readerFor(t testing.TB, s Syntax) Reader {
	t.Helper()
	r, err := s.Reader()
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// compareBothWays fails unless two values' keys compare as the values do.
func compareBothWays(t *testing.T, r Reader, a, b []byte) int {
	t.Helper()
	keyA, okA := r.AppendKey(nil, a)
	keyB, okB := r.AppendKey(nil, b)
	if !okA || !okB {
		t.Fatalf("%q: %v, %q: %v", a, okA, b, okB)
	}
	c := r.Compare(a, b)
	if bytes.Compare(keyA, keyB) != c || keyA[0] == BelowAll || keyA[0] == AboveAll {
		t.Fatalf("%q and %q compare as %d, with keys %x and %x", a, b, c, keyA, keyB)
	}
	return c
}

// checkShortcut fails if the shortcut reads a text differently from the full parser. It reports whether the shortcut read the text.
func checkShortcut(t *testing.T, s Syntax, text []byte) bool {
	t.Helper()
	plain := readerFor(t, s)
	key, traits, ok := plain.Quick([]byte{}, text)
	_, sameTraits, sameOK := plain.Quick(nil, text)
	wantKey, wantOK := plain.AppendKey(nil, text)
	wantTraits, _ := plain.Check(text)
	if ok != sameOK || ok && (!wantOK || !bytes.Equal(key, wantKey) || traits != wantTraits || sameTraits != traits) {
		t.Fatalf("%+v: %q has the key %x and traits %b, not %x and %b (%v)", s, text, key, traits, wantKey, wantTraits, wantOK)
	}
	return ok
}

func TestShortcutsAgreeWithTheParsers(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 0))
	forms := strings.Split("####-0#-##T##:##:##.###Z|####-0#-0# ##:##-0#:##|[##/Oct/####:0#:##:## +0#00]|#/##/#### #:## PM|#.#.####|"+
		"-$#,###.##|###,###|##.###|#.###.###,#|################|###.# GB|####Mi|#,#K|###.##.#.1##|v#.##.###|#.#.#-rc.#", "|")
	taken := map[string]int{}
	for range 100_000 {
		text := []byte(forms[random.IntN(len(forms))])
		for i := range text {
			if text[i] == '#' || random.IntN(40) == 0 {
				text[i] = "0001123456789"[random.IntN(13)]
			}
		}
		if random.IntN(4) == 0 {
			text[random.IntN(len(text))] = ".,:-/ +TAe"[random.IntN(10)]
			text = text[:len(text)-random.IntN(3)]
		}
		if s := ladders[random.IntN(len(ladders))].syntax; checkShortcut(t, s, text) {
			taken[s.Type]++
		}
	}
	if len(taken) != 5 {
		t.Errorf("shortcuts were taken only for %v", taken)
	}
}

func TestLadders(t *testing.T) {
	for _, l := range ladders {
		r := readerFor(t, l.syntax)
		rungs := strings.FieldsFunc(l.rungs, func(r rune) bool { return r == '<' || r == '\n' })
		for i := range rungs {
			for j := range rungs {
				for _, a := range values(rungs[i]) {
					for _, b := range values(rungs[j]) {
						if got := compareBothWays(t, r, a, b); got != cmp.Compare(i, j) {
							t.Errorf("%+v: %q and %q compare as %d", l.syntax, a, b, got)
						}
					}
				}
			}
		}
		for _, text := range values(l.bad) {
			if _, ok := r.Check(text); ok {
				t.Errorf("%+v reads %q", l.syntax, text)
			}
		}
	}
}

func TestTimesAreThoseOfPackageTime(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	layouts := []string{time.RFC3339Nano, time.RFC1123Z, "[02/Jan/2006:15:04:05 -0700]", "January 2, 2006 3:04:05 PM -07:00", "2.1.2006 15:04:05 -07:00"}
	for range 20_000 {
		zone := time.FixedZone("", 900*(random.IntN(100)-50))
		at := time.Unix(random.Int64N(300e9)-62e9, 0).In(zone)
		text := at.Format(layouts[random.IntN(len(layouts))])
		if m, _, ok := new(timeReader).parse([]byte(text)); !ok || m.ticks != 2*at.Unix() {
			t.Fatalf("%s: %d, %v; want %d", text, m.ticks/2, ok, at.Unix())
		}
		year, week := at.ISOWeek()
		text = fmt.Sprintf("%04d-W%02d-%d", year, week, (at.Weekday()+6)%7+1)
		if r := readerFor(t, Syntax{Type: Time}); compareBothWays(t, r, []byte(text), []byte(at.Format(time.DateOnly))) != 0 {
			t.Fatalf("%s is not %v", text, at)
		}
	}
}

func TestSizesAreExact(t *testing.T) {
	const prefixes = "kmgtpezyrq"
	random, r := rand.New(rand.NewPCG(2, 0)), readerFor(t, Syntax{Type: Size, Decimal: '.'})
	for range 5000 {
		number := fmt.Sprintf("%d.%d", random.Uint64()>>random.IntN(64), random.Uint64()>>random.IntN(64))
		power := random.IntN(len(prefixes))
		exact, _ := new(big.Rat).SetString(number)
		exact.Mul(exact, new(big.Rat).SetInt(new(big.Int).Lsh(big.NewInt(1), uint(10*power+10))))
		if text := number + prefixes[power:power+1]; compareBothWays(t, r, []byte(text), []byte(exact.FloatString(20))) != 0 {
			t.Fatalf("%s is not %s", text, exact.FloatString(20))
		}
	}
}

func TestSuggest(t *testing.T) {
	for column, want := range map[string]string{
		"192.168.100.200": IP, "15.03.2024": Time, "01/02/2024 | 13/02/2024": Time, "inf": Number, "$5 | 1.25": Number, "1.2.3": Semver,
		"1.2 GB": Size, "512B | 77MB": Size, "850M | 1.2G | 12": Size, "77m | 5d": Duration, "77m | 5m": Duration, "4:13 | 1:02:03": Duration,
		// No type is sure to be right for these.
		"x1": "", "01/02/2024": "", "1,200 | 5": "", "850M": "", "850M | 1.2B": "", "850M | 2B": "", "1K | 1010": "", "1.48M | 1500K": "",
		"250m | 2": "", "1.9 | 1.10": "", "1.2.24 | 1.10.23": "", "Nov 23 | Feb 24": "", "1h | junk": "",
	} {
		if got := Suggest(values(column)...); got != want {
			t.Errorf("%s: %q, want %q", column, got, want)
		}
	}
}

func TestMissing(t *testing.T) {
	for _, text := range values(`- | -- | --- | . | .. | — | ? | NA | #N/A | n.a. | NaT | None | \N | (null) | <NA> | <none> | NA,-- | . .`) {
		if !Missing(text) {
			t.Errorf("%q is not missing", text)
		}
	}
	for _, text := range values(`-5 | .5 | -. | #DIV/0! | nano | NA 5 | -inf`) {
		if Missing(text) {
			t.Errorf("%q is missing", text)
		}
	}
}

// Random texts seldom have an hour of 12, so this test tries every hour, and insists on the shortcut.
func TestTheShortcutReadsEveryHourOfTheTwelveHourClock(t *testing.T) {
	s := Syntax{Type: Time, MonthFirst: true}
	r := readerFor(t, s)
	for hour := range 24 {
		at := time.Date(2024, 1, 27, hour, 5, 9, 0, time.UTC)
		want, _ := r.AppendKey(nil, []byte(at.Format(time.RFC3339)))
		for _, layout := range []string{"1/2/2006 3:04:05 PM", "2006-01-02 03:04:05 PM"} {
			text := []byte(at.Format(layout))
			if key, _, _ := r.Quick([]byte{}, text); !checkShortcut(t, s, text) || !bytes.Equal(key, want) {
				t.Errorf("%s has the key %x, want %x", text, key, want)
			}
		}
	}
}

func TestTheShortcutReadsSizesExactly(t *testing.T) {
	s := Syntax{Type: Size, Decimal: '.'}
	r, random := readerFor(t, s), rand.New(rand.NewPCG(4, 0))
	units := map[string]int64{"": 1, "k": 1 << 10, "M": 1 << 20, "Gi": 1 << 30, " TiB": 1 << 40, "P": 1 << 50, "kB": 1e3, " MB": 1e6, "GB": 1e9, "TB": 1e12}
	for _, unit := range slices.Sorted(maps.Keys(units)) {
		taken := 0
		for range 2000 {
			// Numbers of every width reach the limit at which the shortcut must give way.
			number := big.NewRat(random.Int64()>>random.IntN(63), 100).FloatString(random.IntN(3))
			exact, _ := new(big.Rat).SetString(number)
			exact.Mul(exact, big.NewRat(units[unit], 1))
			decimal, _ := ParseDecimal([]byte(exact.FloatString(2)))
			if key, _, ok := r.Quick([]byte{}, []byte(number+unit)); ok {
				taken++
				if !bytes.Equal(key, decimal.AppendKey(nil)) {
					t.Fatalf("%s%s is not %s", number, unit, exact.FloatString(2))
				}
			}
			checkShortcut(t, s, []byte(number+unit))
		}
		if taken == 0 {
			t.Errorf("the shortcut never read the unit %q", unit)
		}
	}
}

func TestDurationsAreThoseOfPackageTime(t *testing.T) {
	r, random := readerFor(t, Syntax{Type: Duration}), rand.New(rand.NewPCG(5, 0))
	previous := time.Duration(0)
	for range 20_000 {
		d := time.Duration(int64(random.Uint64()) >> random.IntN(64))
		if compareBothWays(t, r, []byte(d.String()), fmt.Appendf(nil, "%dns", d.Nanoseconds())) != 0 {
			t.Fatalf("%v is not %d ns", d, d.Nanoseconds())
		}
		if got := compareBothWays(t, r, []byte(d.String()), []byte(previous.String())); got != cmp.Compare(d, previous) {
			t.Fatalf("%v and %v compare as %d", d, previous, got)
		}
		previous = d
	}
}

func FuzzKeys(f *testing.F) {
	for i, l := range ladders {
		all := values(strings.NewReplacer("<", "|", "\n", "|").Replace(l.rungs + "|" + l.bad))
		for j := 1; j < len(all); j++ {
			f.Add(uint8(i), all[j-1], all[j])
		}
	}
	f.Fuzz(func(t *testing.T, which uint8, a, b []byte) {
		s := ladders[int(which)%len(ladders)].syntax
		r := readerFor(t, s)
		_, okA := r.Check(a)
		if _, okB := r.Check(b); okA && okB {
			compareBothWays(t, r, a, b)
		}
		checkShortcut(t, s, a)
	})
}

func FuzzTimeFormat(f *testing.F) {
	f.Add("%a %e %B %Y %r %Z", []byte("Thu 10 October 2024 01:55:36 PM UTC"))
	f.Add("%Y-%j%%", []byte("2024-366%"))
	f.Fuzz(func(t *testing.T, format string, text []byte) {
		if r, err := (Syntax{Type: Time, TimeFormat: format}).Reader(); err == nil {
			if _, ok := r.Check(text); ok && compareBothWays(t, r, text, text) != 0 {
				t.Fatal("a time differs from itself")
			}
		}
	})
}
