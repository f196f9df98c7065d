package format

import (
	"slices"

	"gsort/order"
)

// The options of these orders have been accepted once, so making an order from some of them gives no error.

// AllKeys is the count for [OfKeys] that takes every key.
const AllKeys = -1

// OfKeys returns the order of only the first so many keys of another. It keeps all records, and those tie in it that
// -u would take for equal by these keys. An order that no options describe counts as one key.
func OfKeys(o *order.Order, count int) *order.Order {
	if text, ok := o.Options(); ok {
		text.Keys = firstOf(text.Keys, count)
		text.DistinctUnreadable = text.DistinctUnreadable || text.Unique
		text.Stable, text.Unique = true, false
		o, _ = order.New(text)
		return o
	}
	if binary, ok := o.BinaryOptions(); ok {
		binary.Fields = firstOf(binary.Fields, count)
		binary.Stable, binary.Unique = true, false
		o, _ = order.NewBinary(binary)
		return o
	}
	return order.FromLevels(o.Levels(), false)
}

func firstOf[K order.Key | order.Field](keys []K, count int) []K {
	if count == AllKeys {
		return keys
	}
	return keys[:count]
}

// WithDistinctUnreadable returns an order in which different values do not tie just because their key's type cannot read them.
func WithDistinctUnreadable(o *order.Order) *order.Order {
	text, _ := o.Options()
	if text.InvalidLast || slices.ContainsFunc(text.Keys, func(key order.Key) bool { return key.Reading.Type != "" }) {
		text.DistinctUnreadable = true
		o, _ = order.New(text)
	}
	return o
}
