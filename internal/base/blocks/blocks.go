// Package blocks makes a reader of anything that gives its bytes a block at a time.
package blocks

// A Reader gives each block, and then any error that came with it. That error ends the Reader for good.
type Reader struct {
	// Next returns a block, which may be empty, and must stay valid until the next call.
	Next   func() ([]byte, error)
	unread []byte
	err    error
}

func (r *Reader) Read(p []byte) (int, error) {
	for len(r.unread) == 0 {
		if r.err != nil {
			*r = Reader{err: r.err} // so that the blocks' memory can be collected
			return 0, r.err
		}
		r.unread, r.err = r.Next()
	}
	n := copy(p, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}
