package meter

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"time"

	"gsort/internal/base/sys"
	"gsort/report"
)

// A Stopwatch measures what a sort costs the process.
type Stopwatch struct {
	start  time.Time
	energy func() (joules float64, ok bool)
}

// Start returns a running Stopwatch.
func Start() Stopwatch { return Stopwatch{time.Now(), sys.EnergyMeter()} }

// A summary is the fields of --stats.
type summary struct {
	report.Stats
	Seconds   float64  `json:"seconds"`
	PeakBytes int64    `json:"peak_bytes"`
	Footprint float64  `json:"footprint"`
	Joules    *float64 `json:"joules,omitempty"`
	// WrittenRecords hides the field of Stats, so that the fields before it keep their places for scripts.
	WrittenRecords int64 `json:"written_records"`
}

// Report writes the statistics and the costs so far, as JSON or as text.
func (w Stopwatch) Report(to io.Writer, stats report.Stats, asJSON bool) error {
	s := summary{Stats: stats, Seconds: time.Since(w.start).Seconds(), PeakBytes: max(sys.PeakMemory(), stats.TaskPeakBytes)}
	s.WrittenRecords = stats.WrittenRecords
	s.Algorithms = append([]string{}, s.Algorithms...) // so that none is [] and not null
	if s.Bytes > 0 {
		s.Footprint = float64(s.PeakBytes) / float64(s.Bytes) * s.Seconds
	}
	if joules, ok := w.energy(); ok {
		s.Joules = &joules
	}
	if asJSON {
		return json.NewEncoder(to).Encode(s)
	}
	text := fmt.Sprintf("algorithms: %s\n", strings.Join(s.Algorithms, " "))
	text += fmt.Sprintf("records: %d\nbytes: %d\nruns: %d\npasses: %d\n", s.Records, s.Bytes, s.Runs, s.Passes)
	text += fmt.Sprintf("temp_bytes: %d\nleaves: %d\nmerges: %d\nwritten_bytes: %d\n", s.TempBytes, s.Leaves, s.Merges, s.WrittenBytes)
	if s.Distance != nil {
		text += fmt.Sprintf("distance: %.3f\n", *s.Distance)
	}
	if s.Tasks > 0 {
		text += fmt.Sprintf("tasks: %d\ntask_peak_bytes: %d\nlargest_merge_bytes: %d\n", s.Tasks, s.TaskPeakBytes, s.LargestMergeBytes)
	}
	text += fmt.Sprintf("seconds: %.3f\npeak_bytes: %d\nfootprint: %.3f\n", s.Seconds, s.PeakBytes, s.Footprint)
	if s.Joules != nil {
		text += fmt.Sprintf("joules: %.3f\n", *s.Joules)
	}
	text += fmt.Sprintf("written_records: %d\n", s.WrittenRecords)
	_, err := io.WriteString(to, text)
	return err
}
