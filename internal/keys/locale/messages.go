package locale

import (
	"runtime"
	"unsafe"
)

// Translate returns a message as the system's catalogue for a package words it
// in the environment's language, or as it is.
func Translate(domain, message string) string {
	if categoryName("MESSAGES") == "" {
		return message
	}
	c, err := library()
	dgettext := lookup("dgettext")
	if err != nil || dgettext == 0 {
		return message
	}
	handle := c.newLocale(allCategories, "", 0)
	if handle == 0 {
		return message
	}
	defer c.use(handle)()
	cDomain, cMessage := append([]byte(domain), 0), append([]byte(message), 0)
	defer runtime.KeepAlive(cMessage) // it is the result if there is no translation
	return goString(pointer(call(dgettext, uintptr(unsafe.Pointer(&cDomain[0])), uintptr(unsafe.Pointer(&cMessage[0])))))
}
