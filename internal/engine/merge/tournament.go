package merge

import (
	"cmp"
	"errors"
	"slices"

	"gsort/layout"
	"gsort/order"
)

// flushBytes is how much a Tournament gathers before it passes records on.
const flushBytes = 128 << 10

// A Tournament merges runs by taking the least of their first records again and again, as sort -m does, so it also
// accepts runs that are out of order. Ties go to the earlier run. In a unique order it drops each record that equals the one before.
type Tournament struct {
	Format layout.Format
	Order  *order.Order

	players []*player
	// losers is a tree in which each node holds the player that lost there.
	losers []int
	// kept is the last record that a unique order has let pass, and keptKey is its key.
	kept    []byte
	keptKey order.Keyed
}

// A Run is an input of sort -m. Its Watch may be nil.
type Run struct {
	*layout.Window
	Watch *Watch
}

// Unwatched returns the runs in some windows.
func Unwatched(windows []*layout.Window) (runs []Run) {
	for _, window := range windows {
		runs = append(runs, Run{Window: window})
	}
	return runs
}

// Merge gives emit whole records, which emit must not keep. A further call continues the same result.
func (t *Tournament) Merge(runs []Run, emit func(records []byte) error) error {
	defer t.dismissPlayers()
	for _, run := range runs {
		t.players = append(t.players, &player{Run: run})
		if err := t.advance(t.players[len(t.players)-1]); err != nil {
			return err
		}
	}
	var out []byte
	for winner := t.restart(); winner >= 0; {
		p := t.players[winner]
		if w := p.Watch; w != nil && w.isOvertaken(t.Order, &p.key) {
			if err := w.Disorder(w.previous, p.record, w.lines); err != nil {
				return err
			}
		}
		if t.kept == nil || t.Order.CompareKeyed(&t.keptKey, &p.key) != 0 {
			out = append(out, p.record...)
			t.keep(p.record)
		}
		if len(out) >= flushBytes {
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

// keep notes the last record of the result so far, if the order is unique.
func (t *Tournament) keep(record []byte) {
	if t.Order.Unique() {
		t.kept = append(t.kept[:0], record...)
		t.Order.Load(&t.keptKey, t.Format.Trim(t.kept))
	}
}

type player struct {
	Run
	key    order.Keyed
	record []byte // empty once the run is over
}

func (t *Tournament) advance(p *player) error {
	p.Discard(len(p.record))
	if w := p.Watch; w != nil && len(p.record) > 0 {
		w.lines += linesOf(t.Format, p.record)
		w.previous = p.record
		w.key, p.key = p.key, w.key
		if len(p.Records()) == 0 {
			w.hold(t.Format, t.Order, w.previous)
		}
	}
	if len(p.Records()) == 0 {
		if err := p.Fill(); err != nil {
			return err
		}
	}
	records := p.Records()
	p.record = records[:t.Format.First(records)]
	if len(p.record) > 0 {
		t.Order.Load(&p.key, t.Format.Trim(p.record))
	}
	return nil
}

// dismissPlayers leaves nothing that refers to the windows, so that the caller is free to fill them.
func (t *Tournament) dismissPlayers() {
	for _, p := range t.players {
		if w := p.Watch; w != nil && w.previous != nil {
			w.hold(t.Format, t.Order, w.previous)
		}
	}
	t.players = nil
}

func (t *Tournament) beats(a, b int) bool {
	c := t.Order.CompareKeyed(&t.players[a].key, &t.players[b].key)
	return c < 0 || c == 0 && a < b
}

// restart drops the players that are done, plays all games, and returns the winner, or -1.
func (t *Tournament) restart() int {
	t.players = slices.DeleteFunc(t.players, func(p *player) bool { return len(p.record) == 0 })
	t.losers = slices.Grow(t.losers[:0], len(t.players))[:len(t.players)]
	if len(t.players) == 0 {
		return -1
	}
	return t.play(1)
}

func (t *Tournament) play(node int) int {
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
func (t *Tournament) replay(winner int) int {
	for node := (winner + len(t.players)) / 2; node > 0; node /= 2 {
		if t.beats(t.losers[node], winner) {
			winner, t.losers[node] = t.losers[node], winner
		}
	}
	return winner
}
