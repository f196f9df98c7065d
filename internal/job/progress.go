package job

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"time"

	"golang.org/x/term"

	"gsort/internal/sys"
)

// A display shows progress. The meter's lock guards it.
type display struct {
	w        io.Writer
	program  string
	terminal *os.File // nil if each report is a line of its own
	always   bool
	timer    *time.Timer
	shown    bool

	phase       string
	began       time.Time
	total       int64
	read, other int64 // the meter's counts when the phase began
}

func isTerminal(f *os.File) bool { return f != nil && term.IsTerminal(int(f.Fd())) }

// quietOutput tells whether the output goes where progress cannot get in its way, or in that of a pager.
func quietOutput(spec *Spec) bool {
	if spec.HasOutput || spec.Mode != Sort && spec.Mode != Merge {
		return true
	}
	info, err := spec.Stdout.Stat()
	return err == nil && info.Mode()&(fs.ModeNamedPipe|fs.ModeSocket) == 0 && !isTerminal(spec.Stdout)
}

func (m *meter) startDisplay(spec *Spec) {
	d := &display{w: spec.Stderr, program: spec.Program, always: spec.Progress == "always"}
	if stderr, ok := spec.Stderr.(*os.File); spec.Progress != "never" && ok && isTerminal(stderr) {
		d.terminal = stderr
	}
	if !d.always && (d.terminal == nil || !quietOutput(spec)) {
		return
	}
	delay, interval := 2*time.Second, time.Second
	if d.terminal != nil {
		interval /= 5
	}
	if d.always {
		delay = interval
	}
	m.lock.Lock()
	defer m.lock.Unlock()
	m.display, d.timer = d, time.AfterFunc(delay, func() {
		m.lock.Lock()
		defer m.lock.Unlock()
		if m.display != nil {
			m.show()
			d.timer.Reset(interval)
		}
	})
}

// begin starts a phase of total bytes, which may be unknown.
func (m *meter) begin(phase string, total int64) {
	m.lock.Lock()
	defer m.lock.Unlock()
	if d := m.display; d != nil {
		d.phase, d.began, d.total, d.read, d.other = phase, time.Now(), total, m.read.Load(), m.merged.Load()
		if d.always {
			m.show()
		}
	}
}

func (m *meter) show() {
	d := m.display
	if d.phase == "" || !d.always && !sys.InForeground(d.terminal) {
		return
	}
	done := m.read.Load() - d.read
	if done == 0 {
		done = m.merged.Load() - d.other
	}
	line := fmt.Sprintf("%s: %s, %d MB so far", d.program, d.phase, done/1e6)
	if d.total > 0 {
		done = min(done, d.total)
		if line = fmt.Sprintf("%s: %s, %d%%", d.program, d.phase, 100*done/d.total); done > 0 {
			left := time.Duration(float64(time.Since(d.began)) * float64(d.total-done) / float64(done))
			line += fmt.Sprintf(", %v left", left.Round(time.Second))
		}
	}
	if d.terminal == nil {
		_, _ = io.WriteString(d.w, line+"\n") // progress is no reason to fail
		return
	}
	if width, _, err := term.GetSize(int(d.terminal.Fd())); err == nil && width > 0 {
		line = line[:min(len(line), width-1)]
	}
	_, _ = io.WriteString(d.w, "\r"+line+"\x1b[K")
	d.shown = true
}

// aside clears the progress line for f to write a message.
func (m *meter) aside(f func()) {
	m.lock.Lock()
	defer m.lock.Unlock()
	if d := m.display; d != nil && d.shown {
		_, _ = io.WriteString(d.w, "\r\x1b[K")
		d.shown = false
	}
	f()
}

func (m *meter) stop() {
	m.aside(func() {
		if m.display != nil {
			m.display.timer.Stop()
			m.display = nil
		}
	})
}
