package value

import (
	"cmp"
	"encoding/binary"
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

// An address without a prefix length has the prefix length of a single host.
type address struct {
	netip.Addr
	prefix uint8
}

func parseAddress(text []byte) (address, Traits, bool) {
	if len(text) > MaxBytes {
		return address{}, 0, false
	}
	// The string shares memory with text. That is safe because a parsed address does not outlive its record.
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

// quickAddress reads an IPv4 address.
func quickAddress(dst, text []byte) ([]byte, Traits, bool) {
	const octets, hostPrefix = 4, 32
	var key uint64
	at := 0
	for i := range octets {
		if i > 0 && (at == len(text) || text[at] != '.') {
			return dst, 0, false
		}
		at += min(i, 1)
		octet, digits := smallNumber(text, at)
		if digits == 0 || octet > 255 {
			return dst, 0, false
		}
		key = key<<8 | uint64(octet)
		at += digits
	}
	if at < len(text) || dst == nil {
		return dst, 0, at == len(text)
	}
	return binary.BigEndian.AppendUint64(dst, 4<<56|key<<24|hostPrefix<<16)[:len(dst)+octets+2], 0, true
}
