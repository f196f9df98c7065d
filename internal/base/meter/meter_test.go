package meter

import (
	"encoding/json"
	"strings"
	"testing"

	"gsort/report"
)

func TestEachPhaseIsShownOnce(t *testing.T) {
	var log strings.Builder
	d := NewDisplay(&log, "gsort")
	d.Start(true)
	m := New(d.Update, nil)
	m.Begin(report.Sorting, report.Unknown)
	m.Advance(3e6)
	d.Say("a warning\n")
	m.Begin(report.Merging, 100)
	m.Advance(101)
	last := d.line()
	d.Stop()
	if want := "gsort: sorting, 0 MB so far\ngsort: a warning\ngsort: merging, 0%\n"; log.String() != want || last != "gsort: merging, 100%, 0s left" {
		t.Errorf("got %q, and then %q", &log, last)
	}
}

func TestBothFormsHaveTheSameFields(t *testing.T) {
	var stats report.Stats
	m := New(nil, &stats)
	m.Ran("a")
	m.Ran("a")
	m.Close()
	var text, asJSON strings.Builder
	var fields map[string]json.RawMessage
	if Start().Report(&text, stats, false) != nil || Start().Report(&asJSON, stats, true) != nil || json.Unmarshal([]byte(asJSON.String()), &fields) != nil {
		t.Fatal("no report")
	}
	for name := range fields {
		if !strings.Contains("\n"+text.String(), "\n"+name+": ") {
			t.Errorf("the text lacks %s", name)
		}
	}
	if len(fields) != strings.Count(text.String(), "\n") || string(fields["algorithms"]) != `["a"]` {
		t.Errorf("got %s and %s", &text, &asJSON)
	}
}
