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
)

// ShowsChoice has the traits of the values that settle a [Choice].
const ShowsChoice = ShowsPoint | ShowsComma | ShowsDayFirst | ShowsMonthFirst
