package order

import "slices"

type monthName struct {
	upper  string
	number int
}

func (t *textOrder) monthLevel() Level {
	t.months = t.months[:0]
	for i, name := range t.locale.Months {
		var upper []byte
		for _, b := range []byte(name) {
			if !t.locale.Blank[b] {
				upper = append(upper, t.locale.Upper[b])
			}
		}
		t.months = append(t.months, monthName{string(upper), i + 1})
	}
	slices.SortStableFunc(t.months, func(a, b monthName) int { return slices.Compare([]byte(a.upper), []byte(b.upper)) })
	number := func(field []byte) int {
		n, _ := t.month(field)
		return n
	}
	return Level{
		Compare: func(a, b []byte) int { return number(a) - number(b) },
		Encode:  func(dst, field []byte, _ int) []byte { return append(dst, byte(number(field))) },
	}
}

// month returns the month that a field starts with, or 0, and where its name
// ends. Where one name starts another, bisection decides, as in GNU sort.
func (t *textOrder) month(field []byte) (number, end int) {
	start := skip(&t.blank, field, 0)
	for low, high := 0, len(t.months); low < high; {
		middle := (low + high) / 2
		name, at := t.months[middle].upper, start
		for name != "" && at < len(field) && t.locale.Upper[field[at]] == name[0] {
			name = name[1:]
			at++
		}
		switch {
		case name == "":
			return t.months[middle].number, at
		case at == len(field) || t.locale.Upper[field[at]] < name[0]:
			high = middle
		default:
			low = middle + 1
		}
	}
	return 0, start
}
