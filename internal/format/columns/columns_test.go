package columns

import (
	"strings"
	"testing"

	"gsort/order"
)

func TestKeys(t *testing.T) {
	h := Header{"region", "2019", "2020", "2", "1M", "Net  Price", "a:n"}
	for spec, want := range map[string]string{
		"2020": "3,3", "2020n": "3n,3", "2020:nr": "3nr,3", "2019,2020": "2,3", "2": "2", "2:": "4,4", "3:n": "3n,3",
		"net price:n": "6n,6", "a:n": "7,7", "1M:": "5,5", "1,1M": "1,1M",
	} {
		wanted, _ := order.ParseKey(want)
		if got, err := h.Key(spec); err != nil || got != wanted {
			t.Errorf("%s: got %+v, %v; want %s", spec, got, err, want)
		}
	}
	for spec, want := range map[string]string{"2021": "no column 2021", "2,8": "no column 8", "8:n": "no column 8", "1M": "both", "cost": "unknown", "region:x": "invalid"} {
		if _, err := h.Key(spec); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", spec, err, want)
		}
	}
}

func TestSame(t *testing.T) {
	if !Same(Header{"Name", "caf\xe9", ""}, Header{"name ", "café"}) || Same(Header{"a", "b"}, Header{"b", "a"}) || Same(Header{"a"}, Header{"a", "b"}) {
		t.Error("headers are told apart wrongly")
	}
}
