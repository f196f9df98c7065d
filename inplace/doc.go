// Package inplace sorts a file within its own space, in bounded memory and with
// a little spare disk, so that a crash at any moment loses nothing.
//
// Call [SortFile]. The zero [Options] sort lines by their bytes, and Options.Spec describes
// any other sort as the gsort command does: keys, CSV with column names, JSON Lines, binary records, .npy.
// A panic in a function of the caller's reaches the caller as an *extsort.Panic, and leaves the sort unfinished.
//
// While a sort is unfinished the file is scrambled, and some of its records are
// only in a journal beside it, which has the file's name and ".gsort-journal".
// That is so after a crash, an I/O error, or a cancelled context. [SortFile] with the
// same options finishes the sort, and so do [Recover] and the gsort command.
//
// A journal names the order of its sort if that comes from order.New,
// order.NewBinary or order.Bytes. One made of Go functions it cannot name: only
// a program that passes the order again can finish such a sort, and it starts afresh.
//
// docs/in-place.md has the promises in full, and the format of the journal.
package inplace
