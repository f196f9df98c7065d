// The runtime would hold two descriptors open to watch the CPU quota.
//go:debug containermaxprocs=0
//go:debug updatemaxprocs=0

// Gsort sorts text and binary files, to a stream or in place. It takes the
// options of GNU sort; see gsort --help.
//
// All that changes the process as a whole is in this package, so that the others can be imported.
package main

import (
	"os"

	"gsort/internal/base/sys"
	"gsort/internal/command/cli"
	"gsort/internal/command/job"
)

func main() {
	signals := takeSignals()
	descriptors := sys.DescriptorLimit()
	if inherited.descriptors > 0 {
		descriptors = inherited.descriptors
	}
	os.Exit(cli.Run(os.Args, job.Process{Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr, DescriptorLimit: descriptors,
		OnInterrupt: signals.onInterrupt, Planned: collectorTuner(descriptors), OnWriteError: signals.dieOfWriteError}))
}
