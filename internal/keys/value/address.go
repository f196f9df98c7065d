package value

import (
	"cmp"
	"net/netip"
	"strconv"
	"strings"
	"unsafe"
)

// IP is the type of IPv4 and IPv6 addresses.
const IP = "ip"

var ipType = Type{
	Name: IP,
	Noun: "an IP address",
	newReader: func(Syntax) (Reader, error) {
		return readerOf(quickAddress, parseAddress, address.compare, address.appendKey), nil
	},
	adviceRank: 1, // 192.168.100.200 is also a number with groups of digits
}

// An address without a prefix length has that of a single host.
type address struct {
	netip.Addr
	prefix uint8
}

func parseAddress(text []byte) (address, Traits, bool) {
	if len(text) > MaxBytes {
		return address{}, 0, false
	}
	// Sound because netip keeps only a zone, and of that a copy.
	host, length, hasLength := strings.Cut(unsafe.String(unsafe.SliceData(text), len(text)), "/")
	addr, err := netip.ParseAddr(host)
	if err != nil || !hasLength {
		return address{addr, uint8(addr.BitLen())}, 0, err == nil
	}
	prefix, err := strconv.ParseUint(length, 10, 8)
	return address{addr, uint8(prefix)}, 0, err == nil && int(prefix) <= addr.BitLen()
}

func (a address) compare(b address) int {
	return cmp.Or(a.WithZone("").Compare(b.WithZone("")), cmp.Compare(a.prefix, b.prefix), strings.Compare(a.Zone(), b.Zone()))
}

func (a address) appendKey(dst []byte) []byte {
	if a.Is4() {
		b := a.As4()
		return append(dst, 4, b[0], b[1], b[2], b[3], a.prefix)
	}
	b := a.As16()
	dst = append(dst, 6)
	dst = append(dst, b[:]...)
	dst = append(dst, a.prefix)
	return append(dst, a.Zone()...)
}
