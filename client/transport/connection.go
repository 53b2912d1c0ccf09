package transport

import (
	"errors"
	"net/http/httptrace"
	"strings"
)

// net/http sends a request again by itself: a GET whose reused connection breaks, and over
// HTTP/2 any that is reset with PROTOCOL_ERROR. A proxy may have passed it on by then.

var errResend = errors.New("the write was about to be sent again")

func (e *exchange) seekConnection(string) {
	if e.request.effect() != Write {
		e.connected.Store(false)
	}
}

// takeConnection lets a write have only one.
func (e *exchange) takeConnection(info httptrace.GotConnInfo) {
	e.connection.Store(&info)
	if isSecond := e.connected.Swap(true); isSecond && e.request.effect() == Write {
		e.cancel(errResend)
		e.dropConnection() // HTTP/1 writes before it looks at the context
	}
}

// dropConnection keeps later requests off a connection that may be dead. HTTP/2 would use it again.
func (e *exchange) dropConnection() {
	if info := e.connection.Load(); info != nil {
		_ = info.Conn.Close() // it is of no use either way
	}
}

// wasNotProcessed reports whether an HTTP/2 server has vouched that it did nothing, as one does that
// retires a connection. net/http has no types for these errors.
func wasNotProcessed(err error) bool {
	return strings.Contains(err.Error(), "REFUSED_STREAM") || strings.Contains(err.Error(), "graceful shutdown GOAWAY")
}
