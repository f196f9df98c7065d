package par

import "sync"

// A Worker handles one item at a time, in steps. Those after Work may be nil, and it has at most one of Put and Leave.
type Worker struct {
	Take func() (ok bool, err error) // one worker at a time
	Work func() error                // in parallel
	Put  func() error                // one worker at a time, in the order of Take
	// Leave returns what is to be done in that order, by whichever worker gets there. This one goes on meanwhile.
	Leave  func() (put func() error)
	Finish func() error // in parallel
}

// Each calls f(0) … f(n-1) on up to the given number of goroutines and returns the first error.
func Each(n, threads int, f func(i int) error) error {
	return EachWith(n, threads, func() func(int) error { return f })
}

// EachWith is Each with a function of its own for each goroutine.
func EachWith(n, threads int, newFunction func() func(i int) error) error {
	next := 0
	return Pipeline(min(threads, n), func() Worker {
		i, f := 0, newFunction()
		return Worker{
			Take: func() (bool, error) {
				i = next
				next++
				return i < n, nil
			},
			Work: func() error { return f(i) },
		}
	})
}

// Pipeline runs workers until Take has no more or a step fails. It makes a
// further worker only once an item is taken, one call of newWorker at a time.
func Pipeline(workers int, newWorker func() Worker) error {
	p := &pipeline{unborn: workers - 1, newWorker: newWorker}
	p.turn.L = &p.state
	defer p.others.Wait() // also if a step ends this goroutine with runtime.Goexit
	p.run(newWorker())
	p.others.Wait()
	return p.err
}

type pipeline struct {
	newWorker func() Worker
	others    sync.WaitGroup

	taking    sync.Mutex
	unborn    int
	taken     int // each item's ticket is how many were taken before it
	exhausted bool

	state sync.Mutex
	turn  sync.Cond
	put   int
	left  map[int]func() error // by ticket
	err   error
}

func (p *pipeline) run(w Worker) {
	err := ErrExited // stays if Guard never returns
	defer func() { p.finish(err) }()
	err = Guard(func() error {
		for {
			ticket, ok, err := p.take(w)
			if !ok || err != nil {
				return err
			}
			if err := p.handle(w, ticket); err != nil {
				return err
			}
		}
	})
}

// finish notes how a worker has ended. The first error counts, except that no error may hide a panic.
func (p *pipeline) finish(err error) {
	p.update(func() {
		if p.err == nil || IsPanic(err) && !IsPanic(p.err) {
			p.err = err
		}
	})
}

func (p *pipeline) handle(w Worker, ticket int) error {
	if err := inParallel(w.Work); err != nil {
		return err
	}
	switch {
	case w.Leave != nil:
		if err := p.leave(ticket, w.Leave()); err != nil {
			return err
		}
	case w.Put != nil:
		if !p.await(ticket) {
			return nil // the next take fails too
		}
		if err := w.Put(); err != nil {
			return err
		}
		p.update(func() { p.put++ })
	}
	if w.Finish == nil {
		return nil
	}
	return inParallel(w.Finish)
}

// Share runs work that a goroutine does beside others, outside any Pipeline. It returns a panic as Guard does.
func Share(work func() error) error { return Guard(func() error { return inParallel(work) }) }

// inParallel marks in a profile the work that more processors would share.
//
//go:noinline
func inParallel(work func() error) error { return work() }

// leave puts what is due: this ticket's item if it is next, and then those that have been left behind it.
func (p *pipeline) leave(ticket int, put func() error) error {
	p.update(func() {
		if ticket == p.put {
			return
		}
		if p.left == nil {
			p.left = map[int]func() error{}
		}
		p.left[ticket] = put
		put = nil
	})
	for put != nil {
		if err := put(); err != nil {
			return err
		}
		p.update(func() {
			p.put++
			put = p.left[p.put]
			delete(p.left, p.put)
		})
	}
	return nil
}

func (p *pipeline) take(w Worker) (ticket int, ok bool, err error) {
	p.taking.Lock()
	defer p.taking.Unlock()
	if p.exhausted || !p.await(0) {
		return 0, false, nil
	}
	p.exhausted = true // stays set if Take fails or panics
	if ok, err = w.Take(); !ok || err != nil {
		return 0, false, err
	}
	p.exhausted = false
	if p.unborn > 0 {
		p.unborn--
		next := p.newWorker()
		p.others.Go(func() { p.run(next) })
	}
	p.taken++
	return p.taken - 1, true, nil
}

// await waits until all items before the ticket are put, and tells whether all is well.
func (p *pipeline) await(ticket int) bool {
	p.state.Lock()
	defer p.state.Unlock()
	for p.put < ticket && p.err == nil {
		p.turn.Wait()
	}
	return p.err == nil
}

func (p *pipeline) update(change func()) {
	p.state.Lock()
	defer p.state.Unlock()
	change()
	p.turn.Broadcast()
}
