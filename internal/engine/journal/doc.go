// Package journal keeps the durable state of an in-place sort: a header, two
// commit slots, what the seals cover, and the spare blocks. docs/in-place.md gives the format.
//
// The invariant: the last committed state accounts for every record exactly
// once, and no byte that it refers to is overwritten until a later commit has
// released it. blocks.go has the rules that keep it.
package journal
