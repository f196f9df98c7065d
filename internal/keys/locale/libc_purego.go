//go:build (linux || darwin) && (amd64 || arm64) && !cgo && !nolibc

package locale

import "github.com/ebitengine/purego"

func lookup(name string) uintptr {
	address, _ := purego.Dlsym(purego.RTLD_DEFAULT, name) // zero stands for the error
	return address
}

// call calls a C function. The directive keeps the memory behind converted
// pointers alive and in place until it returns.
//
//go:uintptrescapes
func call(function uintptr, args ...uintptr) uintptr {
	result, _, _ := purego.SyscallN(function, args...)
	return result
}
