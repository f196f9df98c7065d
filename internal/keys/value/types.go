package value

// types has a row for each key type, in the order in which the help lists them.
var types = []*Type{
	&timeType,
	&numberType,
	&sizeType,
	&durationType,
	&ipType,
	&semverType,
	&lengthType,
	&listedType,
}

// A Type is all that the rest of gsort knows about a key type. Other code asks a Type what it needs, never which type it is.
type Type struct {
	// Name is what follows the colon in a key, as in -k 3:time. Journals store the name.
	Name string
	// Noun completes the message "x is not ...".
	Noun string
	// Help says in the command's help what the type reads, with examples.
	Help string

	// TakesTimeOptions is set if Syntax.TimeFormat and Syntax.TimeZone apply.
	TakesTimeOptions bool
	// TakesDecimal is set if Syntax.Decimal applies.
	TakesDecimal bool
	// TakesList is set if Syntax.List applies. A word in the list is a value, even one such as NA.
	TakesList bool
	// ReadsAnyText is set if every text is a value as it stands. Such a type has no missing values and needs no checks.
	ReadsAnyText bool
	// NoKeyGoesOnWithZero promises that no key is another key followed by a zero byte and anything more. That makes keys cheaper to join.
	NoKeyGoesOnWithZero bool
	// MayHoldComma is set if a value may contain a comma, at which an unquoted CSV cell would be split.
	MayHoldComma bool

	// Choice is what a sample of the column has to settle. It is nil if no value has two readings.
	Choice *Choice
	// Conflicts are the mixtures of readable values that stop a sort.
	Conflicts []Conflict
	// Guesses are the readings that deserve a warning.
	Guesses []Guess

	// newReader returns the type's parser, comparison and key encoding.
	newReader func(Syntax) (Reader, error)
	// explain, if set, may say more about an unreadable value of a column than that it is not the Noun. It returns "" otherwise.
	explain func(traits Traits, column Column) string
	// unknownForm, if set, follows "is not" and the Noun when nothing more is known about an unreadable value.
	unknownForm string
	// adviceRank decides which type is suggested for a column that several types put in the same order: the lowest. 0 means never.
	adviceRank int
	// isSureOf, if set, tells whether a column that the type can read is sure to mean what the type takes it for.
	isSureOf func(column Column) bool
}

// Lookup returns the type with the given name. For an unknown or empty name it returns
// a Type that takes no options and needs nothing, so that callers can query any key.
func Lookup(name string) (t *Type, found bool) {
	for _, t := range types {
		if t.Name == name {
			return t, true
		}
	}
	return new(Type), false
}

// TypeOf is Lookup for callers that only query the type.
func TypeOf(name string) *Type {
	t, _ := Lookup(name)
	return t
}

// Types returns all types. The caller must not change them.
func Types() []*Type { return types }

// Names returns the names of the types for which keep is true, or of all types if keep is nil.
func Names(keep func(*Type) bool) []string {
	var names []string
	for _, t := range types {
		if keep == nil || keep(t) {
			names = append(names, t.Name)
		}
	}
	return names
}

// NeedsSample reports whether the first records of the input have a say in how the type's values are read.
func (t *Type) NeedsSample() bool { return t.Choice != nil }

// A Choice is a question that a single value may leave open, such as whether 01/02/2024 starts with its day.
// Its fields are the words for the messages.
type Choice struct {
	// Open follows a value that has both readings.
	Open string
	// Witness is the kind of value that would have settled the question.
	Witness string
	// Contradicts stands between two values that settle the question in opposite ways.
	Contradicts string
	// Option is the command's option that settles the question.
	Option string
	// Advice tells a user of the command how to settle the question for a column.
	Advice func(column Column) string
	// Field tells a user of the library how to settle the question.
	Field string
}

// A Conflict is a set of traits of which the values of one column may show only one.
type Conflict struct {
	Traits Traits
	// Message follows the first value that shows a second of the traits.
	Message string
}

// A Guess is a reading that may not be what the column's author meant.
type Guess struct {
	// Traits must all have been seen in a column for the guess to matter.
	Traits Traits
	// Unless has the traits that show the guess to be right.
	Unless Traits
	// Message follows the value that completes the traits.
	Message string
	// Advice, if set, follows the message, and says how to state another reading of that value.
	Advice func(text []byte) string
}

// Matters reports whether a column with these traits rests on the guess.
func (g *Guess) Matters(seen Traits) bool { return seen&g.Traits == g.Traits && seen&g.Unless == 0 }
