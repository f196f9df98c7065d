package value

// Traits are what a value shows of how its column is written. An unreadable value may have traits too.
type Traits uint32

// The traits of numbers, and of the types that are built on numbers.
const (
	// ShowsPoint marks a number that makes sense only with a decimal point, such as 1.5 or 1,200,000.
	ShowsPoint Traits = 1 << iota
	// ShowsComma marks a number that makes sense only with a decimal comma.
	ShowsComma
	// Ambiguous marks a value with two readings, such as 1,200 or 01/02/2024.
	Ambiguous
	// HasPoint and HasComma tell which mark an Ambiguous number contains.
	HasPoint
	HasComma
	// Unscaled marks a number other than zero that is the same under either decimal mark.
	Unscaled

	// BareLetter marks a size whose unit is one letter (850M), and FractionOfByte a size such as 1.2B.
	BareLetter
	FractionOfByte
	// HasUnit and Unitless tell whether a duration other than zero says what it counts.
	HasUnit
	Unitless

	firstTimeTrait
)

// The traits of times.
const (
	// ShowsDayFirst marks a date such as 13/01/2024, and ShowsMonthFirst a date such as 01/13/2024.
	ShowsDayFirst = firstTimeTrait << iota
	ShowsMonthFirst
	// Every readable time is Dated (it has a year), Yearless (Oct 10) or Dateless (13:55).
	Dated
	Yearless
	Dateless
	// January and December mark a Yearless time in that month.
	January
	December
	// ShortYear marks a year of two digits.
	ShortYear
	// OpenBracket marks a time that starts with [ and does not end with ].
	OpenBracket
	// Every readable time is Zoned (it names its zone, or is a Unix time) or Zoneless (Syntax.TimeZone applies).
	Zoned
	Zoneless
	// AmbiguousZone marks a time that is unreadable because its zone, such as IST, stands for several offsets.
	AmbiguousZone
	// TwoPartClock (4:13) and ThreePartClock (1:02:03) mark a Dateless time that could also be a duration.
	TwoPartClock
	ThreePartClock
	// DayOrYear marks a month with a number that may be a day or a year (Nov 23).
	// ShowsDay marks any other Yearless time with a day (Nov 5, Nov 23rd, Nov 23 10:00).
	DayOrYear
	ShowsDay
	// UnixTime marks a count since 1970. DigitsAsDate marks digits that were read as a date but could be such a count,
	// and DigitsAsUnixTime marks a count that could be a date in an unknown form.
	UnixTime
	DigitsAsDate
	DigitsAsUnixTime
	// ShortFraction marks a fraction of under three digits after a colon, which may really count milliseconds.
	ShortFraction
)

// ShowsChoice has the traits of the values that settle a [Choice].
const ShowsChoice = ShowsPoint | ShowsComma | ShowsDayFirst | ShowsMonthFirst
