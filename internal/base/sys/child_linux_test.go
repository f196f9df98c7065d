package sys

import (
	"bytes"
	"os"
	"os/exec"
	"os/signal"
	"syscall"
	"testing"
)

func TestAChildThatStopsReadingRaisesNoSignal(t *testing.T) {
	caught := make(chan os.Signal, 2)
	signal.Notify(caught, syscall.SIGPIPE, syscall.SIGWINCH)
	defer signal.Stop(caught)

	cmd := exec.Command("true")
	cmd.Stdin = ChildInput{bytes.NewReader(make([]byte, 4<<20))} // more than a pipe holds
	if err := cmd.Run(); err != nil {
		t.Fatal(err)
	}
	// A SIGPIPE would be delivered before this later signal with a higher number.
	if err := syscall.Kill(os.Getpid(), syscall.SIGWINCH); err != nil {
		t.Fatal(err)
	}
	if first := <-caught; first != syscall.SIGWINCH {
		t.Errorf("feeding the child raised %v", first)
	}
}
