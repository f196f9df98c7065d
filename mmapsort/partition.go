package mmapsort

import "cmp"

// A partitioning is one step of Kiwisort or Swansort. It reads a span, from the right if that is
// mirrored, and writes the lows upwards from lowsAt and the highs downwards from highsEnd.
// The part that goes to the end where reading starts may be written over what has been read.
type partitioning struct {
	from             span
	pivot            int
	ties             side
	lowsAt, highsEnd int
}

// partitionElements returns the number of lows, or finished if all elements tie, in which case it moves none.
func partitionElements[T any](s *space[T], p partitioning, compare func(a, b T) int) int {
	from, pivot := s.view(p.from.at, p.from.n), s.view(p.pivot, 1)[0]
	i, step := p.from.walk(up)
	// DIET: the ties that this passes over need not be compared again.
	tied := 0
	for tied < len(from) && compare(from[i+tied*step], pivot) == 0 {
		tied++
	}
	if tied == len(from) {
		return finished
	}
	toLows, toHighs := s.view(p.lowsAt, len(from)), s.view(p.highsEnd-len(from), len(from))
	lows, highs, bound := 0, 0, p.ties.bound()
	for ; lows+highs < len(from); i += step {
		c := 0
		if lows+highs >= tied {
			c = compare(from[i], pivot)
		}
		if c < bound {
			toLows[lows] = from[i]
			lows++
		} else {
			highs++
			toHighs[len(from)-highs] = from[i]
		}
	}
	return lows
}

func (k *sliceKernel[T]) partition(p partitioning) int {
	return partitionElements(k.space, p, k.compare)
}

func (k *vectorKernel[T]) partition(p partitioning) int {
	k.work.Partitions.Add(1)
	return partitionElements(k.space, p, cmp.Compare)
}

// partition is partitionElements for records, whose keys are parsed once.
func (k *recordKernel) partition(p partitioning) int {
	k.work.Partitions.Add(1)
	k.pivot = append(k.pivot[:0], k.view(p.pivot, 1)...)
	k.order.Load(&k.y, k.format.Trim(k.pivot))
	compare := func(c *cursor) int {
		k.order.Load(&k.x, k.format.Trim(c.record()))
		return k.order.CompareKeyed(&k.x, &k.y)
	}
	tied := 0
	for c := k.cursor(p.from, up); c.valid() && compare(&c) == 0; c.at += c.step {
		tied++
	}
	if tied == p.from.n {
		return finished
	}
	from := k.cursor(p.from, up)
	toLows, toHighs := k.cursor(run(p.lowsAt, p.from.n), up), k.cursor(run(p.highsEnd-p.from.n, p.from.n), down)
	for ; from.valid(); tied-- {
		c := 0
		if tied <= 0 {
			c = compare(&from)
		}
		if c < p.ties.bound() {
			toLows.take(&from)
		} else {
			toHighs.take(&from)
		}
	}
	return toLows.at / k.width
}
