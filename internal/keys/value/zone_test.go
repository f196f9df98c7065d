package value

import (
	"io/fs"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"time"
)

// location skips the test if tzdata is missing, except in CI.
func location(t *testing.T, name string) *time.Location {
	t.Helper()
	l, err := time.LoadLocation(name)
	if err != nil && os.Getenv("GSORT_TEST_ALL") == "" {
		t.Skip(err)
	} else if err != nil {
		t.Fatal(err)
	}
	return l
}

// offsetsInTzdata maps each abbreviation, in lower case, to the offsets in minutes that zones have used it for since 2020.
func offsetsInTzdata(t *testing.T) map[string][]int {
	t.Helper()
	location(t, "Europe/Berlin")
	names, _ := fs.Glob(os.DirFS("/usr/share/zoneinfo"), "[A-Z]*/*") // the pattern is valid
	if len(names) == 0 {
		t.Skip("the zones cannot be listed on this system")
	}
	offsets := map[string][]int{}
	for _, name := range names {
		l, err := time.LoadLocation(name)
		if err != nil { // a folder, such as America/Indiana
			continue
		}
		for halfYear := range 10 {
			abbreviation, seconds := time.Date(2020, time.Month(1+6*halfYear), 15, 0, 0, 0, 0, l).Zone()
			abbreviation = strings.ToLower(abbreviation)
			// RFC 2822 gives these three to North America, although China, Cuba and the Philippines use them too.
			elsewhere := strings.HasPrefix(name, "Asia/") || name == "America/Havana"
			if elsewhere && slices.Contains([]string{"cst", "cdt", "pst"}, abbreviation) {
				continue
			}
			if !slices.Contains(offsets[abbreviation], seconds/60) {
				offsets[abbreviation] = append(offsets[abbreviation], seconds/60)
			}
		}
	}
	return offsets
}

func TestZoneAbbreviationsAgreeWithTzdata(t *testing.T) {
	offsets := offsetsInTzdata(t)
	offsets["z"] = []int{0} // RFC 2822 has these two, and tzdata has not
	offsets["ut"] = []int{0}
	for _, zone := range zoneAbbreviations {
		if !slices.Equal(offsets[zone.name], []int{zone.minutes}) {
			t.Errorf("%s is %d minutes, but in tzdata %v", zone.name, zone.minutes, offsets[zone.name])
		}
	}
	for name, all := range offsets {
		if len(all) > 1 && !isAmbiguousZone([]byte(name)) {
			t.Errorf("%s stands for %v, and is not refused as ambiguous", name, all)
		}
	}
}

func TestTimesWithoutAZoneAreInTheTimeZone(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 0))
	for _, name := range []string{"Europe/Berlin", "America/New_York", "Australia/Lord_Howe", "Pacific/Apia", "Asia/Kolkata"} {
		l, s := location(t, name), Syntax{Type: Time, TimeZone: name}
		r := readerFor(t, s)
		for range 2000 {
			at := time.Unix(random.Int64N(2e9), 0).In(l)
			if start, _ := at.ZoneBounds(); at.Sub(start) < 24*time.Hour {
				continue // the clocks may show this time twice
			}
			clock := []byte(at.Format(time.DateTime))
			if !checkShortcut(t, s, clock) || compareBothWays(t, r, clock, []byte(at.UTC().Format(time.RFC3339))) != 0 {
				t.Fatalf("%s in %s is not %v", clock, name, at.UTC())
			}
		}
	}
}

func TestTimeZones(t *testing.T) {
	location(t, "Europe/Berlin")
	for _, c := range []struct{ zone, tz, clock, utc string }{
		{"Europe/Berlin", "", "2024-03-31 01:59", "2024-03-31T00:59Z"},
		{"Europe/Berlin", "", "2024-03-31 02:30", "2024-03-31T01:30Z"}, // skipped
		{"Europe/Berlin", "", "2024-03-31 03:00", "2024-03-31T01:00Z"},
		{"Europe/Berlin", "", "2024-10-27 02:30", "2024-10-27T00:30Z"}, // shown twice
		{"Europe/Berlin", "", "2024-10-27 03:00", "2024-10-27T02:00Z"},
		{"America/New_York", "", "2024-03-10 02:30", "2024-03-10T07:30Z"},
		{"America/New_York", "", "2024-11-03 01:30", "2024-11-03T05:30Z"},
		{"Europe/Berlin", "", "Jul 1 12:00", "Jul 1 11:00 UTC"},
		{"-0700", "", "2024-01-01", "2024-01-01T07:00Z"},
		{"UTC+2", "", "2024-01-01 02:00", "2024-01-01T00:00Z"},
		{"local", "Asia/Tokyo", "2024-01-01 09:00", "2024-01-01T00:00Z"},
		{"local", ":/usr/share/zoneinfo/Asia/Tokyo", "2024-01-01 09:00", "2024-01-01T00:00Z"},
		{"local", "JST-9", "2024-01-01 09:00", "2024-01-01T00:00Z"},
		{"local", "", "2024-01-01 09:00", "2024-01-01T09:00Z"},
	} {
		t.Setenv("TZ", c.tz)
		if r := readerFor(t, Syntax{Type: Time, TimeZone: c.zone}); compareBothWays(t, r, []byte(c.clock), []byte(c.utc)) != 0 {
			t.Errorf("%+v: the times differ", c)
		}
	}
	for name, want := range map[string]string{"Mars/Olympus": "unknown time zone", "+25:00": "unknown time zone", "PDT": "unknown time zone", "IST": "is ambiguous"} {
		if err := CheckTimeZone(name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestATraitTellsWhetherATimeNamedItsZone(t *testing.T) {
	for _, c := range []struct {
		format, texts string
		want          Traits
	}{
		{"", "2024-03-01T10:00Z | 2024-03-01 10:00 +0100 | Oct 10 13:55 EST | 1709287201", Zoned},
		{"", "2024-03-01 | 2024-03-01 10:00 PM | Oct 10 13:55 | 202403011000", Zoneless},
		{"", "2024-03-01 10:00 IST | Fri Mar 1 10:00:00 BST 2024", AmbiguousZone},
		{"%F %z", "2024-03-01 CET", Zoned},
		{"%F %Z", "2024-03-01 IST", AmbiguousZone},
		{"%s", "5", Zoned},
		{"%F", "2024-03-01", Zoneless},
	} {
		r := readerFor(t, Syntax{Type: Time, TimeFormat: c.format})
		for _, text := range values(c.texts) {
			if traits, _ := r.Check(text); traits&(Zoned|Zoneless|AmbiguousZone) != c.want {
				t.Errorf("%s has the traits %b", text, traits)
			}
		}
	}
}
