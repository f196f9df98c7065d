// Duckdb runs its argument as SQL in DuckDB, for the benchmark.
package main

import (
	"database/sql"
	"log"
	"os"

	_ "github.com/duckdb/duckdb-go/v2"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: duckdb SQL")
	}
	db, err := sql.Open("duckdb", "")
	if err == nil {
		_, err = db.Exec(os.Args[1])
	}
	if err != nil {
		log.Fatal(err)
	}
}
