package mmapsort

import (
	"gsort/internal/keys/hint"
	"gsort/internal/leaf"
	"gsort/layout"
	"gsort/order"
	"gsort/report"
)

// A recordKernel sorts records of any size and order. Its leaves go by key
// prefix, and its merges parse each record's key once.
type recordKernel struct {
	*space[byte]
	format                 *layout.Format
	order                  *order.Order
	leafBytes, leafRecords int
	work                   *report.Work
	leaf                   *leaf.Sorter
	pivot                  []byte
	x, y                   order.Keyed
}

func (k *recordKernel) leafSize() int {
	return max(1, min(k.leafBytes/max(k.width, leaf.BytesPerRecord), k.leafRecords))
}

func (k *recordKernel) fork() kernel {
	return &recordKernel{space: k.space, format: k.format, order: k.order, leafBytes: k.leafBytes, leafRecords: k.leafRecords,
		work: k.work, leaf: leaf.New(k.order, false)}
}

func (k *recordKernel) less(i, j int) bool {
	return k.order.Compare(k.format.Trim(k.view(i, 1)), k.format.Trim(k.view(j, 1))) < 0
}

func (k *recordKernel) sortLeaf(at, n int) {
	records := k.view(at, n)
	k.sortLeafTo(records, records)
}

func (k *recordKernel) sortLeafTo(dst, src []byte) {
	if len(src) <= k.width {
		place(dst, src)
		return
	}
	k.leaf.Sort(*k.format, dst, src)
	k.countLeaf()
}

func (k *recordKernel) countLeaf() {
	k.work.Leaves.Add(1)
	if k.leaf.Hashed() {
		k.work.Hashed.Add(1)
	}
}

// A cursor walks over the records of a span.
type cursor struct {
	records         []byte
	at, step, width int
}

func (k *recordKernel) cursor(s span, d direction) cursor {
	start, step := s.walk(d)
	return cursor{k.view(s.at, s.n), start * k.width, step * k.width, k.width}
}

func (c *cursor) valid() bool { return uint(c.at) < uint(len(c.records)) }

func (c *cursor) record() []byte { return c.records[c.at : c.at+c.width] }

// take copies a record and advances both cursors.
func (c *cursor) take(from *cursor) {
	copy(c.record(), from.record())
	c.at += c.step
	from.at += from.step
}

// drain takes all that is left, in one piece if both cursors walk the same way.
func (c *cursor) drain(from *cursor) {
	switch {
	case !from.valid():
	case c.step > 0 && from.step > 0:
		place(c.records[c.at:], from.records[from.at:])
	case c.step < 0 && from.step < 0:
		place(c.records, from.records[:from.at+from.width])
	default:
		for from.valid() {
			c.take(from)
		}
	}
}

func (k *recordKernel) merge(d direction, to, a, b span) {
	k.work.Merges.Add(1)
	dst, x, y := k.cursor(to, d), k.cursor(a, d), k.cursor(b, d)
	if head := hint.Of(k.order).Head; head != nil {
		k.mergeByHeads(d, &dst, &x, &y, head)
	}
	load := func(into *order.Keyed, c *cursor) bool {
		if c.valid() {
			k.order.Load(into, k.format.Trim(c.record()))
		}
		return c.valid()
	}
	for more := load(&k.x, &x) && load(&k.y, &y); more; {
		if k.order.CompareKeyed(&k.y, &k.x) < 0 == (d == up) {
			dst.take(&y)
			more = load(&k.y, &y)
		} else {
			dst.take(&x)
			more = load(&k.x, &x)
		}
	}
	dst.drain(&x)
	dst.drain(&y)
}

// mergeByHeads merges until an input ends. No branch depends on which record comes first, unless their heads are equal.
func (k *recordKernel) mergeByHeads(d direction, dst, x, y *cursor, head func(record []byte) uint64) {
	if !x.valid() || !y.valid() {
		return
	}
	flip, inputs, trimmed := one(d == down), [2]*cursor{x, y}, len(k.format.Trim(x.record()))
	heads := [2]uint64{head(x.record()[:trimmed]), head(y.record()[:trimmed])}
	for {
		yIsLess := one(heads[1] < heads[0])
		if heads[0] == heads[1] {
			yIsLess = one(k.order.Compare(y.record()[:trimmed], x.record()[:trimmed]) < 0)
		}
		taken := (yIsLess ^ flip) & 1
		from := inputs[taken]
		dst.take(from)
		if !from.valid() {
			return
		}
		heads[taken] = head(from.record()[:trimmed])
	}
}
