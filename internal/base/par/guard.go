package par

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
)

// ErrFault reports that mapped memory could not be reached.
var ErrFault = errors.New("the file shrank or could not be read while it was mapped")

// ErrExited reports that a goroutine was ended in the middle of its work.
var ErrExited = errors.New("a function called runtime.Goexit during the sort")

// A Panic is a panic that was caught on one goroutine, to be raised again on another.
type Panic struct {
	// Value is what was passed to panic.
	Value any
	// Stack is the stack of the goroutine that panicked, at that moment.
	Stack []byte
}

// Error includes the stack, so that a crash or a server's log shows where the panic began.
func (p *Panic) Error() string { return fmt.Sprintf("%v\n\n%s", p.Value, p.Stack) }

// Unwrap returns Value if it is an error.
func (p *Panic) Unwrap() error {
	err, _ := p.Value.(error)
	return err
}

// caught carries a Panic as an error. Its message, which the command may show, has no stack.
type caught struct{ panic *Panic }

func (c caught) Error() string { return fmt.Sprintf("internal error: %v", c.panic.Value) }

// IsPanic reports whether err holds a panic that [Guard] has caught. No other error may replace such an error.
func IsPanic(err error) bool { return errors.As(err, new(caught)) }

// aborted is the value with which Abort panics.
type aborted struct{ error }

func (a aborted) Unwrap() error { return a.error }

// Abort makes the nearest [Guard] return err. It is for code that has no way to return an error.
func Abort(err error) { panic(aborted{err}) }

// A fault is the runtime's panic for an address that cannot be reached. A nil dereference is not a fault.
type fault interface {
	runtime.Error
	Addr() uintptr
}

// Guard calls f. A memory fault in f becomes ErrFault, and any other panic an error that [Conclude] can raise again.
func Guard(f func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case fault:
			err = ErrFault
		case aborted:
			err = cause.error
		case *Panic:
			err = caught{cause}
		default:
			err = caught{&Panic{Value: cause, Stack: debug.Stack()}}
		}
	}()
	return f()
}

// Go calls f under Guard on a goroutine of its own. However f ends, its outcome goes first to ended, and then once to the channel.
func Go(f func() error, ended func(outcome error)) <-chan error {
	done := make(chan error, 1)
	go func() {
		err := ErrExited // stays if Guard never returns
		defer func() {
			ended(err)
			done <- err
			close(done)
		}()
		err = Guard(f)
	}()
	return done
}

// Conclude turns the error of guarded work into the outcome of a public call. If err holds a panic,
// Conclude panics with a *[Panic]. If the work failed and ctx is done, it returns [Cancelled].
func Conclude(ctx context.Context, err error) error {
	var c caught
	if errors.As(err, &c) {
		panic(c.panic)
	}
	if err != nil && ctx.Err() != nil {
		return Cancelled(ctx)
	}
	return err
}

// Cancelled returns nil until ctx is done, and then an error that matches both ctx.Err() and the context's cause.
func Cancelled(ctx context.Context) error {
	err := ctx.Err()
	if err == nil {
		return nil
	}
	cause := context.Cause(ctx)
	if errors.Is(cause, err) {
		return cause
	}
	return fmt.Errorf("%w: %w", err, cause)
}
