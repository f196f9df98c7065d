package varlen

// sparseShare is how many times as long as the other one input must be, for searching in it to beat reading all of it.
const sparseShare = 32

func (k *kernel) isSparse(a, b []byte) bool {
	return k.format.SplitsAnywhere() && max(len(a), len(b))/sparseShare >= min(len(a), len(b))
}

// mergeSparse is mergePieces for inputs of which one has only a few records. It finds the
// place of each by searching, and copies the stretches of the other input between them whole.
func (k *kernel) mergeSparse(dst, a, b []byte) []byte {
	few, many, fewIsFirst := a, b, len(a) <= len(b)
	if !fewIsFirst {
		few, many = b, a
	}
	at := 0
	for size := k.first(&k.x, few); size > 0; size = k.first(&k.x, few) {
		stretch := k.before(many, len(many)/len(few)*size, !fewIsFirst && !k.order.Unique())
		at += copy(dst[at:], many[:stretch])
		many = many[stretch:]
		record := few[:size]
		few = few[size:]
		if k.order.Unique() && k.first(&k.y, many) > 0 && k.order.CompareKeyed(&k.x, &k.y) == 0 {
			if !fewIsFirst {
				continue
			}
			many = many[k.format.First(many):]
		}
		at += copy(dst[at:], record)
	}
	return dst[:at+copy(dst[at:], many)]
}

// before returns the length of the records of sorted data that come before k.x, which is expected to be about guess.
func (k *kernel) before(data []byte, guess int, takesTies bool) int {
	low, high := 0, len(data)
	for step := max(guess, 1); low < high; step = min(2*step, len(data)) {
		middle := low + min(step, (high-low)/2)
		start := low + k.format.Whole(data[low:middle])
		end := start + k.first(&k.y, data[start:high])
		if c := k.order.CompareKeyed(&k.y, &k.x); c < 0 || c == 0 && takesTies {
			low = end
		} else {
			high = start
		}
	}
	return low
}
