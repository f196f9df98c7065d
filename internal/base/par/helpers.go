package par

// Helpers lends the scratch state of idle threads to a recursion. Nil has none to lend.
type Helpers[State any] chan State

// NewHelpers returns helpers for all threads but the caller's.
func NewHelpers[State any](threads int, newState func() State) Helpers[State] {
	if threads <= 1 {
		return nil
	}
	h := make(Helpers[State], threads-1)
	for range threads - 1 {
		h <- newState()
	}
	return h
}

// Fork calls large with own, and small at the same time if a helper is idle, or else afterwards.
func (h Helpers[State]) Fork(own State, large, small func(State)) {
	select {
	case other := <-h:
		Both(func() { large(own) }, func() {
			defer func() { h <- other }()
			small(other)
		})
	default:
		large(own)
		small(own)
	}
}
