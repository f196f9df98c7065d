package value

import (
	"cmp"
	"encoding/binary"
	"net/netip"
	"strconv"
	"strings"
	"unsafe"
)

// IP is the type of IPv4 and IPv6 addresses, each with an optional prefix length or port.
const IP = "ip"

var ipType = Type{
	Name: IP,
	Noun: "an IP address",
	Help: "An IPv4 or IPv6 address, such as 10.0.0.2 or ::1.",
	newReader: func(Syntax) (Reader, error) {
		return readerOf(quickAddress, parseAddress, address.compare, address.appendKey), nil
	},
	adviceRank: 1, // 192.168.100.200 is also a number with groups of digits
}

// An address without a prefix length has the prefix length of a single host.
type address struct {
	netip.Addr
	prefix uint8
	// port is the port's number plus one, so that an address without a port comes first.
	port uint32
	// device is the network interface that ss writes after an IPv4 address, as in 127.0.0.53%lo:53.
	device string
}

func parseAddress(text []byte) (address, Traits, bool) {
	if len(text) > MaxBytes {
		return address{}, 0, false
	}
	// The string shares memory with text. That is safe because a parsed address does not outlive its record.
	s := unsafe.String(unsafe.SliceData(text), len(text))
	// An IPv6 address has at least two colons, so a single colon can only precede a port.
	if strings.HasPrefix(s, "[") || strings.Count(s, ":") == 1 {
		a, ok := parseEndpoint(s)
		return a, 0, ok
	}
	host, length, hasLength := strings.Cut(s, "/")
	addr, err := netip.ParseAddr(host)
	if err != nil || !hasLength {
		return address{Addr: addr, prefix: uint8(addr.BitLen())}, 0, err == nil
	}
	prefix, err := strconv.ParseUint(length, 10, 8)
	return address{Addr: addr, prefix: uint8(prefix)}, 0, err == nil && int(prefix) <= addr.BitLen()
}

// parseEndpoint reads 10.0.0.2:443, [::1]:443 or [::1]. As in the output of ss, * stands for any host or any port.
func parseEndpoint(s string) (a address, ok bool) {
	host, port := s, "*"
	if !strings.HasSuffix(s, "]") {
		colon := strings.LastIndexByte(s, ':')
		if colon < 0 {
			return a, false
		}
		host, port = s[:colon], s[colon+1:]
	}
	if port != "*" {
		number, err := strconv.ParseUint(port, 10, 16)
		if err != nil {
			return a, false
		}
		a.port = uint32(number) + 1
	}
	if inner, bracketed := strings.CutPrefix(host, "["); bracketed {
		host, a.device, ok = strings.Cut(inner, "]")
		if !ok || a.device != "" && a.device[0] != '%' {
			return a, false
		}
	} else if percent := strings.IndexByte(host, '%'); percent >= 0 {
		host, a.device = host[:percent], host[percent:]
	}
	if host == "*" {
		host = "0.0.0.0"
	}
	var err error
	a.Addr, err = netip.ParseAddr(host)
	a.device = strings.TrimPrefix(a.device, "%")
	a.prefix = uint8(a.BitLen())
	return a, err == nil
}

// zone returns the address's network interface, however it was written.
func (a address) zone() string { return cmp.Or(a.Zone(), a.device) }

func (a address) compare(b address) int {
	return cmp.Or(a.WithZone("").Compare(b.WithZone("")), cmp.Compare(a.prefix, b.prefix),
		cmp.Compare(a.port, b.port), strings.Compare(a.zone(), b.zone()))
}

func (a address) appendKey(dst []byte) []byte {
	if a.Is4() {
		b := a.As4()
		dst = append(dst, 4, b[0], b[1], b[2], b[3], a.prefix)
	} else {
		b := a.As16()
		dst = append(dst, 6)
		dst = append(dst, b[:]...)
		dst = append(dst, a.prefix)
	}
	zone := a.zone()
	if a.port == 0 && zone == "" {
		return dst
	}
	dst = append(dst, byte(a.port>>16), byte(a.port>>8), byte(a.port))
	return append(dst, zone...)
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
