// Package inplace sorts a file within its own space, in bounded memory and with
// a little spare disk space. A crash at any moment loses nothing.
//
// Call [SortFile]. The zero [Options] sort lines by their bytes. Options.Spec describes any other sort as the
// gsort command line does: keys, CSV with column names, JSON Lines, binary records or a .npy array.
//
// # Unfinished sorts
//
// A crash, an I/O error, a cancelled context or a panic leaves the sort unfinished. The file is then scrambled, and
// some of its records exist only in the journal, which has the file's name followed by ".gsort-journal".
// To finish the sort, call [SortFile] with the same options, call [Recover], or run gsort --recover.
//
// The journal stores the order of the sort if the order comes from a Spec, order.New, order.NewBinary or order.Bytes.
// The journal cannot store an order that is made of Go functions. Only a program that passes such an order again can
// finish the sort, and all records are then sorted anew.
//
// If a function of the caller's panics during the sort, the call panics with an *extsort.Panic.
//
// docs/in-place.md has the promises in full, and the format of the journal.
package inplace
