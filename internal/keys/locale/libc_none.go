//go:build !((linux || darwin) && (amd64 || arm64 || cgo)) || nolibc

package locale

func lookup(string) uintptr { return 0 }

func call(uintptr, ...uintptr) uintptr { return 0 }
