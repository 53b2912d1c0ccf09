package transport

import (
	"bufio"
	"compress/gzip"
	"io"
	"net/http"
	"strings"
)

// acceptGzip asks for compression where net/http would. We undo it ourselves, so that the limit
// holds for the bytes on the wire too: a stream can go on for ever and inflate to nothing.
func acceptGzip(outgoing *http.Request) {
	if outgoing.Header.Get("Accept-Encoding") == "" && outgoing.Header.Get("Range") == "" && outgoing.Method != http.MethodHead {
		outgoing.Header.Set("Accept-Encoding", "gzip")
	}
}

// content is the reply's body, inflated if it is in the encoding that acceptGzip asked for.
func (e *exchange) content(response *http.Response) io.Reader {
	wire := &wire{exchange: e, room: e.room}
	if asked := response.Request.Header.Get("Accept-Encoding"); asked != "gzip" || e.request.Header.Get("Accept-Encoding") != "" ||
		!strings.EqualFold(response.Header.Get("Content-Encoding"), "gzip") {
		return wire
	}
	response.Header.Del("Content-Encoding")
	response.Header.Del("Content-Length")
	return &inflater{packed: wire}
}

// wire reads the body as it is sent, under the watchdog.
type wire struct {
	exchange *exchange
	room     int64
}

func (w *wire) Read(buffer []byte) (int, error) {
	e := w.exchange
	e.watchdog.Reset(e.timeout())
	n, err := e.body.Read(buffer)
	e.watchdog.Stop()
	w.room -= int64(n)
	if w.room < 0 {
		return 0, e.tooLarge()
	}
	return n, err
}

// inflater reads nothing until it is read, and so lets a reply's head through at once.
type inflater struct {
	packed io.Reader
	plain  *gzip.Reader
	err    error
}

func (i *inflater) Read(buffer []byte) (int, error) {
	if i.plain == nil && i.err == nil {
		i.plain, i.err = gzip.NewReader(bufio.NewReaderSize(i.packed, 32<<10))
	}
	if i.err != nil {
		return 0, i.err
	}
	return i.plain.Read(buffer)
}
