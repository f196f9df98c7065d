package meter

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"golang.org/x/term"

	"gsort/internal/base/sys"
	"gsort/report"
)

const (
	// patience is how long a sort runs before progress appears unasked.
	patience = 2 * time.Second
	// A terminal's line is redrawn more often than a log gets a new one.
	redrawInterval, logInterval = time.Second / 5, time.Second
	clearToEnd                  = "\x1b[K"
)

// A Display shares standard error between progress and messages. It is safe for concurrent use.
type Display struct {
	w       io.Writer
	program string

	lock     sync.Mutex
	timer    *time.Timer // nil unless progress is being shown
	terminal *os.File    // nil if each report is a line of its own
	always   bool
	drawn    bool // the terminal's last line is one of progress
	progress report.Progress
	began    time.Time // the phase
}

// NewDisplay returns a Display that shows no progress yet.
func NewDisplay(w io.Writer, program string) *Display { return &Display{w: w, program: program} }

// IsTerminal tells whether a file is a terminal.
func IsTerminal(f *os.File) bool { return f != nil && term.IsTerminal(int(f.Fd())) }

// Start shows progress: always, or else only after a while, on a terminal and in the foreground.
func (d *Display) Start(always bool) {
	d.lock.Lock()
	defer d.lock.Unlock()
	d.always = always
	interval := logInterval
	if f, ok := d.w.(*os.File); ok && IsTerminal(f) {
		d.terminal = f
		interval = redrawInterval
	}
	delay := patience
	if always {
		delay = interval
	} else if d.terminal == nil {
		return
	}
	d.timer = time.AfterFunc(delay, func() {
		d.lock.Lock()
		defer d.lock.Unlock()
		if d.timer != nil {
			d.show()
			d.timer.Reset(interval)
		}
	})
}

// Update notes the progress that is shown next.
func (d *Display) Update(p report.Progress) {
	d.lock.Lock()
	defer d.lock.Unlock()
	if d.timer == nil {
		return
	}
	newPhase := p.Phase != d.progress.Phase || p.Done < d.progress.Done
	d.progress = p
	if newPhase {
		d.began = time.Now()
	}
	if newPhase && d.always {
		d.show()
	}
}

func (d *Display) line() string {
	p := d.progress
	if p.Total <= 0 {
		return fmt.Sprintf("%s: %s, %d MB so far", d.program, p.Phase, p.Done/1e6)
	}
	line := fmt.Sprintf("%s: %s, %d%%", d.program, p.Phase, 100*p.Done/p.Total)
	if p.Done > 0 {
		left := time.Duration(float64(time.Since(d.began)) * float64(p.Total-p.Done) / float64(p.Done))
		line += fmt.Sprintf(", %v left", left.Round(time.Second))
	}
	return line
}

func (d *Display) show() {
	if d.progress.Phase == "" || !d.always && !sys.InForeground(d.terminal) {
		return
	}
	line := d.line()
	if d.terminal == nil {
		d.write(line + "\n")
		return
	}
	if width, _, err := term.GetSize(int(d.terminal.Fd())); err == nil && width > 0 {
		line = line[:min(len(line), width-1)]
	}
	d.write("\r" + line + clearToEnd)
	d.drawn = true
}

// write ignores errors: neither progress nor a warning is a reason to fail.
func (d *Display) write(text string) { _, _ = io.WriteString(d.w, text) }

func (d *Display) erase() {
	if d.drawn {
		d.write("\r" + clearToEnd)
		d.drawn = false
	}
}

// Say writes the program's name and a message, which has its own line end.
func (d *Display) Say(message string) {
	d.lock.Lock()
	defer d.lock.Unlock()
	d.erase()
	d.write(d.program + ": " + message)
}

// Stop ends the progress for good.
func (d *Display) Stop() {
	d.lock.Lock()
	defer d.lock.Unlock()
	d.erase()
	if d.timer != nil {
		d.timer.Stop()
		d.timer = nil
	}
}
