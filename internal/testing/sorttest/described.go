package sorttest

import (
	"fmt"

	"gsort/order"
)

// A DescribedSort is an input with its description, and either the result or a part of the error.
type DescribedSort struct {
	Name        string
	By          order.Spec
	Input       string
	Want, Fault string
}

func npyOf(count int, data string) string {
	return fmt.Sprintf("\x93NUMPY\x01\x00\x76\x00%-117s\n", fmt.Sprintf("{'descr': [('a', '|u1'), ('b', '|u1')], 'fortran_order': False, 'shape': (%d,), }", count)) + data
}

// Described returns sorts in every format, which each way to sort by a description must do alike.
func Described() []DescribedSort {
	keys := func(keys ...string) []string { return keys }
	return []DescribedSort{
		{Name: "zero", Input: "b\na", Want: "a\nb\n"},
		{Name: "keys of sort", By: order.Spec{Separator: ":", Keys: keys("2,2nr", "1,1")}, Input: "b:9\nc:10\na:9\n", Want: "c:10\na:9\nb:9\n"},
		{Name: "table", By: order.Spec{Header: 1, Keys: keys("size:size")}, Input: "name size\na 1G\nb 900M\n", Want: "name size\nb 900M\na 1G\n"},
		{Name: "csv", By: order.Spec{Format: order.CSV, Keys: keys("when:time", "amount:number:r")},
			Input: "when;amount\r\n13/01/2024;\"1\n\"\r\n02/01/2024;2,5\r\n02/01/2024;10", Want: "when;amount\r\n02/01/2024;10\r\n02/01/2024;2,5\r\n13/01/2024;\"1\n\"\r\n"},
		{Name: "tsv without a header", By: order.Spec{Format: order.TSV, Header: order.NoHeader, Keys: keys("2:")}, Input: "\"a\tz\nb\ty\n", Want: "b\ty\n\"a\tz\n"},
		{Name: "json", By: order.Spec{Format: order.JSONLines, Keys: keys(".a")}, Input: "\ufeff{\"a\":10}\r\n{\"a\":9}", Want: "\ufeff{\"a\":9}\r\n{\"a\":10}\r\n"},
		{Name: "binary", By: order.Spec{RecordSize: 2, Keys: keys("1:u8:r")}, Input: "a1b2", Want: "b2a1"},
		{Name: "npy", By: order.Spec{Format: order.NPY, Keys: keys("b"), Unique: true}, Input: npyOf(3, "a2b1c2"), Want: npyOf(2, "b1a2")},
		{Name: "bad key", By: order.Spec{Keys: keys("1:number")}, Input: "2\n1\nmany\n", Fault: "line 3"},
		{Name: "bad key, last", By: order.Spec{Keys: keys("1:number"), BadKeysLast: true}, Input: "many\n2\n1\n", Want: "1\n2\nmany\n"},
		{Name: "doubtful date", By: order.Spec{Keys: keys("1:time")}, Input: "02/01/2024\n01/02/2024\n", Fault: "line 1"},
		{Name: "bad json", By: order.Spec{Format: order.JSONLines}, Input: "2\n{\n", Fault: "line 2"},
		{Name: "open quote", By: order.Spec{Format: order.CSV}, Input: "a,b\n2,\"x\n1,y\n", Fault: "line 2"},
		{Name: "unknown column", By: order.Spec{Format: order.CSV, Keys: keys("c")}, Input: "a,b\n1,2\n", Fault: "unknown column"},
		{Name: "invalid key", By: order.Spec{Keys: keys("name")}, Input: "b\na\n", Fault: "name"},
		{Name: "partial record", By: order.Spec{RecordSize: 2}, Input: "b1a", Fault: "not a multiple"},
		{Name: "no record size", By: order.Spec{Format: order.Binary}, Input: "ba", Fault: "record size"},
		{Name: "ignored field", By: order.Spec{Format: order.JSONLines, Separator: ","}, Input: "2\n1\n", Fault: "takes no Separator"},
		{Name: "ignored decimal mark", By: order.Spec{Decimal: ','}, Input: "2\n1\n", Fault: "applies only"},
		{Name: "unknown format", By: order.Spec{Format: "xml"}, Input: "2\n1\n", Fault: "unknown format"},
	}
}
