package keycheck

import (
	"strings"
	"testing"

	"gsort/layout"
	"gsort/order"
)

func TestASampleSettlesTheReading(t *testing.T) {
	for _, c := range []struct {
		sample string
		want   order.Reading
		// fault is in the message about the line that follows the sample.
		later, fault string
	}{
		{"1/2/2024 13/2/2024", order.Reading{Type: order.AsTime, DayFirst: true}, "2/13/2024", "other way round"},
		{"2024-01-02 2/2/2024", order.Reading{Type: order.AsTime}, "1/2/2024", "day or its month"},
		{"1.200 NA 2,5", order.Reading{Type: order.AsNumber, Decimal: ','}, "2.5", "another decimal separator"},
		{"1.200 0", order.Reading{Type: order.AsNumber, Decimal: '.'}, "7", "comes after"},
		{"7K", order.Reading{Type: order.AsSize}, "1.200K", "fraction or a group"},
	} {
		checker, err := New(layout.Lines(' '), order.Options{Keys: []order.Key{{Reading: order.Reading{Type: c.want.Type}}}}, true)
		if err != nil {
			t.Fatal(err)
		}
		if settled, _ := checker.Settle([]byte(c.sample + " ")); settled.Keys[0].Reading != c.want {
			t.Errorf("%s: got %+v", c.sample, settled.Keys[0].Reading)
		}
		_, fault := checker.Inspect([]byte(c.sample + " " + c.later + " "))
		if fault.At != len(c.sample)+1 || !strings.Contains(fault.Err.Error(), c.fault) {
			t.Errorf("%s, then %s: %+v", c.sample, c.later, fault)
		}
	}
}

func TestAFixedReadingRefusesWhatItLeavesOpen(t *testing.T) {
	for _, c := range []struct {
		reading          order.Reading
		good, bad, fault string
	}{
		{order.Reading{Type: order.AsTime}, "13/02/2024", "01/02/2024", "Reading does not say which; set DayFirst, MonthFirst or TimeFormat"},
		{order.Reading{Type: order.AsNumber}, "1.5", "1,200", "Reading does not say which; set Decimal"},
		{order.Reading{Type: order.AsTime, DayFirst: true}, "01/02/2024", "02/13/2024", "other way round than the key's Reading says"},
	} {
		checker, err := New(layout.Lines(' '), order.Options{Keys: []order.Key{{Reading: c.reading}}}, false)
		if err != nil {
			t.Fatal(err)
		}
		_, fault := checker.Inspect([]byte(c.good + " " + c.bad + " "))
		if fault.At != len(c.good)+1 || !strings.Contains(fault.Err.Error(), c.fault) {
			t.Errorf("%+v, %s: %+v", c.reading, c.bad, fault)
		}
	}
}

func TestSettleNamesTheLocalZone(t *testing.T) {
	t.Setenv("TZ", "JST-9")
	checker, err := New(layout.Lines('\n'), order.Options{Keys: []order.Key{{Reading: order.Reading{Type: order.AsTime, TimeZone: "local"}}}}, false)
	if err != nil {
		t.Fatal(err)
	}
	settled, _ := checker.Settle(nil)
	t.Setenv("TZ", "")
	o, err := order.New(settled)
	if err != nil {
		t.Fatal(err)
	}
	if o.Compare([]byte("2024-01-01 08:00"), []byte("2024-01-01 00:00Z")) >= 0 {
		t.Errorf("the zone of %+v changed with TZ", settled.Keys[0].Reading)
	}
}
