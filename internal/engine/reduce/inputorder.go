package reduce

import "gsort/internal/tag"

// Numbered tags each record with its position in the inputs. It must come before any reducer that folds or cuts.
func Numbered(r Reducer) Reducer {
	return r.withNumber(tag.Position, func(numbers *batch, position int64) {
		for i := range numbers {
			numbers[i] = position + int64(i)
		}
	})
}

// InputOrder follows a reducer that began with [Numbered] by a second sort, which puts the result back in the order of the inputs.
func InputOrder(r Reducer) Reducer { return r.andThen(r.Result.OrderByDistinct(tag.Position)) }
