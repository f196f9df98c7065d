package cluster

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"gsort/internal/base/diag"
)

// ordinaryWait is how long tasks may wait for their turn, with none running, before the user is told why.
const ordinaryWait = 30 * time.Second

// A queueRow is what squeue says about one task.
type queueRow struct {
	job, state, node, reason string
	// wave is nil for a task of another batch. index is the task's place in its wave.
	wave  *wave
	index int
}

func (r queueRow) hasEnded() bool {
	return slices.Contains([]string{"COMPLETED", "CANCELLED", "TIMEOUT", "PREEMPTED", "DEADLINE", "OUT_OF_MEMORY", "REVOKED"}, r.state) || r.hasFailed()
}

// hasFailed reports an ending that may be the node's fault.
func (r queueRow) hasFailed() bool {
	return slices.Contains([]string{"FAILED", "NODE_FAIL", "BOOT_FAIL"}, r.state)
}

// A nodeRecord counts how the job's tasks have ended on one node.
type nodeRecord struct{ completed, failed int }

// readQueue asks for all tasks of the job, including those that have ended lately.
func (s *slurm) readQueue() error {
	// A row starts with the job's name, and ends with the command, whose paths may hold any character.
	start := s.name + "|"
	output, err := runSlurm("squeue", "--all", "--me", "--noheader", "--array", "--states=all", "--name="+s.name, "--format="+start+"%F|%K|%T|%N|%r|%o")
	if err != nil {
		return err
	}
	var waiting []queueRow
	s.live = 0
	for _, text := range strings.Split(output, start)[1:] {
		row, ok := s.parseRow(text)
		if !ok {
			continue
		}
		if !row.hasEnded() {
			s.live++
		}
		if row.state == "PENDING" {
			waiting = append(waiting, row)
		}
		if row.wave != nil {
			s.noteRow(row)
		}
	}
	s.explainWaiting(waiting)
	return nil
}

func (s *slurm) parseRow(text string) (row queueRow, ok bool) {
	const columns = 6
	cells := strings.SplitN(text, "|", columns)
	if len(cells) < columns {
		return row, false
	}
	row = queueRow{job: cells[0], state: cells[2], node: cells[3], reason: cells[4]}
	index, err := strconv.Atoi(cells[1])
	for _, element := range strings.FieldsFunc(cells[5], func(r rune) bool { return r == '/' || r == ' ' || r == '\n' }) {
		if w := s.waves[element]; w != nil && err == nil && index >= 0 && index < len(w.tasks) {
			row.wave = w
			row.index = index
		}
	}
	return row, true
}

// noteRow records what has become of a task of the batch.
func (s *slurm) noteRow(row queueRow) {
	if row.hasFailed() && row.node == "" && !row.wave.seen && row.wave == s.pace.inDoubt {
		return // Slurm lists some jobs that it has refused
	}
	row.wave.seen = true
	task := row.wave.tasks[row.index]
	if _, known := s.traces[task]; known || !row.hasEnded() {
		return
	}
	s.traces[task] = trace{node: row.node, ending: "Slurm job " + row.job + ": " + row.state, log: row.wave.log(row.index)}
	if row.node == "" {
		return
	}
	if s.nodes[row.node] == nil {
		s.nodes[row.node] = new(nodeRecord)
	}
	switch record := s.nodes[row.node]; {
	case row.state == "COMPLETED":
		record.completed++
	case row.hasFailed():
		record.failed++
		if record.failed == 1 {
			s.warn(diag.Errorf("task %d of the %s failed on node %s; retries will avoid that node", task, s.batch.stage, row.node))
		}
	}
}

// avoidedNodes returns the nodes to exclude: for a retry each that has failed a task, and otherwise those that mostly do.
func (s *slurm) avoidedNodes() (names []string) {
	for name, record := range s.nodes {
		if !s.ignoresBadNodes && (record.failed > record.completed || record.failed > 0 && s.batch.isRetry) {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

func (s *slurm) badNodes() (count int) {
	for _, record := range s.nodes {
		if record.failed > 0 {
			count++
		}
	}
	return count
}

// explainWaiting tells the user each reason for which tasks wait, once. Waiting for one's turn is told only if it lasts.
func (s *slurm) explainWaiting(waiting []queueRow) {
	jobs := map[string][]string{}
	for _, row := range waiting {
		if !slices.Contains(jobs[row.reason], row.job) {
			jobs[row.reason] = append(jobs[row.reason], row.job)
		}
	}
	isStalled := len(waiting) == s.live && time.Since(s.began) > ordinaryWait
	for reason, ids := range jobs {
		if isStalled || !slices.Contains([]string{"None", "Priority", "Resources"}, reason) {
			s.tellOnce("reason "+reason, diag.Errorf("Slurm job %s is waiting to start: %s", strings.Join(ids, ","), reason))
		}
	}
}
