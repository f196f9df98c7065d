// The runtime would hold two descriptors open to watch the CPU quota.
//go:debug containermaxprocs=0
//go:debug updatemaxprocs=0

// Gsort sorts text and binary files, to a stream or in place. It takes the
// options of GNU sort; see gsort --help.
package main

import (
	"os"
	"os/signal"
	"syscall"

	"gsort/internal/cli"
	"gsort/internal/sys"
)

func main() {
	sys.KeepIgnoringSIGPIPE()
	os.Exit(cli.Run(os.Args, onInterrupt))
}

// onInterrupt lets a job have the last word. It needs no more than that: an
// in-place sort survives being killed at any moment, and temporary files have no names.
func onInterrupt(lastWords func()) {
	caught := make(chan os.Signal, 1)
	for _, s := range []os.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(s) {
			signal.Notify(caught, s)
		}
	}
	go func() {
		s := <-caught
		lastWords()
		sys.DieOf(s)
		os.Exit(cli.Trouble)
	}()
}
