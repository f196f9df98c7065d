// Package order says what comes first. Make an [Order] here, and pass it to package extsort or inplace.
//
//   - [New] orders text as the gsort command and GNU sort do: by fields, numbers, versions or a locale,
//     by columns of CSV, by paths in JSON, or by a key's meaning ([Reading]).
//   - [NewBinary] orders records of one size by typed fields.
//   - [FromKey] and the slower [FromCompare] make an order of a Go function.
//   - [Bytes] is plain byte order.
//
// Records are passed to an order without their terminators.
//
// # Levels
//
// An Order is a list of [Level]s. The first level at which two records differ decides. A level has an exact
// comparison, and key bytes that sort as the comparison does. A sorter takes a record's key at one level,
// and looks at the next level only for records that tie, so most keys are parsed once or never.
package order
