package runs

import (
	"cmp"
	"errors"
	"slices"

	"gsort/layout"
	"gsort/order"
)

// Interleave merges runs by taking the least of their first records again and
// again, as sort -m does; ties go to the earlier run. If the order is unique it
// drops each record that equals the one before. emit gets whole records, and must not keep them.
//
// Deprecated: It is only the loop of extsort.Merge. Use that.
func Interleave(format layout.Format, o *order.Order, runs []*layout.Window, emit func(data []byte) error) error {
	t := tournament{format: format, order: o}
	for _, window := range runs {
		t.players = append(t.players, &player{window: window})
		if err := t.advance(t.players[len(t.players)-1]); err != nil {
			return err
		}
	}
	const flushAt = 128 << 10
	var out, kept []byte
	var previous order.Keyed
	for winner := t.restart(); winner >= 0; {
		p := t.players[winner]
		if kept == nil || o.CompareKeyed(&previous, &p.key) != 0 {
			out = append(out, p.record...)
			if o.Unique() {
				kept = append(kept[:0], p.record...)
				o.Load(&previous, format.Trim(kept))
			}
		}
		if len(out) >= flushAt {
			if err := emit(out); err != nil {
				return err
			}
			out = out[:0]
		}
		if err := t.advance(p); errors.Is(err, layout.ErrRecordTooLong) {
			return cmp.Or(emit(out), err) // the caller may go on with more memory, from what is left in the windows
		} else if err != nil {
			return err
		}
		if len(p.record) == 0 {
			winner = t.restart()
		} else {
			winner = t.replay(winner)
		}
	}
	return emit(out)
}

// A tournament is a tree in which each node holds the player that lost there.
type tournament struct {
	format  layout.Format
	order   *order.Order
	players []*player
	losers  []int
}

type player struct {
	key    order.Keyed
	record []byte // empty once the run is over
	window *layout.Window
}

func (t *tournament) advance(p *player) error {
	p.window.Discard(len(p.record))
	if len(p.window.Records()) == 0 {
		if err := p.window.Fill(); err != nil {
			return err
		}
	}
	records := p.window.Records()
	p.record = records[:t.format.First(records)]
	if len(p.record) > 0 {
		t.order.Load(&p.key, t.format.Trim(p.record))
	}
	return nil
}

func (t *tournament) beats(a, b int) bool {
	c := t.order.CompareKeyed(&t.players[a].key, &t.players[b].key)
	return c < 0 || c == 0 && a < b
}

// restart drops the players that are done, plays all games, and returns the winner, or -1.
func (t *tournament) restart() int {
	t.players = slices.DeleteFunc(t.players, func(p *player) bool { return len(p.record) == 0 })
	t.losers = slices.Grow(t.losers[:0], len(t.players))[:len(t.players)]
	if len(t.players) == 0 {
		return -1
	}
	return t.play(1)
}

func (t *tournament) play(node int) int {
	if node >= len(t.players) {
		return node - len(t.players)
	}
	a, b := t.play(2*node), t.play(2*node+1)
	if t.beats(b, a) {
		a, b = b, a
	}
	t.losers[node] = b
	return a
}

// replay plays the games of the last winner, which has a new record.
func (t *tournament) replay(winner int) int {
	for node := (winner + len(t.players)) / 2; node > 0; node /= 2 {
		if t.beats(t.losers[node], winner) {
			winner, t.losers[node] = t.losers[node], winner
		}
	}
	return winner
}
