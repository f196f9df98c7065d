//go:build linux

package main

import "fmt"

// A group is a table. Those of the headline get a mean, and a place in the chart.
type group struct {
	name     string
	peer     peer
	headline bool
	rows     []row
}

// A row is one comparison. Its scripts are for sh, with the program as $sort and the data in the file "in".
// They write to standard output, or name the file 'out'.
type row struct {
	name string
	// kind is that of the generated data, or the name of a real file.
	kind string
	// share scales the size given by -mb, and bytes replaces it.
	share, bytes float64
	locale       string
	script       string
	peer         string // what the peer runs, if it is not script
	prepare      string // is not timed
	// normalise is a filter for both outputs, and with otherOrder they are not compared.
	normalise  string
	otherOrder bool
	// inPlace rows sort the file "out", which starts as a copy.
	inPlace bool
	// once rows run a single time, as they take minutes or use their data up.
	once bool
}

const english = "en_US.UTF-8"

var groups = []group{
	{"real", gnu, true, []row{
		{name: "C source", kind: "kernel", script: "$sort in"},
		{name: "C source, -u", kind: "kernel", script: "$sort -u in"},
		{name: "C source, " + english, kind: "kernel", locale: english, script: "$sort in"},
		{name: "C source, -S 32M", kind: "kernel", script: "$sort -S 32M in"},
		{name: "its tokens", kind: "tokens", script: "$sort in"},
		{name: "Polish words, pl_PL.UTF-8", kind: "polish", locale: "pl_PL.UTF-8", script: "$sort in"},
		{name: "prose, " + english, kind: "dictionary", locale: english, script: "$sort in"},
		{name: "prose, -fu", kind: "dictionary", script: "$sort -fu in"},
		{name: "Japanese table, two keys", kind: "japanese", locale: "ja_JP.UTF-8", script: "$sort -t, -k12,12 -k4,4n in"},
	}},
	{"text", gnu, true, []row{
		{name: "lines", kind: "text", script: "$sort in"},
		{name: "pipe", kind: "text", script: "cat in | $sort --stable", peer: "cat in | $sort --stable -S 2G"},
		{name: "shared prefixes", kind: "urls", script: "$sort in"},
		{name: "-u", kind: "words", script: "$sort -u in"},
		{name: "-n", kind: "integers", script: "$sort -n in"},
		{name: "-g", kind: "floats", script: "$sort -g in"},
		{name: "two field keys", kind: "table", script: "$sort -t, -k2,2 -k3,3nr in"},
		{name: "-V", kind: "versions", script: "$sort -V in"},
		{name: english, kind: "text", locale: english, script: "$sort in"},
		{name: "presorted", kind: "rising", script: "$sort in"},
		{name: "-S 32M", kind: "text", script: "$sort -S 32M in"},
	}},
	{"pipelines", gnu, false, []row{
		{name: "--count", kind: "words", script: "$sort --count in", peer: "$sort in | uniq -c"},
		{name: "--top 100", kind: "text", script: "$sort --top 100 in", peer: "$sort in | head -n 100"},
	}},
	{"choosing", gnu, false, []row{
		{name: "--per --top 3", kind: "table", script: "$sort -t, --per 2,2 -k3,3nr --top 3 in", peer: "$sort -t, -k2,2 -k3,3nr in | awk -F, 'seen[$2]++ < 3'"},
		{name: "-u --input-order", kind: "kernel", script: "$sort -u --input-order in", peer: "awk '!seen[$0]++' in"},
		{name: "--shuffle", kind: "text", script: "$sort --shuffle in", peer: "shuf in", otherOrder: true},
	}},
	{"corners", gnu, false, []row{
		{name: "equal lines", kind: "equal", share: 0.5, script: "$sort in"},
		{name: "descending", kind: "falling", share: 0.5, script: "$sort in"},
		{name: "three huge lines", kind: "endless", share: 1.5, script: "$sort long", prepare: threeLines},
		{name: "the same, " + english, kind: "endless", share: 1.5, locale: english, script: "$sort long", prepare: threeLines},
		{name: "1 KB prefix", kind: "prefixed", share: 0.5, script: "$sort in"},
		{name: "tied keys", kind: "tied", share: 0.5, script: "$sort -s -k1,1n in"},
		{name: "one-byte lines", kind: "bytes", share: 0.1, script: "$sort in"},
		{name: "Cyrillic, " + english, kind: "cyrillic", share: 0.25, locale: english, script: "$sort in"},
		{name: "-c", kind: "rising", script: "$sort -c in"},
		{name: "-m, 2 files", kind: "rising", script: "$sort -m part*", prepare: "split -n r/2 in part"},
		{name: "-m, 500 files", kind: "rising", script: "$sort -m part*", prepare: "split -a 3 -n r/500 in part"},
		{name: "--parallel=1", kind: "text", script: "$sort --parallel=1 in"},
		{name: "--parallel=64 -S 64M", kind: "text", script: "$sort --parallel=64 -S 64M in"},
		{name: "a real listing, by size", kind: "listing", script: "$sort -k3,3n in"},
		{name: "10 MB", kind: "text", bytes: 10e6, script: "$sort in"},
		{name: "1 MB", kind: "text", bytes: 1e6, script: "$sort in"},
		{name: "100 KB", kind: "text", bytes: 100e3, script: "$sort in"},
		{name: "100 lines", kind: "text", bytes: 3600, script: "$sort in"},
	}},
	{"keys", byN, false, []row{
		typed("time", "iso"), typed("time", "web"), typed("time", "american"), typed("number", "amount"),
		typed("size", "size"), typed("ip", "ip"), typed("semver", "semver"), typed("length", "word"),
	}},
	{"csv", bySeparator, false, []row{
		{name: "quoted cells, two keys", kind: "table", prepare: `sed -E 's/,([a-z]+),([0-9.]+),(.*)/,"\1",\2,"\3"/' in >long`, normalise: `tr -d '"'`,
			script: "$sort --csv --header=0 -s -k2,2 -k3,3nr long", peer: "$sort -t, -s -k2,2 -k3,3nr in"},
	}},
	mergedLogs, viewedLogs,
	{"duckdb", duckDB, false, []row{
		{name: "lines", kind: "text", script: "$sort in", peer: sql("FROM "+readLines("VARCHAR")+" ORDER BY x", "HEADER false, QUOTE ''")},
		{name: "numbers", kind: "integers", script: "$sort -n in", peer: sql("FROM "+readLines("BIGINT")+" ORDER BY x", "HEADER false")},
		{name: "CSV, two keys", kind: "table", script: "$sort --csv --header=0 -s -k2,2 -k3,3nr in",
			peer: sql("FROM read_csv('in', header=false, columns={a: 'BIGINT', b: 'VARCHAR', c: 'DECIMAL(9,2)', d: 'VARCHAR'}) ORDER BY b, c DESC, a", "HEADER false")},
		{name: "JSON Lines, two keys", kind: "events", script: "$sort --jsonl -s -k .user.id -k .ts:time in",
			peer: sql("FROM read_ndjson('in', columns={id: 'BIGINT', ts: 'VARCHAR', level: 'VARCHAR', user: 'STRUCT(name VARCHAR, id BIGINT)', message: 'VARCHAR'}) "+
				"ORDER BY user.id, ts::TIMESTAMP, id", "FORMAT json")},
		{name: "--count --by-count --top 20", kind: "tokens", script: "$sort --count --by-count --top 20 in", normalise: "xargs",
			peer: sql("SELECT count(*) AS n, x FROM "+readLines("VARCHAR")+" GROUP BY x ORDER BY n DESC, x LIMIT 20", "HEADER false, DELIMITER ' '")},
	}},
	{"library", lanrat, false, []row{
		{name: "extsort.Sort in 32 MB", kind: "text", script: "./extsort gsort 32000000 in", peer: "$sort lanrat 32000000 in"},
	}},
	{"values", lanratStructs, false, []row{
		structs("a million structs", "memory"),
		structs("a million structs in 32 MiB", "spill"),
	}},
	{"binary", ips4o, false, []row{
		inPlace("u64", "--type u64 --no-sync"),
		inPlace("u64", "--type u64"),
		inPlace("f64", "--type f64 --no-sync"),
		inPlace("f64", "--type f64"),
		inPlace("records", "--record-size 100 -k 0:bytes10 --no-sync"),
		inPlace("records", "--record-size 100 -k 0:bytes10"),
	}},
}

const threeLines = `split -n 3 in part; for p in part*; do cat $p; echo; done >long`

func inPlace(kind, options string) row {
	return row{name: options, kind: kind, share: 4, inPlace: true, script: "$sort --in-place " + options + " out", peer: "$sort " + kind + " out"}
}

// structs rows generate their own data, and ignore the file. Its size only spares them the extra runs of small inputs.
func structs(name, budget string) row {
	return row{name: name, kind: "text", bytes: smallBytes + 1, script: "./structs gsort " + budget, peer: "$sort lanrat " + budget}
}

// typed rows have an integer, a value and some words, with tabs between them.
func typed(name, kind string) row {
	return row{name: name + ", " + kind, kind: "typed-" + kind, otherOrder: true, script: "$sort -t '\t' -k 2:" + name + " in", peer: "$sort -t '\t' -k1,1n in"}
}

func sql(query, options string) string {
	return fmt.Sprintf(`$sort "COPY (%s) TO 'out' (%s)"`, query, options)
}

func readLines(columnType string) string {
	return fmt.Sprintf("read_csv('in', auto_detect=false, header=false, delim='|', quote='', escape='', columns={x: '%s'})", columnType)
}
