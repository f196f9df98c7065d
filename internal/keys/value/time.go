package value

import (
	"bytes"
	"strings"
)

// Time is the type of dates and times. The usual forms are parsed in time_forms.go, and stated forms in format.go.
const Time = "time"

var timeType = Type{
	Name:                Time,
	NoKeyGoesOnWithZero: true,
	Noun:                "a time",
	Help:                "A date or time: ISO 8601, RFC 2822, the forms in logs, or a date such as 1 Mar 2024.",
	TakesTimeOptions:    true,
	MayHoldComma:        true,
	Choice: &Choice{
		Open:        "may start with its day or its month",
		Witness:     "date",
		Contradicts: "has its day and its month the other way round than",
		Option:      "--time-format",
		Advice:      adviseOnDayAndMonth,
		Field:       "set DayFirst, MonthFirst or TimeFormat",
	},
	Conflicts: []Conflict{
		{Dated | Yearless | Dateless, "and an earlier time cannot be compared, as only one has a year or a date; " +
			"to take one form alone, use --time-format and --bad-keys=last"},
		{TwoPartClock | ThreePartClock, "and an earlier time differ in their number of parts, and two parts may be hours and minutes or minutes and seconds; " +
			"for lengths of time use the type duration, and for times of day the letter V"},
		{UnixTime | DigitsAsDate, "and an earlier time are both digits, but only one looks like a date; " +
			"if all are milliseconds since 1970, use --time-format=%Q"},
	},
	Guesses: []Guess{
		{Traits: ShortYear, Message: "is taken to end in a year from 1969 to 2068; --time-format states another form"},
		{Traits: OpenBracket, Message: "lacks its closing bracket; if its zone is in the next field, make the key of both, as in -k 4,5:time"},
		{Traits: DayOrYear, Unless: ShowsDay, Message: "is taken for a day of a month", Advice: adviseOnMonthAndYear},
		{Traits: January | December, Message: "has no year, so all of January comes before December"},
		{Traits: DigitsAsUnixTime, Message: "is taken for milliseconds since 1970; --time-format states another form"},
		{Traits: ShortFraction, Message: "is taken to end in a fraction of a second; if the digits count milliseconds, write %L for %f in --time-format"},
	},
	newReader:   newTimeReader,
	explain:     explainTime,
	unknownForm: " in a known form; --time-format states another",
	adviceRank:  4,
}

func newTimeReader(s Syntax) (Reader, error) {
	zone, err := loadZone(s.TimeZone)
	if err != nil {
		return Reader{}, err
	}
	if s.TimeFormat == "" {
		r := &timeReader{Syntax: s, zone: zone}
		return readerOf(r.quick, r.parse, moment.compare, moment.appendKey), nil
	}
	format, err := compileFormat(s.TimeFormat)
	format.zone = zone
	return readerOf(noShortcut, format.parse, moment.compare, moment.appendKey), err
}

func explainTime(traits Traits, _ Column) string {
	if traits&AmbiguousZone != 0 {
		return "has an ambiguous zone: the abbreviation stands for different offsets in different countries"
	}
	return ""
}

// adviseOnDayAndMonth names the two formats, day first and month first, that read every date of a column.
func adviseOnDayAndMonth(column Column) string {
	clocks := []string{"", " %H:%M", " %T", " %I:%M %p", " %r", " %T %z", ", %H:%M", ", %T", ", %I:%M %p", ", %r", "T%T"}
	for _, date := range []string{"%d/%m/%Y", "%d/%m/%y", "%d-%m-%Y"} {
		for _, clock := range clocks {
			dayFirst := date + clock
			format, _ := compileFormat(dayFirst) // these formats are valid
			if column.all(func(text []byte) bool { _, _, ok := format.parse(text); return ok }) {
				monthFirst := strings.NewReplacer("%d", "%m", "%m", "%d").Replace(dayFirst)
				return "state the form with " + formatOption(dayFirst) + " or " + formatOption(monthFirst)
			}
		}
	}
	return "--time-format can state the form, if all dates have the same"
}

// adviseOnMonthAndYear names the format that reads the number in a value such as Nov 23 or 23-Nov as a year.
func adviseOnMonthAndYear(text []byte) string {
	month := bytes.TrimFunc(text, func(r rune) bool { return r > 'z' || !isLetter(byte(r)) })
	year := bytes.TrimFunc(text, func(r rune) bool { return r < '0' || r > '9' })
	format := strings.NewReplacer(string(month), "%b", string(year), "%y").Replace(string(text))
	return "if the number is a year, use " + formatOption(format)
}

// formatOption spells the option for a format as a shell needs it.
func formatOption(format string) string {
	if strings.ContainsAny(format, " \t[;|") {
		format = "'" + format + "'"
	}
	return "--time-format=" + format
}
