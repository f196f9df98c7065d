package sorttest

import (
	"cmp"
	"crypto/sha256"
	"slices"
)

// An Item is a record whose keys are known.
type Item struct {
	// Per is the key of --per, and Key the other one.
	Per, Key int
	Text     string
	// Count is set by Choose: the size of the item's group.
	Count    int
	position int
}

// A Choice is the options that choose records, for a stable sort.
type Choice struct {
	Unique, KeepLast, Repeated, Count, ByCount, Per, InputOrder, Shuffle bool
	Seed                                                                 string
	// Top is 0 for all items.
	Top int
	// GroupsByText takes only identical neighbours for a group. Repeated first makes neighbours of all that are identical.
	GroupsByText bool
}

// Sorted returns the items in the order of their keys.
func (c Choice) Sorted(items []Item) []Item {
	return slices.SortedStableFunc(slices.Values(items), func(a, b Item) int { return cmp.Or(c.comparePer(a, b), cmp.Compare(a.Key, b.Key)) })
}

func (c Choice) comparePer(a, b Item) int {
	if !c.Per {
		return 0
	}
	return cmp.Compare(a.Per, b.Per)
}

// Choose applies the options one after the other, in the order that the manual gives.
func (c Choice) Choose(input []Item) []Item {
	items := slices.Clone(input)
	for i := range items {
		items[i].position = i
	}
	if c.GroupsByText && c.Repeated {
		slices.SortStableFunc(items, func(a, b Item) int { return cmp.Compare(a.Text, b.Text) })
	}
	if !c.Shuffle || c.Unique || c.Count || c.Repeated {
		items = c.ofGroups(c.Sorted(items))
	}
	if c.ByCount {
		slices.SortStableFunc(items, func(a, b Item) int { return cmp.Or(c.comparePer(a, b), cmp.Compare(b.Count, a.Count)) })
	}
	if c.Shuffle {
		items = Shuffled(items, c.Seed)
	}
	if c.Top > 0 {
		items = c.top(items)
	}
	if c.InputOrder {
		slices.SortFunc(items, func(a, b Item) int { return cmp.Compare(a.position, b.position) })
	}
	return items
}

func (c Choice) ofGroups(sorted []Item) (kept []Item) {
	for len(sorted) > 0 {
		first := sorted[0]
		size := slices.IndexFunc(sorted, func(item Item) bool {
			return c.comparePer(item, first) != 0 || item.Key != first.Key || c.GroupsByText && item.Text != first.Text
		})
		if size < 0 {
			size = len(sorted)
		}
		group := sorted[:size]
		sorted = sorted[size:]
		switch {
		case c.Repeated && size == 1:
			continue
		case c.KeepLast:
			group = group[size-1:]
		case c.Unique || c.Count:
			group = group[:1]
		}
		group[0].Count = size
		kept = append(kept, group...)
	}
	return kept
}

func (c Choice) top(items []Item) (kept []Item) {
	rank := 0
	for i, item := range items {
		if i > 0 && c.comparePer(items[i-1], item) != 0 {
			rank = 0
		}
		rank++
		if rank <= c.Top {
			kept = append(kept, item)
		}
	}
	return kept
}

// Shuffled returns the permutation that the manual describes for a seed.
func Shuffled[T any](items []T, seed string) []T {
	digest := sha256.Sum256([]byte(seed))
	lots, positions := make([]uint64, len(items)), make([]int, len(items))
	for i := range items {
		lots[i], positions[i] = Speck([12]byte(digest[:]), uint64(i)), i
	}
	slices.SortFunc(positions, func(a, b int) int { return cmp.Compare(lots[a], lots[b]) })
	shuffled := make([]T, len(items))
	for i, position := range positions {
		shuffled[i] = items[position]
	}
	return shuffled
}

// Speck encrypts a block with Speck48/96, one word at a time. The key and the block are big-endian.
func Speck(key [12]byte, block uint64) uint64 {
	const mask, rounds = 1<<24 - 1, 23
	word := func(i int) uint64 { return uint64(key[3*i])<<16 | uint64(key[3*i+1])<<8 | uint64(key[3*i+2]) }
	left := func(x uint64, bits int) uint64 { return (x<<bits | x>>(24-bits)) & mask }
	k, l := word(3), [rounds + 3]uint64{word(2), word(1), word(0)}
	x, y := block>>24, block&mask
	for i := range rounds {
		x = (left(x, 16)+y)&mask ^ k
		y = left(y, 3) ^ x
		l[i+3] = (left(l[i], 16)+k)&mask ^ uint64(i)
		k = left(k, 3) ^ l[i+3]
	}
	return x<<24 | y
}
