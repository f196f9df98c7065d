package locale

import (
	"runtime"
	"sync"
	"unsafe"
)

// libc holds the addresses of the C library's functions.
type libc struct {
	newlocale, uselocale, langinfo, strcoll, strxfrm, wcwidth uintptr
	isblank, isalnum, isprint, toupper                        uintptr
	isGlibc                                                   bool
}

var library = sync.OnceValues(func() (*libc, error) {
	c := &libc{isGlibc: lookup("gnu_get_libc_version") != 0}
	for name, address := range map[string]*uintptr{
		"newlocale": &c.newlocale, "uselocale": &c.uselocale, "nl_langinfo_l": &c.langinfo,
		"strcoll_l": &c.strcoll, "strxfrm_l": &c.strxfrm, "wcwidth": &c.wcwidth,
		"isblank_l": &c.isblank, "isalnum_l": &c.isalnum, "isprint_l": &c.isprint, "toupper_l": &c.toupper,
	} {
		*address = lookup(name)
		if *address == 0 {
			return nil, ErrNoLibrary
		}
	}
	return c, nil
})

// Items of nl_langinfo that only glibc has.
const (
	glibcRuleCount       = 0x30000
	glibcFirstBytes      = 0x30002
	glibcSequences       = 0x30004
	glibcAfterSequences  = 0x30005
	glibcCollatedCodeset = 0x30012
)

func (c *libc) newLocale(categories uintptr, name string, base uintptr) uintptr {
	text := append([]byte(name), 0)
	return call(c.newlocale, categories, uintptr(unsafe.Pointer(&text[0])), base)
}

// pointer is sound for C memory that is never freed, as that of a locale is here.
func pointer(address uintptr) unsafe.Pointer { return *(*unsafe.Pointer)(unsafe.Pointer(&address)) }

func (c *libc) info(item, handle uintptr) unsafe.Pointer {
	return pointer(call(c.langinfo, item, handle))
}

func (c *libc) text(item, handle uintptr) string { return goString(c.info(item, handle)) }

func (c *libc) version() string {
	if !c.isGlibc {
		return runtime.GOOS
	}
	return goString(pointer(call(lookup("gnu_get_libc_version"))))
}

func goString(start unsafe.Pointer) string {
	n := 0
	for *(*byte)(unsafe.Add(start, n)) != 0 { // C strings end in NUL
		n++
	}
	return string(unsafe.Slice((*byte)(start), n))
}

// collatesBytes tells whether strcoll is known to be strcmp, as in C.UTF-8.
func (c *libc) collatesBytes(handle uintptr) bool {
	if !c.isGlibc {
		return false
	}
	// The count shares a union with a pointer, so it is in the word's first bytes.
	word := call(c.langinfo, glibcRuleCount, handle)
	return *(*uint32)(unsafe.Pointer(&word)) == 0
}

// use makes a locale the thread's until restore, for functions that cannot be given one.
func (c *libc) use(handle uintptr) (restore func()) {
	runtime.LockOSThread()
	previous := call(c.uselocale, handle)
	return func() {
		call(c.uselocale, previous)
		runtime.UnlockOSThread()
	}
}

func (c *libc) runeWidth(r rune, handle uintptr) int {
	defer c.use(handle)()
	return int(int32(call(c.wcwidth, uintptr(r))))
}
