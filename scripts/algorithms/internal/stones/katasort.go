package stones

import "slices"

// Katasort is Knuthsort with Katajainen's merge: one comparison tells which input ends first, and only that one is checked.
func Katasort[T any](s []T, compare Compare[T]) { kata(s, slices.Clone(s), compare) }

// kata sorts dst, and overwrites src, which starts as a copy of it.
func kata[T any](dst, src []T, compare Compare[T]) {
	if len(dst) <= leaf {
		insertionSort(dst, compare)
		return
	}
	half := len(dst) / 2
	a, b := src[:half], src[half:]
	kata(a, dst[:half], compare)
	kata(b, dst[half:], compare)
	i, j := 0, 0
	if compare(b[len(b)-1], a[len(a)-1]) < 0 {
		for ; j < len(b); j++ {
			for ; compare(b[j], a[i]) >= 0; i++ {
				dst[i+j] = a[i]
			}
			dst[i+j] = b[j]
		}
	} else {
		for ; i < len(a); i++ {
			for ; compare(b[j], a[i]) < 0; j++ {
				dst[i+j] = b[j]
			}
			dst[i+j] = a[i]
		}
	}
	copy(dst[i+j:], a[i:])
	copy(dst[i+j:], b[j:])
}
