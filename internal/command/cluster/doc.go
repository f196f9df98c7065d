// Package cluster runs a sort as tasks of an outside engine, on machines that share a file system.
//
//	inputs ──sort──► run files ──merge──► parts ──copy──► one file
//	by byte range                by key range      by byte range, if one file is wanted
//
// The engine only starts processes. All else goes through a work directory: the
// submitter writes a manifest, each task publishes one result under a name that
// is never overwritten, and a task counts as done when that name exists.
//
// A network file system remembers for a while that a name did not exist. So no process looks up a
// name that another may not have made yet: the submitter lists the directory instead. See names.go.
package cluster
