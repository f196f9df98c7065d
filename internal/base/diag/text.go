package diag

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// A Style is the characters that a message may hold.
type Style int

// The styles. The library's errors are always in ASCII; the command words them anew for its locale.
const (
	ASCII Style = iota
	UTF8
)

// A Text is part of a message, not yet set in a style.
type Text struct{ in func(Style) string }

// In returns the text in a style.
func (t Text) In(style Style) string { return t.in(style) }

func (t Text) String() string { return t.in(ASCII) }

// Textf is fmt.Sprintf, except that arguments that are a Text or an error take the style of the whole.
func Textf(format string, args ...any) Text {
	return Text{func(style Style) string {
		styled := slices.Clone(args)
		for i, arg := range args {
			switch arg := arg.(type) {
			case Text:
				styled[i] = arg.In(style)
			case error:
				styled[i] = style.Message(arg)
			}
		}
		return fmt.Sprintf(strings.ReplaceAll(format, "%w", "%s"), styled...)
	}}
}

// List returns the values in quotation marks, with commas between them.
func List(values []string) Text {
	return Text{func(style Style) string {
		quoted := make([]string, len(values))
		for i, value := range values {
			quoted[i] = style.Quote(value)
		}
		return strings.Join(quoted, ", ")
	}}
}

type textError struct {
	text    Text
	wrapped error
}

func (e *textError) Error() string { return e.text.String() }

func (e *textError) Unwrap() error { return e.wrapped }

// Errorf is Textf for an error. It wraps the last of its arguments that is an error.
func Errorf(format string, args ...any) error {
	e := &textError{text: Textf(format, args...)}
	for _, arg := range args {
		if err, ok := arg.(error); ok {
			e.wrapped = err
		}
	}
	return e
}

// Message returns the text of an error in the style.
func (s Style) Message(err error) string {
	switch err := err.(type) { //nolint:errorlint // each link of the chain words itself
	case *textError:
		return err.text.In(s)
	case *Error:
		return err.What.In(s) + ": " + s.cause(err.Cause)
	}
	if inner := errors.Unwrap(err); inner != nil {
		return strings.Replace(err.Error(), inner.Error(), s.Message(inner), 1)
	}
	return err.Error()
}

// Append adds a clause to an error, or to the last of several that are joined.
func Append(err error, clause Text) error {
	joined, ok := err.(interface{ Unwrap() []error })
	if !ok {
		return Errorf("%w; %s", err, clause)
	}
	parts := slices.Clone(joined.Unwrap())
	parts[len(parts)-1] = Append(parts[len(parts)-1], clause)
	return errors.Join(parts...)
}

// Alternatives joins one word or more as in "a, b or c".
func Alternatives(words []string) string {
	last := len(words) - 1
	if last == 0 {
		return words[0]
	}
	return strings.Join(words[:last], ", ") + " or " + words[last]
}
