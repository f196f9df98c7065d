//go:build !linux

package sys

// withoutSIGPIPE cannot hold the signal back, as other systems may send it to any thread.
func withoutSIGPIPE(write func()) { write() }
