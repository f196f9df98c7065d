// Package order defines how records compare. Make an [Order] here, and pass it to package extsort or inplace.
//
//   - [New] orders text as the gsort command and GNU sort do: by fields, numbers, versions or a locale,
//     by columns of CSV, by paths in JSON, or by a type such as time or size ([Reading]).
//   - [NewBinary] orders records of one size by typed fields.
//   - [FromKey] and the slower [FromCompare] make an order from a Go function.
//   - [Bytes] is plain byte order.
//
// An Order takes records without their terminators, and knows nothing of headers. To name columns, or to write keys
// in the syntax of the command's -k, pass a [Spec] to the sort instead of an Order.
//
// # Levels
//
// An Order is a list of [Level]s. The first level at which two records differ decides their order. Each level has an exact
// comparison, and encodes a key as bytes that sort the same way. A sorter encodes the records' keys for one level,
// and goes on to the next level only for records that tie, so most keys are parsed once or never.
package order
