//go:build linux

package main

import "os/exec"

var lnav = peer{"lnav", func(workbench) (string, error) { return exec.LookPath("lnav") }}

// fourLogs deals the lines of "in" out to four logs, as the messages of entries in order. Every tenth entry has a trace.
const fourLogs = `awk '{ f = "log" NR % 4; s = int(NR / 100)
	printf "2024-03-%02d %02d:%02d:%02d,%03d INFO [main] org.example.Server: %s\n", 1 + s / 86400, s / 3600 % 24, s / 60 % 60, s % 60, NR % 100 * 10, $0 >f
	if (NR % 40 < 4) printf "java.io.IOException: closed\n\tat org.example.Pipe.read(Pipe.java:41)\n\tat org.example.Server.run(Server.java:7)\n" >f }' in`

var mergedLogs = group{"logs", gnu, false, []row{
	{name: "--log -m, 4 logs with traces", kind: "text", share: 0.5, prepare: fourLogs, otherOrder: true,
		script: "$sort --log -m log?", peer: "$sort -m log?"},
}}

var viewedLogs = group{"lnav", lnav, false, []row{
	{name: "--log, 4 logs with traces", kind: "text", share: 0.1, prepare: fourLogs, otherOrder: true,
		script: "$sort --log log?", peer: "HOME=. $sort -n log?"},
}}
