package locale

// The values of <xlocale.h> and <langinfo.h> on macOS.
const (
	collateCategory, ctypeCategory, numericCategory, timeCategory, allCategories = 1, 2, 16, 32, 63
	codesetItem, decimalItem, thousandsItem, firstMonthItem                      = 0, 50, 51, 33
)
