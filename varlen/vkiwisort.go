package varlen

// kiwi is VKiwisort. It appends a part to the result in order. Each level partitions into the part's
// twin, which is as long, and lies in the buffer if the part is in the data and the other way round.
// It goes from left to right, so the result may grow over the data.
//
//	part  AB  →  ab
//	twin  ab     AB
func (k *kernel) kiwi(result []byte, p part, twin []byte) []byte {
	if k.isLeaf(p.records) {
		return k.pool(result, p, twin, false)
	}
	lows, highs, ok := k.partition(twin, p, false)
	if !ok {
		return k.pool(result, p, twin, true)
	}
	result = k.kiwi(result, part{lows, p.reversed, !p.tiesHigh}, p.records[:len(lows)])
	return k.kiwi(result, part{highs, !p.reversed, !p.tiesHigh}, p.records[len(lows):])
}
