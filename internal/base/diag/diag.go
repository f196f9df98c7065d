// Package diag words errors as GNU sort and the C library do, because scripts match on them.
package diag

import (
	"errors"
	"io"
	"io/fs"
	"strings"
	"syscall"
)

// An Error is a failure with its cause.
type Error struct {
	What  Text
	Cause error
}

func (e *Error) Error() string { return ASCII.Message(e) }

func (e *Error) Unwrap() error { return e.Cause }

// Wrap returns "what: cause", or nil if cause is nil.
func Wrap(what Text, cause error) error {
	if cause == nil {
		return nil
	}
	return &Error{what, cause}
}

// File returns "action: name: cause", or nil if cause is nil.
func File(action, name string, cause error) error {
	if cause == nil {
		return nil
	}
	return &Error{Textf("%s: %s", action, Name(name)), cause}
}

// IsEnd tells whether a reader's error means that the input is complete. Only a bare io.EOF does:
// net/http, for one, wraps io.EOF in the error for a dropped connection.
func IsEnd(err error) bool { return err == io.EOF } //nolint:errorlint // wrapping is what must not match

// About returns "name: cause". It leaves nil and io.EOF alone, and an error that says what failed already.
func About(name string, cause error) error {
	if cause == nil || IsEnd(cause) || errors.As(cause, new(*Error)) {
		return cause
	}
	return &Error{Name(name), cause}
}

// Cause returns the text of err; for a system error, the text of C's strerror.
func Cause(err error) string { return ASCII.cause(err) }

func (s Style) cause(err error) string {
	var errno syscall.Errno
	var path *fs.PathError
	switch {
	case errors.As(err, new(*Error)) || errors.As(err, new(*textError)):
	case errors.As(err, &errno):
		text := errno.Error()
		return strings.ToUpper(text[:1]) + text[1:]
	case errors.As(err, &path):
		return path.Err.Error()
	}
	return s.Message(err)
}

// A Finding is an error about the record at an offset in some data. The zero value is none.
type Finding struct {
	At  int
	Err error
}

// An Inspector returns the first record of data that deserves a warning, and the first that cannot be sorted.
// It is safe for concurrent use.
type Inspector func(data []byte) (warning, fault Finding)

// Then returns an Inspector that gives the earlier findings of two. Either may be nil.
func (first Inspector) Then(second Inspector) Inspector {
	if first == nil {
		return second
	}
	if second == nil {
		return first
	}
	return func(data []byte) (warning, fault Finding) {
		warning, fault = first(data)
		if fault.Err != nil {
			data = data[:fault.At]
		}
		otherWarning, otherFault := second(data)
		return warning.earlier(otherWarning), fault.earlier(otherFault)
	}
}

func (f Finding) earlier(other Finding) Finding {
	if f.Err == nil || other.Err != nil && other.At < f.At {
		return other
	}
	return f
}
