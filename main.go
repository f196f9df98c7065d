// The runtime would hold two descriptors open to watch the CPU quota.
//go:debug containermaxprocs=0
//go:debug updatemaxprocs=0

// Gsort sorts text and binary files, to a stream or in place. It takes the
// options of GNU sort; see gsort --help.
package main

import (
	"os"

	"gsort/internal/command/cli"
	"gsort/internal/process"
)

func main() {
	os.Exit(cli.Run(os.Args, process.Take()))
}
