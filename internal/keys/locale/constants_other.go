//go:build !darwin

package locale

// The values of <locale.h> and <langinfo.h> in glibc and musl.
const (
	collateCategory, ctypeCategory, numericCategory, timeCategory, allCategories = 8, 1, 2, 4, 0x1fbf
	codesetItem, decimalItem, thousandsItem, firstMonthItem                      = 14, 0x10000, 0x10001, 0x2000e
)
