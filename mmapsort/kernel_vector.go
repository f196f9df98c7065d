package mmapsort

import (
	"gsort/internal/base/simd"
	"gsort/report"
)

// A vectorKernel sorts integers with vector networks. Equal integers cannot be
// told apart, so it is stable for free. It cannot merge mirrored spans.
type vectorKernel[T simd.Int] struct {
	*space[T]
	leaf     int
	integers *simd.Sorter[T]
	work     *report.Work
}

func (k *vectorKernel[T]) leafSize() int { return k.leaf }

func (k *vectorKernel[T]) fork() kernel {
	return &vectorKernel[T]{k.space, k.leaf, simd.New[T](), k.work}
}

func (k *vectorKernel[T]) less(i, j int) bool { return k.view(i, 1)[0] < k.view(j, 1)[0] }

func (k *vectorKernel[T]) sortLeaf(at, n int) {
	k.work.Leaves.Add(1)
	k.integers.Sort(k.view(at, n))
}

func (k *vectorKernel[T]) merge(d direction, to, a, b span) {
	k.work.Merges.Add(1)
	if d == up {
		k.integers.MergeUp(k.view(to.at, to.n), k.view(a.at, a.n), k.view(b.at, b.n))
	} else {
		k.integers.MergeDown(k.view(to.at, to.n), k.view(a.at, a.n), k.view(b.at, b.n))
	}
}
