//go:build (linux || darwin) && cgo && !nolibc

package locale

/*
#cgo linux LDFLAGS: -ldl
#cgo noescape find
#cgo nocallback find
#cgo nocallback invoke
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdint.h>

static uintptr_t find(const char *name) { return (uintptr_t)dlsym(RTLD_DEFAULT, name); }

// Every function called here takes up to four integers or pointers, and ignores any more.
static uintptr_t invoke(uintptr_t function, uintptr_t a, uintptr_t b, uintptr_t c, uintptr_t d) {
	return ((uintptr_t(*)(uintptr_t, uintptr_t, uintptr_t, uintptr_t))function)(a, b, c, d);
}
*/
import "C"

import "unsafe"

func lookup(name string) uintptr {
	text := append([]byte(name), 0)
	return uintptr(C.find((*C.char)(unsafe.Pointer(&text[0]))))
}

// call is as in libc_purego.go, but starts and runs faster.
//
//go:uintptrescapes
func call(function uintptr, args ...uintptr) uintptr {
	var words [4]C.uintptr_t
	for i, arg := range args {
		words[i] = C.uintptr_t(arg)
	}
	return uintptr(C.invoke(C.uintptr_t(function), words[0], words[1], words[2], words[3]))
}
