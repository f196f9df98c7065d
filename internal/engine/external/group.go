package external

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"gsort/internal/base/meter"
	"gsort/internal/base/sys"
	"gsort/internal/engine/input"
	"gsort/internal/engine/merge"
	"gsort/internal/engine/plan"
	"gsort/internal/files/archive"
	"gsort/layout"
)

// An inputGroup is inputs of a merge that are open at the same time.
type inputGroup struct {
	streams []*input.Stream
	runs    []merge.Run
	// isFull is set if they leave no memory for another.
	isFull bool
	crowd  crowd
}

// openGroup opens as many of the inputs as fit the room, and at least one. Those
// beyond the descriptors are parked; the first that cannot be ends the group.
func (m merging) openGroup(inputs []*input.Input, descriptors int, windowBytes int64) (*inputGroup, error) {
	g := new(inputGroup)
	// What an input takes shows only once it is open, so it is expected to take as much as the one before.
	var taken, expected int64
	for _, in := range inputs {
		if len(g.streams) > 0 && taken+max(in.Reserved, expected) > m.room {
			g.isFull = true
			break
		}
		stream, err := in.Open()
		later := sys.OutOfDescriptors(err) || errors.Is(err, archive.ErrNoRoom) && in.Reopens
		if later && len(g.streams) > 0 {
			break
		}
		if err != nil {
			return nil, errors.Join(err, g.close())
		}
		if !slices.ContainsFunc(g.streams, stream.SharesPosition) { // or else the first takes it all
			g.runs = append(g.runs, merge.Run{Watch: m.call.watch(in.Name, stream), Window: m.window(stream, windowBytes, &g.crowd)})
		}
		g.streams = append(g.streams, stream)
		expected = stream.Memory(0) + windowBytes
		taken += expected
		if len(g.streams) > descriptors && !stream.Park() {
			break
		}
	}
	g.crowd.room = max(m.room-taken, 0) + m.plan.RoomInThreads()/2 // the output needs the other half
	g.crowd.isUnbounded = g.mustStayTogether()
	return g, nil
}

// mustStayTogether tells whether the inputs are to be read side by side, whatever memory their long records take.
func (g *inputGroup) mustStayTogether() bool {
	// GNU sort reads so many pipes side by side, so one program may feed them in turn.
	const lockstepInputs = 16
	return len(g.streams) <= 2 || len(g.streams) <= lockstepInputs && g.mayWait()
}

// mayWait tells whether reading an input may wait for another program.
func (g *inputGroup) mayWait() bool {
	return slices.ContainsFunc(g.streams, func(stream *input.Stream) bool { return !stream.IsRegular() })
}

// use calls f, and then closes the streams.
func (g *inputGroup) use(f func(*inputGroup) error) (err error) {
	defer func() { err = cmp.Or(err, g.close()) }()
	return f(g)
}

func (g *inputGroup) close() (err error) {
	for _, stream := range g.streams {
		err = cmp.Or(err, stream.Close())
	}
	g.streams = nil
	g.runs = nil
	return err
}

func (m merging) window(stream *input.Stream, size int64, c *crowd) *layout.Window {
	shape, stats := &m.call.job.Input.Shape, m.call.meter
	if !stream.IsRegular() { // a read of a pipe gives no more
		size = min(size, ampleWindow)
	}
	limit := 0
	if stream.Size() == input.Unknown || stream.Size() > plan.ShortRecord {
		limit = m.call.job.Machine.LongestRecord()
	} else {
		size = min(size, stream.Size()+1)
	}
	var count func(data []byte)
	if stats.Counting() {
		count = func(data []byte) {
			stats.Records += int64(shape.Count(data))
			stats.Bytes += int64(shape.OwnSize(data))
		}
	}
	records := cancellable{m.call.ctx, stream.Observed(limit, count)}
	window := layout.NewWindow(&crowdMember{Reader: records, stream: stream, meter: stats, crowd: c, usualBytes: size}, shape.Format, int(size))
	window.Limit = limit
	return window
}

// errCrowded stops a merge whose inputs have reached too many long records at the same time. The windows can be read on from there.
var errCrowded = fmt.Errorf("%w, beside those of the other inputs", layout.ErrRecordTooLong)

// A crowd counts the memory that a group's inputs take for long records.
type crowd struct {
	room, taken int64
	// isUnbounded is set if they may take any.
	isUnbounded bool
}

// A crowdMember is the reader of one window. A read of more than the window's usual size shows that the window has grown for a long record.
type crowdMember struct {
	io.Reader
	stream            *input.Stream
	meter             *meter.Meter
	crowd             *crowd
	usualBytes, taken int64
}

func (r *crowdMember) Read(p []byte) (int, error) {
	var taken int64
	if size := int64(len(p)); size > r.usualBytes {
		taken = input.Growth*size + r.stream.Memory(size) - r.stream.Memory(0)
	}
	r.crowd.taken += taken - r.taken
	r.taken = taken
	if r.crowd.taken > r.crowd.room && !r.crowd.isUnbounded {
		return 0, errCrowded
	}
	n, err := r.Reader.Read(p)
	r.meter.Advance(int64(n))
	return n, err
}
