package value

import (
	"os"
	"slices"
	"strings"
	"time"

	"gsort/internal/base/diag"
)

// zoneAbbreviations are the abbreviations of RFC 2822, and others that mean one offset wherever they are used.
// Offsets are in minutes ahead of UTC.
var zoneAbbreviations = []struct {
	name    string
	minutes int
}{
	{"z", 0}, {"utc", 0}, {"gmt", 0}, {"ut", 0},
	{"est", -300}, {"edt", -240}, {"cst", -360}, {"cdt", -300}, {"mst", -420}, {"mdt", -360}, {"pst", -480}, {"pdt", -420},
	{"akst", -540}, {"akdt", -480}, {"hst", -600}, {"hdt", -540}, {"nst", -210}, {"ndt", -150},
	{"wet", 0}, {"west", 60}, {"cet", 60}, {"cest", 120}, {"eet", 120}, {"eest", 180}, {"msk", 180},
	{"wat", 60}, {"cat", 120}, {"sast", 120}, {"eat", 180}, {"idt", 180}, {"pkt", 300},
	{"wib", 420}, {"wita", 480}, {"wit", 540}, {"hkt", 480}, {"jst", 540}, {"kst", 540},
	{"awst", 480}, {"acst", 570}, {"acdt", 630}, {"aest", 600}, {"aedt", 660}, {"chst", 600}, {"nzst", 720}, {"nzdt", 780},
}

// ambiguousZones are abbreviations that are in common use for several offsets. IST is used in India, Ireland and Israel.
var ambiguousZones = []string{"ist", "bst", "ast", "adt", "sst", "gst", "amt", "ect", "wst"}

func isAmbiguousZone(word []byte) bool {
	return slices.ContainsFunc(ambiguousZones, func(name string) bool { return isWord(word, name) })
}

// localZone is the Syntax.TimeZone that stands for the zone of the machine.
const localZone = "local"

// A timeZone places the times that name no zone. The zero value is UTC.
type timeZone struct {
	// location is nil for a zone with a fixed offset.
	location *time.Location
	// fixedOffset is in seconds ahead of UTC. If there is a location, it applies only to times without a year.
	fixedOffset int64
}

// CheckTimeZone returns an error if a name cannot be a Syntax's TimeZone.
func CheckTimeZone(name string) error {
	_, err := loadZone(name)
	return err
}

// loadZone resolves a Syntax.TimeZone. It reads a file only for a named zone, so other sorts pay nothing.
func loadZone(name string) (timeZone, error) {
	if name == "" {
		return timeZone{}, nil
	}
	name = PinZone(name)
	if strings.EqualFold(name, localZone) {
		return zoneAt(time.Local), nil
	}
	c := cursor{text: []byte(name)}
	// An abbreviation such as PST is not taken: people write it for the whole year, although it means winter time.
	isUTC := c.skipWord("utc") || c.skipWord("gmt") || c.skipWord("z")
	if isUTC && c.done() || c.zoneOffset() && c.done() {
		return timeZone{fixedOffset: int64(c.offset)}, nil
	}
	if location, err := time.LoadLocation(name); err == nil {
		return zoneAt(location), nil
	}
	const choices = "use an IANA name such as Europe/Berlin, an offset such as +05:30, or local"
	if isAmbiguousZone([]byte(name)) {
		return timeZone{}, diag.Errorf("the time zone %s is ambiguous; %s", diag.Quote(name), choices)
	}
	if _, err := time.LoadLocation("Europe/Berlin"); err != nil {
		return timeZone{}, diag.Errorf("cannot look up the time zone %s, as tzdata is not installed; use an offset such as +05:30", diag.Quote(name))
	}
	return timeZone{}, diag.Errorf("unknown time zone %s; %s", diag.Quote(name), choices)
}

// PinZone replaces "local" with the name of the machine's zone, and returns any other name unchanged. An order that is
// stored with that name means the same when it is resumed under another TZ. If the zone has no name, "local" stays.
func PinZone(name string) string {
	if !strings.EqualFold(name, localZone) {
		return name
	}
	setting, isSet := os.LookupEnv("TZ")
	if !isSet {
		setting = "/etc/localtime"
	}
	setting = strings.TrimPrefix(setting, ":")
	switch {
	case setting == "":
		return "UTC"
	case setting[0] != '/':
		return withISOSign(setting)
	}
	if target, err := os.Readlink(setting); err == nil {
		setting = target
	}
	if _, zoneName, found := strings.Cut(setting, "zoneinfo/"); found {
		return zoneName
	}
	return localZone
}

// withISOSign converts a fixed offset in TZ. POSIX counts hours west of UTC, so TZ=UTC+2 and TZ=JST-9 mean -2 and +9.
func withISOSign(setting string) string {
	c := cursor{text: []byte(setting)}
	letters := len(c.nextWord())
	offset := setting[letters:]
	switch {
	case letters < shortName || offset == "" || strings.Trim(offset, "+-:0123456789") != "":
		return setting
	case offset[0] == '-':
		return "+" + offset[1:]
	}
	return "-" + strings.TrimPrefix(offset, "+")
}

// zoneAt returns the zone of a location. Times without a year cannot be placed among its changes of offset,
// so they all get the offset of one fixed day, which keeps them in the order of their clock times.
func zoneAt(location *time.Location) timeZone {
	const january2025 = 1_736_899_200
	z := timeZone{location: location}
	z.fixedOffset = z.offsetAt(january2025)
	return z
}

func (z *timeZone) offsetAt(unixSeconds int64) int64 {
	_, offset := time.Unix(unixSeconds, 0).In(z.location).Zone()
	return int64(offset)
}

// toUTC converts a time on the zone's clocks, given as seconds since 1970, to a Unix time.
func (z *timeZone) toUTC(clock int64, hasYear bool) int64 {
	if z.location == nil || !hasYear {
		return clock - z.fixedOffset
	}
	return clock - z.offsetOfClock(clock)
}

// offsetOfClock follows RFC 5545 where the offset changes: a time that the clocks show twice is the first of the two,
// and a time that they skip has the offset from before the change.
func (z *timeZone) offsetOfClock(clock int64) int64 {
	// No offset reaches a day, so these two instants lie on either side of any change that matters.
	before, after := z.offsetAt(clock-secondsPerDay), z.offsetAt(clock+secondsPerDay)
	if before != after && z.offsetAt(clock-before) != before && z.offsetAt(clock-after) == after {
		return after
	}
	return before
}
