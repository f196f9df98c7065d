package mmapsort

import "gsort/order"

// A countingSorter sorts numbers of one or two bytes, which have so few values that a table of counts is a leaf of any size.
type countingSorter struct {
	number order.Number
	unique bool
	counts []int
}

func (*countingSorter) merge([][]byte) []byte { return nil }

func (c *countingSorter) sort(a area) int {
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
		if c.counts[value] = 0; c.unique {
			count = min(count, 1)
		}
		for ; count > 0; count, at = count-1, at+size {
			a.data[at+highByte] = byte(value >> 8)
			a.data[at+lowByte] = byte(value)
		}
	}
	return at
}
