package process

import (
	"os"
	"os/signal"

	"gsort/internal/command/cli"
	"gsort/internal/files/draft"
)

// signals has only Ctrl-C to deal with.
type signals struct{}

func takeSignals() signals { return signals{} }

// onInterrupt lets a job have the last word.
func (signals) onInterrupt(lastWords func()) {
	caught := make(chan os.Signal, 1)
	signal.Notify(caught, os.Interrupt)
	go func() {
		<-caught
		draft.AbandonAll()
		lastWords()
		os.Exit(cli.Trouble)
	}()
}

func (signals) dieOfWriteError(error) {}
