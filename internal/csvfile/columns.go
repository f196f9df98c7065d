package csvfile

import (
	"fmt"
	"strings"

	"gsort/internal/diag"
	"gsort/order"
)

// Key resolves the value of -k: a position as in sort, NAME, or NAME:OPTS.
func (f *File) Key(spec string) (order.Key, error) {
	if key, err := order.ParseKey(spec); err == nil {
		return key, nil
	}
	name, letters := spec, ""
	if i := strings.LastIndexByte(spec, ':'); i >= 0 && len(f.columnsNamed(spec)) == 0 {
		name, letters = spec[:i], spec[i+1:]
	}
	switch columns := f.columnsNamed(name); {
	case len(columns) > 1:
		return order.Key{}, diag.Errorf("columns %d and %d are both named %s; choose one by number", columns[0], columns[1], diag.Quote(name))
	case len(columns) == 1:
		if strings.Trim(letters, "bdfghiMnRrV") != "" {
			return order.Key{}, diag.Errorf("invalid options %s for column %s", diag.Quote(letters), diag.Quote(name))
		}
		return order.ParseKey(fmt.Sprintf("%d%s,%[1]d", columns[0], letters))
	case len(f.Names) == 0 && f.Columns == 0:
		return order.Key{}, nil // there is nothing to sort
	case len(f.Names) == 0:
		return order.Key{}, diag.Errorf("unknown column %s: there is no header", diag.Quote(name))
	}
	return order.Key{}, diag.Errorf("unknown column %s; the columns are %s", diag.Quote(name), diag.List(f.Names))
}

// columnsNamed returns the numbers of the columns with just that name, or else with one that differs in case or spacing.
func (f *File) columnsNamed(name string) []int {
	plain := func(s string) string { return strings.Join(strings.Fields(s), " ") }
	var exact, similar []int
	for i, known := range f.Names {
		if known == name {
			exact = append(exact, i+1)
		}
		if strings.EqualFold(plain(known), plain(name)) || strings.EqualFold(plain(fromLatin1(known)), plain(name)) {
			similar = append(similar, i+1)
		}
	}
	if len(exact) > 0 {
		return exact
	}
	return similar
}

// fromLatin1 lets a name typed in UTF-8 find a column of a file in a Western code page.
func fromLatin1(s string) string {
	runes := make([]rune, len(s))
	for i := range len(s) {
		runes[i] = rune(s[i])
	}
	return string(runes)
}
