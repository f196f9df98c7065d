// Package par runs work on several goroutines and turns their panics into errors.
package par

import (
	"errors"
	"fmt"
	"runtime/debug"
	"sync"
)

// ErrFault reports that mapped memory could not be reached.
var ErrFault = errors.New("the file shrank or could not be read while it was mapped")

// Guard calls f. A memory fault in it becomes ErrFault, any other panic an internal error.
func Guard(f func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case interface{ Addr() uintptr }:
			err = ErrFault
		default:
			err = fmt.Errorf("internal error: %v", cause)
		}
	}()
	return f()
}

// Both calls f and g at the same time. A panic in either is raised in the caller, after both end.
func Both(f, g func()) {
	raise := make(chan func(), 1)
	go func() {
		debug.SetPanicOnFault(true)
		defer func() {
			if cause := recover(); cause != nil {
				raise <- func() { panic(cause) }
			}
			close(raise)
		}()
		g()
	}()
	defer func() {
		if again := <-raise; again != nil {
			again()
		}
	}()
	f()
}

// Each calls f(0) … f(n-1) on up to the given number of goroutines and returns the first error.
func Each(n, threads int, f func(i int) error) error {
	next := 0
	return Pipeline(min(threads, n), func() Worker {
		var i int
		return Worker{
			Take: func() (bool, error) {
				i, next = next, next+1
				return i < n, nil
			},
			Work: func() error { return f(i) },
		}
	})
}

// A Worker handles one item at a time, in three steps.
type Worker struct {
	Take func() (ok bool, err error) // one worker at a time
	Work func() error                // in parallel
	Put  func() error                // one worker at a time, in the order of Take; may be nil
}

// Pipeline runs workers until Take has no more or a step fails. It makes a
// further worker only once an item is taken, one call of newWorker at a time.
func Pipeline(workers int, newWorker func() Worker) error {
	p := &pipeline{unborn: workers - 1, newWorker: newWorker}
	p.turn.L = &p.state
	p.run(newWorker())
	p.others.Wait()
	return p.err
}

type pipeline struct {
	newWorker func() Worker
	others    sync.WaitGroup

	taking    sync.Mutex
	unborn    int
	taken     int
	exhausted bool

	state sync.Mutex
	turn  sync.Cond
	put   int
	err   error
}

func (p *pipeline) run(w Worker) {
	err := Guard(func() error {
		for {
			ticket, ok, err := p.take(w)
			if !ok || err != nil {
				return err
			}
			if err := w.Work(); err != nil {
				return err
			}
			if w.Put == nil {
				continue
			}
			if !p.await(ticket) {
				return nil
			}
			if err := w.Put(); err != nil {
				return err
			}
			p.update(func() { p.put++ })
		}
	})
	p.update(func() {
		if p.err == nil {
			p.err = err
		}
	})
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
