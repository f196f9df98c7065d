package varlen

// swan is VSwansort. It appends a part to the result in order. The part is one half of a region, and
// the buffer is partitioned with it, so records travel less far as the parts shrink. Those that cross the
// region are reversed. It goes from left to right, so the result may grow over the regions.
//
//	ACbd  →  AbdC          bdAC  →  AbdC
func (k *kernel) swan(result []byte, p part, region []byte, atRight bool) []byte {
	spare := region[len(p.records):]
	if atRight {
		spare = region[:len(p.records)]
	}
	if k.isLeaf(p.records) {
		return k.pool(result, p, spare, false)
	}
	lows, highs, ok := k.partition(region, p, atRight)
	if !ok {
		return k.pool(result, p, spare, true)
	}
	result = k.swan(result, part{lows, p.reversed != atRight, !p.tiesHigh}, region[:2*len(lows)], false)
	return k.swan(result, part{highs, p.reversed == atRight, !p.tiesHigh}, region[2*len(lows):], true)
}
