package layout_test

import (
	"fmt"
	"log"
	"strings"

	"gsort/layout"
)

// In CSV, a newline within quotes does not end the record.
func ExampleFormat_Records() {
	csv := layout.Format{Terminated: true, Terminator: '\n', Quoted: true, Separator: ','}
	data := []byte("1,\"two\nlines\"\n2,plain\n")
	for record := range csv.Records(data) {
		fmt.Printf("%q\n", csv.Trim(record))
	}
	// Output:
	// "1,\"two\nlines\""
	// "2,plain"
}

// A window of 10 bytes never shows a part of a line, and grows for a line that is longer.
func ExampleWindow() {
	stream := strings.NewReader("fig\npear\nplum\npomegranate\n")
	window := layout.NewWindow(stream, layout.Lines('\n'), 10)
	for !window.Ended() {
		if err := window.Fill(); err != nil {
			log.Fatal(err)
		}
		lines := window.Records()
		if len(lines) > 0 {
			fmt.Printf("%q\n", lines)
		}
		window.Discard(len(lines))
	}
	// Output:
	// "fig\npear\n"
	// "plum\n"
	// "pomegranate\n"
}
