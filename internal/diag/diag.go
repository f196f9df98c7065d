// Package diag words errors as GNU sort and the C library do, because scripts match on them.
package diag

import (
	"errors"
	"io/fs"
	"strings"
	"syscall"
)

// An Error is a failure with its cause.
type Error struct {
	What  string
	Cause error
}

func (e *Error) Error() string { return e.What + ": " + Cause(e.Cause) }

func (e *Error) Unwrap() error { return e.Cause }

// Wrap returns "what: cause", or nil if cause is nil.
func Wrap(what string, cause error) error {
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
	return &Error{action + ": " + Name(name), cause}
}

// Cause returns the text of err; for a system error, the text of C's strerror.
func Cause(err error) string {
	var worded *Error
	var errno syscall.Errno
	var path *fs.PathError
	switch {
	case errors.As(err, &worded):
	case errors.As(err, &errno):
		text := errno.Error()
		return strings.ToUpper(text[:1]) + text[1:]
	case errors.As(err, &path):
		return path.Err.Error()
	}
	return err.Error()
}
