// Package process holds all that changes the process as a whole: its signals, the garbage
// collector, and the C constructors that run before the Go runtime. Only package main
// imports it, so every other package can be used in a program of someone else's.
package process

import (
	"os"

	"gsort/internal/base/sys"
	"gsort/internal/command/job"
)

// inherited is what the caller set up and the Go runtime changes before main. Only a build with cgo can tell.
var inherited struct {
	known       bool
	descriptors int64
	// ignored has a bit for each ignored signal, from 1 on.
	ignored uint64
}

// Take sets the process up for the command, and returns the surroundings of its job.
func Take() job.Process {
	signals := takeSignals()
	descriptors := sys.DescriptorLimit()
	if inherited.descriptors > 0 {
		descriptors = inherited.descriptors
	}
	return job.Process{
		Stdin:           os.Stdin,
		Stdout:          os.Stdout,
		Stderr:          os.Stderr,
		DescriptorLimit: descriptors,
		OnInterrupt:     signals.onInterrupt,
		OnWriteError:    signals.dieOfWriteError,
		Planned:         collectorTuner(descriptors),
	}
}
