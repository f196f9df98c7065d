//go:build !linux

package sys

import "runtime"

// AvailableMemory estimates the bytes that this process may still take.
func AvailableMemory() int64 { return PhysicalMemory() / 2 }

// Processors returns how many threads can run at once.
func Processors() int { return runtime.NumCPU() }

// EnergyMeter returns a function that reports that there is no meter.
func EnergyMeter() func() (float64, bool) { return func() (float64, bool) { return 0, false } }
