//go:build linux

package main

import (
	"fmt"
	"os"
	"os/exec"
)

var clickHouse = peer{"ClickHouse", workbench.installClickHouse}

var clickHouseGroup = group{name: "clickhouse", peer: clickHouse, rows: []row{
	{name: "lines", kind: "text", script: "$sort in", peer: query("file('in', LineAsString) ORDER BY line", "LineAsString")},
	{name: "numbers", kind: "integers", script: "$sort -n in", peer: query("file('in', TSV, 'x Int64') ORDER BY x", "TSV")},
	{name: "CSV, two keys", kind: "table", script: "$sort --csv --header=0 -s -k2,2 -k3,3nr in", normalise: "cut -d, -f1",
		peer: query("file('in', CSV, 'a Int64, b String, c Decimal(9,2), d String') ORDER BY b, c DESC, a", "CSV")},
}}

func query(from, format string) string {
	return fmt.Sprintf(`$sort "SELECT * FROM %s INTO OUTFILE 'out' TRUNCATE FORMAT %s"`, from, format)
}

// clickHouseProgram runs its argument as SQL in the ClickHouse that the npm package chdb embeds.
const clickHouseProgram = "#!/usr/bin/env node\nrequire('chdb').query(process.argv[2]);\n"

// installClickHouse needs Node.js and npm.
func (w workbench) installClickHouse() (string, error) {
	if err := build(exec.Command("npm", "install", "--prefix", w.path("chdb"), "chdb@3.4.0")); err != nil {
		return "", err
	}
	program := w.path("chdb/clickhouse.cjs")
	return program, os.WriteFile(program, []byte(clickHouseProgram), 0o755)
}
