package output

import "sync/atomic"

// A Counter is a Sink that counts the bytes that reach the Sink beneath it.
type Counter struct {
	Sink
	bytes atomic.Int64
}

// Bytes returns how many bytes have been written. Bytes written through Position count once [Positioned.Finish] is called.
func (c *Counter) Bytes() int64 { return c.bytes.Load() }

func (c *Counter) Write(data []byte) (int, error) {
	n, err := c.Sink.Write(data)
	c.bytes.Add(int64(n))
	return n, err
}

// Position returns the file of the Sink beneath, if that Sink has one.
func (c *Counter) Position() (*Positioned, error) { return c.watch(c.Sink.Position()) }

// watch makes a file report its size to the Counter when it is finished. The file may be nil.
func (c *Counter) watch(file *Positioned, err error) (*Positioned, error) {
	if file != nil {
		file.counters = append(file.counters, c)
	}
	return file, err
}
