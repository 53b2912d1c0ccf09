package transport

import (
	"bytes"
	"errors"
	"io"
	"sync"
	"sync/atomic"
)

// Source is a request's body that is read as it is sent.
type Source struct {
	Length int64
	// Open gives the body from its start, and may be called again. An error from it or
	// its reader is the request's error, as it stands. Nothing is read once the request has ended.
	Open func() (io.Reader, error)
}

func (r Request) source() *Source {
	if r.Source != nil {
		return r.Source
	}
	return &Source{Length: int64(len(r.Body)), Open: func() (io.Reader, error) { return bytes.NewReader(r.Body), nil }}
}

var errUploadEnded = errors.New("the request has ended")

// upload stands between a Source and net/http, which may go on reading after it has returned a reply.
type upload struct {
	mutex   sync.Mutex
	current *uploadReader
	ended   bool
	err     atomic.Pointer[error]
}

type uploadReader struct {
	*upload
	content  io.Reader
	progress func()
}

func (u *upload) open(source *Source, progress func()) (io.ReadCloser, error) {
	u.mutex.Lock()
	defer u.mutex.Unlock()
	content, err := source.Open()
	if err != nil {
		u.err.Store(&err)
		return nil, err
	}
	u.current = &uploadReader{u, content, progress}
	return io.NopCloser(u.current), nil
}

func (r *uploadReader) Read(buffer []byte) (int, error) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.ended || r.current != r {
		return 0, errUploadEnded
	}
	n, err := r.content.Read(buffer)
	if err != nil && err != io.EOF {
		r.err.Store(&err)
	}
	r.progress()
	return n, err
}

func (u *upload) failure() error {
	if err := u.err.Load(); err != nil {
		return *err
	}
	return nil
}

func (u *upload) end() {
	u.mutex.Lock()
	defer u.mutex.Unlock()
	u.ended = true
}
