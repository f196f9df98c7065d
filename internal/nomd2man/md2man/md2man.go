// Package md2man takes the place of the Markdown converter that urfave/cli
// links for App.ToMan, which gsort never calls. The real one builds its tables
// at every start, which costs a fifth of a small sort's time, and a plain
// "go install" cannot be given the build tag that leaves it out.
package md2man

// Render returns the document unconverted.
func Render(document []byte) []byte { return document }
