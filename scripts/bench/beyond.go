//go:build linux

package main

import (
	"fmt"
	"os/exec"

	"gsort/internal/base/sys"
)

// disk moves the data as a sort that spills must: it reads the data, writes it, and reads it again.
var disk = peer{"the disk alone", func(workbench) (string, error) { return exec.LookPath("dd") }}

const copyAndRead = "$sort if=in of=copy bs=4M conv=fdatasync status=none; $sort if=copy of=/dev/null bs=4M status=none; rm copy; : >'out'"

// beyondGroup sorts a tenth more text than the machine has memory. It takes minutes, and disk space for twice the data.
var beyondGroup = group{name: "beyond", peer: disk, rows: []row{
	beyondMemory("spilled, -S 2G", "$sort -S 2G -T . in >/dev/null"),
	beyondMemory("in place, -S 2G", "$sort -S 2G --in-place in"),
}}

// beyondMemory rows make their own data, which is random lines of 100 bytes.
func beyondMemory(name, script string) row {
	const lineBytes = 100
	size := sys.PhysicalMemory() * 11 / 10 / lineBytes * lineBytes
	return row{name: name, kind: "text", bytes: 1, once: true, script: script + "; : >'out'", peer: copyAndRead,
		prepare: fmt.Sprintf("rm in; openssl enc -aes-128-ctr -K 01 -iv 00 </dev/zero 2>/dev/null | base64 -w %d | head -c %d >in", lineBytes-1, size)}
}
