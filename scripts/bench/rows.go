//go:build linux

package main

// A row is one comparison. Its scripts are for sh, with the sorter as $sort and the data in the file "in".
type row struct {
	group, name string
	kind        string
	// share scales the size given by -mb. Above 1000 it is a size in bytes.
	share   float64
	locale  string
	script  string
	peer    string // what the peers run, if it is not script
	prepare string // is not timed
}

const english = "en_US.UTF-8"

var rows = []row{
	{group: "text", name: "lines", kind: "text", script: "$sort in"},
	{group: "text", name: "pipe", kind: "text", script: "cat in | $sort --stable", peer: "cat in | $sort --stable -S 2G"},
	{group: "text", name: "shared prefixes", kind: "urls", script: "$sort in"},
	{group: "text", name: "-u", kind: "words", script: "$sort -u in"},
	{group: "text", name: "-n", kind: "integers", script: "$sort -n in"},
	{group: "text", name: "-g", kind: "floats", script: "$sort -g in"},
	{group: "text", name: "two field keys", kind: "table", script: "$sort -t, -k2,2 -k3,3nr in"},
	{group: "text", name: "-V", kind: "versions", script: "$sort -V in"},
	{group: "text", name: english, kind: "text", locale: english, script: "$sort in"},
	{group: "text", name: "presorted", kind: "rising", script: "$sort in"},
	{group: "text", name: "-S 32M", kind: "text", script: "$sort -S 32M in"},

	{group: "pipelines", name: "--count", kind: "words", script: "$sort --count in", peer: "$sort in | uniq -c"},
	{group: "pipelines", name: "--top 100", kind: "text", script: "$sort --top 100 in", peer: "$sort in | head -n 100"},

	{group: "corners", name: "equal lines", kind: "equal", share: 0.5, script: "$sort in"},
	{group: "corners", name: "descending", kind: "falling", share: 0.5, script: "$sort in"},
	{group: "corners", name: "three huge lines", kind: "endless", share: 1.5, script: "$sort long", prepare: threeLines},
	{group: "corners", name: "the same, " + english, kind: "endless", share: 1.5, locale: english, script: "$sort long", prepare: threeLines},
	{group: "corners", name: "1 KB prefix", kind: "prefixed", share: 0.5, script: "$sort in"},
	{group: "corners", name: "tied keys", kind: "tied", share: 0.5, script: "$sort -s -k1,1n in"},
	{group: "corners", name: "one-byte lines", kind: "bytes", share: 0.1, script: "$sort in"},
	{group: "corners", name: "Cyrillic, " + english, kind: "cyrillic", share: 0.25, locale: english, script: "$sort in"},
	{group: "corners", name: "-c", kind: "rising", script: "$sort -c in"},
	{group: "corners", name: "-m, 2 files", kind: "rising", script: "$sort -m part*", prepare: "split -n r/2 in part"},
	{group: "corners", name: "-m, 500 files", kind: "rising", script: "$sort -m part*", prepare: "split -a 3 -n r/500 in part"},
	{group: "corners", name: "--parallel=1", kind: "text", script: "$sort --parallel=1 in"},
	{group: "corners", name: "10 MB", kind: "text", share: 10e6, script: "$sort in"},
	{group: "corners", name: "1 MB", kind: "text", share: 1e6, script: "$sort in"},
	{group: "corners", name: "100 KB", kind: "text", share: 100e3, script: "$sort in"},
	{group: "corners", name: "100 lines", kind: "text", share: 3600, script: "$sort in"},

	inPlace("u64", "--type u64 --no-sync"),
	inPlace("u64", "--type u64"),
	inPlace("f64", "--type f64 --no-sync"),
	inPlace("f64", "--type f64"),
	inPlace("records", "--record-size 100 -k 0:bytes10 --no-sync"),
	inPlace("records", "--record-size 100 -k 0:bytes10"),
}

const threeLines = `split -n 3 in part; for p in part*; do cat $p; echo; done >long`

// inPlace rows sort the file "out", which starts as a copy.
func inPlace(kind, options string) row {
	return row{group: "binary", name: options, kind: kind, share: 4, script: "$sort --in-place " + options + " out", peer: "$sort " + kind + " out"}
}
