// Package order says what comes first. It turns key definitions into an exact
// comparison and into key bytes that sort as that comparison does.
//
// An [Order] is a list of [Level]s. The first level at which two records differ
// decides. A sorter takes a record's key at one level, and looks at the next
// only for records that tie, so most keys are parsed once or never.
//
// Text orders ([New]) are those of GNU sort, with keys that may also be read by their meaning ([Reading]) or found in JSON.
// [NewBinary] orders records of one
// size. [FromKey] and [FromCompare] make an order of a Go function. Records are passed without their terminators.
package order
