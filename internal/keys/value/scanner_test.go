package value

import "testing"

func TestTheQuickScanAgreesWithTheFullScan(t *testing.T) {
	scanner, err := NewTimeScanner("", "+01:00")
	if err != nil {
		t.Fatal(err)
	}
	taken := 0
	for _, time := range []string{"2024-02-29 10:00:01", "2023-02-29 10:00:01", "1999-12-31T23:59:59.5", "2024-03-01 01:00:01,000000250"} {
		for _, tail := range []string{"", " INFO x", "] x", "Z x", `Z"}`, " PM x", " CET x", " +0200 x", "+02:00 x", ":25 x", "7 x", " 2024 x"} {
			var quick, full Stamp
			if !scanner.scanISO([]byte(time+tail), &quick) {
				continue
			}
			taken++
			ok := scanner.scanAny([]byte(time+tail), &full)
			if !ok || quick != (Stamp{Ticks: full.Ticks, Nanoseconds: full.Nanoseconds, Traits: full.Traits, Length: full.Length, HasClock: full.HasClock}) {
				t.Errorf("%q: got %+v, want %+v", time+tail, quick, full)
			}
		}
	}
	if taken == 0 {
		t.Error("the quick scan took no time")
	}
}
