package mmapsort

import (
	"gsort/order"
	"gsort/report"
)

// A countingSorter sorts numbers of one or two bytes, which have so few values that a table of counts is a leaf of any size.
type countingSorter struct {
	number order.Number
	unique bool
	counts []int
	work   *report.Work
}

func (*countingSorter) merge([][]byte) []byte { return nil }

func (c *countingSorter) sort(a area) int {
	c.work.Counted.Add(1)
	size := c.number.Type.Size
	if c.counts == nil {
		c.counts = make([]int, 1<<(8*size))
	}
	lowByte, highByte := 0, size-1
	if c.number.Type.BigEndian {
		lowByte, highByte = highByte, lowByte
	}
	mask, flip := len(c.counts)-1, 0
	for at := 0; at < len(a.data); at += size {
		c.counts[(int(a.data[at+highByte])<<8|int(a.data[at+lowByte]))&mask]++
	}
	if c.number.Type.Kind == order.Signed {
		flip = len(c.counts) / 2
	}
	if c.number.Reverse {
		flip ^= mask
	}
	at := 0
	for rank := range c.counts {
		value := rank ^ flip
		count := c.counts[value]
		c.counts[value] = 0
		if c.unique {
			count = min(count, 1)
		}
		for range count {
			a.data[at+highByte] = byte(value >> 8)
			a.data[at+lowByte] = byte(value)
			at += size
		}
	}
	return at
}

func (*countingSorter) sortFrom(_, _ []byte) []byte { return nil }
