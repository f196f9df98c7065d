//go:build !unix || openbsd

package sys

import "os"

// These systems have no extended attributes.

// SetNote does nothing.
func SetNote(*os.File, string) {}

// Note returns nothing.
func Note(*os.File) string { return "" }

// RemoveNote does nothing.
func RemoveNote(*os.File) {}
