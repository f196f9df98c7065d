package value

// Time is the type of dates and times. The usual forms are parsed in time_forms.go, and stated forms in format.go.
const Time = "time"

var timeType = Type{
	Name:             Time,
	Noun:             "a time",
	Examples:         "ISO 8601, RFC 2822, logs, dates",
	TakesTimeOptions: true,
	MayHoldComma:     true,
	Choice: &Choice{
		Open:        "may start with its day or its month",
		Witness:     "date",
		Contradicts: "has its day and its month the other way round than",
		Option:      "state the form with --time-format, such as %d/%m/%Y or %m/%d/%Y",
		Field:       "set DayFirst, MonthFirst or TimeFormat",
	},
	Conflicts: []Conflict{
		{Dated | Yearless | Dateless, "and an earlier time cannot be compared, as only one has a year or a date; to take one form alone, use --time-format and --bad-keys=last"},
	},
	Guesses: []Guess{
		{ShortYear, "is taken to end in a year from 1969 to 2068; --time-format states another form"},
		{OpenBracket, "lacks its closing bracket; if its zone is in the next field, make the key of both, as in -k 4,5:time"},
		{January | December, "has no year, so all of January comes before December"},
	},
	newReader:  newTimeReader,
	explain:    func(Syntax, Traits) string { return "is not a time in a known form; --time-format states another" },
	adviceRank: 4,
}

func newTimeReader(s Syntax) (Reader, error) {
	if s.TimeFormat == "" {
		return readerOf(s.quickTime, s.parseTime, moment.compare, moment.appendKey), nil
	}
	format, err := compileFormat(s.TimeFormat)
	return readerOf(noShortcut, format.parse, moment.compare, moment.appendKey), err
}
