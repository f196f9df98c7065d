package job

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"gsort/internal/sys"
	"gsort/layout"
)

// A meter collects the figures of --stats and --progress.
type meter struct {
	start  time.Time
	energy func() (float64, bool)

	// Each of these is changed by one pipeline step at a time.
	records, bytes, runs, passes, tempBytes int64
	// Progress is the bytes read, or in a phase that reads none, the bytes merged.
	read, merged atomic.Int64

	lock       sync.Mutex
	algorithms []string
	display    *display // nil if progress is not shown
}

func newMeter(spec *Spec) *meter {
	m := &meter{start: time.Now()}
	if spec.Stats != "" {
		m.energy = sys.EnergyMeter()
	}
	m.startDisplay(spec)
	return m
}

func (m *meter) ran(algorithm string) {
	m.lock.Lock()
	defer m.lock.Unlock()
	if !slices.Contains(m.algorithms, algorithm) {
		m.algorithms = append(m.algorithms, algorithm)
	}
}

// counting returns a reader that counts the bytes and records of another.
func (m *meter) counting(r io.Reader, format layout.Format) io.Reader {
	if m.energy == nil {
		return r
	}
	return &countingReader{layout.NewWindow(r, format, 64<<10), format, m}
}

type countingReader struct {
	window *layout.Window
	format layout.Format
	meter  *meter
}

func (r *countingReader) Read(p []byte) (int, error) {
	if len(r.window.Records()) == 0 {
		if err := r.window.Fill(); err != nil {
			return 0, err
		}
		if len(r.window.Records()) == 0 {
			return 0, io.EOF
		}
		r.meter.records += int64(r.format.Count(r.window.Records()))
		r.meter.bytes += int64(len(r.window.Records()))
	}
	n := copy(p, r.window.Records())
	r.window.Discard(n)
	return n, nil
}

type statistics struct {
	Algorithms []string `json:"algorithms"`
	Records    int64    `json:"records"`
	Bytes      int64    `json:"bytes"`
	Runs       int64    `json:"runs"`
	Passes     int64    `json:"passes"`
	TempBytes  int64    `json:"temp_bytes"`
	Seconds    float64  `json:"seconds"`
	PeakBytes  int64    `json:"peak_bytes"`
	Footprint  float64  `json:"footprint"`
	Joules     *float64 `json:"joules,omitempty"`
}

func (m *meter) report(w io.Writer, form string) error {
	s := statistics{Algorithms: append([]string{}, m.algorithms...), Records: m.records, Bytes: m.bytes, Runs: m.runs,
		Passes: m.passes, TempBytes: m.tempBytes, Seconds: time.Since(m.start).Seconds(), PeakBytes: sys.PeakMemory()}
	if s.Bytes > 0 {
		s.Footprint = float64(s.PeakBytes) / float64(s.Bytes) * s.Seconds
	}
	if joules, ok := m.energy(); ok {
		s.Joules = &joules
	}
	if form == "json" {
		return json.NewEncoder(w).Encode(s)
	}
	text := fmt.Sprintf("algorithms: %s\nrecords: %d\nbytes: %d\nruns: %d\npasses: %d\ntemp_bytes: %d\nseconds: %.3f\npeak_bytes: %d\nfootprint: %.3f\n",
		strings.Join(s.Algorithms, " "), s.Records, s.Bytes, s.Runs, s.Passes, s.TempBytes, s.Seconds, s.PeakBytes, s.Footprint)
	if s.Joules != nil {
		text += fmt.Sprintf("joules: %.3f\n", *s.Joules)
	}
	_, err := io.WriteString(w, text)
	return err
}
