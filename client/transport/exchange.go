package transport

import (
	"cmp"
	"context"
	"errors"
	"io"
	"maps"
	"net/http"
	"net/http/httptrace"
	"sync/atomic"
	"time"

	"kartotek/client"
)

// exchange is one try of a request. It is also the stream of the reply's body.
type exchange struct {
	client  *Client
	request Request
	ctx     context.Context
	cancel  context.CancelCauseFunc
	// watchdog runs only while we wait for the server, and starts anew at any progress.
	watchdog *time.Timer
	// connected is set from the moment that the request could have left this machine.
	connected atomic.Bool
	// connection is the last one that was given to the request.
	connection atomic.Pointer[httptrace.GotConnInfo]
	upload     upload
	body       io.ReadCloser
	plain      io.Reader
	room       int64
}

func (c *Client) attempt(ctx context.Context, request Request, streamed bool) (*Reply, io.ReadCloser, error) {
	if err := ctx.Err(); err != nil {
		return nil, nil, c.diagnose(err, false)
	}
	e := &exchange{client: c, request: request, room: cmp.Or(request.Limit, DefaultLimit)}
	e.ctx, e.cancel = context.WithCancelCause(ctx)
	e.watchdog = time.AfterFunc(e.timeout(), func() { e.cancel(errSilence) })
	began := time.Now()
	reply, err := e.start()
	e.log(began, reply, err)
	if err == nil && streamed && reply.OK() {
		return reply, e, nil
	}
	defer e.end()
	if err != nil {
		return nil, nil, err
	}
	// The status of a refusal says enough, even if its body is cut short.
	if reply.Body, err = io.ReadAll(e); err != nil && reply.OK() {
		return nil, nil, err
	}
	if reply.effect == Write && leavesDoubt(reply.Status) {
		return nil, nil, &client.UnknownOutcomeError{Cause: c.doubtful(reply)}
	}
	return reply, nil, nil
}

// leavesDoubt includes 503, which a proxy also answers after it has passed the request on.
func leavesDoubt(status int) bool {
	return status == http.StatusRequestTimeout || status >= http.StatusInternalServerError && status != http.StatusNotImplemented
}

func (c *Client) doubtful(reply *Reply) error {
	failed := &failure{what: c.answered(reply)}
	if reply.Status == http.StatusServiceUnavailable {
		failed.kind = &client.BusyError{Wait: reply.RetryAfter()}
	}
	return failed
}

// start sends the request and waits for the head of the reply.
func (e *exchange) start() (*Reply, error) {
	outgoing, err := e.outgoing()
	if err != nil {
		return nil, e.fail(err)
	}
	sender := http.Client{Transport: cmp.Or(e.client.options.Network, http.RoundTripper(router{e.client})), CheckRedirect: e.checkRedirect}
	response, err := sender.Do(outgoing) //nolint:bodyclose // end closes it
	e.watchdog.Stop()
	if err != nil {
		return nil, e.fail(err)
	}
	e.body, e.plain = response.Body, e.content(response)
	if err := e.refuseUnfollowed(response); err != nil {
		return nil, e.fail(err)
	}
	reply := &Reply{Status: response.StatusCode, Header: response.Header, TLS: response.TLS, effect: e.request.effect()}
	if reply.OK() && response.ContentLength > e.room && outgoing.Method != http.MethodHead {
		return nil, e.fail(e.tooLarge())
	}
	return reply, nil
}

func (e *exchange) outgoing() (*http.Request, error) {
	address := cmp.Or(e.request.URL, e.client.URL()+"/"+e.request.Path)
	if len(e.request.Query) > 0 {
		address += "?" + e.request.Query.Encode()
	}
	ctx := httptrace.WithClientTrace(e.ctx, &httptrace.ClientTrace{GetConn: e.seekConnection, GotConn: e.takeConnection})
	outgoing, err := http.NewRequestWithContext(ctx, e.request.method(), address, nil)
	if err != nil {
		return nil, err
	}
	maps.Copy(outgoing.Header, e.request.Header)
	maps.Copy(outgoing.Header, e.request.SecretHeader)
	outgoing.Header.Set("User-Agent", e.client.options.UserAgent)
	acceptGzip(outgoing)
	if source := e.request.source(); source.Length > 0 {
		outgoing.ContentLength = source.Length
		open := func() (io.ReadCloser, error) { return e.upload.open(source, e.progress) }
		outgoing.Body, err = open()
		// Without it net/http cannot send the body again, and says why it wanted to.
		if e.request.effect() != Write {
			outgoing.GetBody = open
		}
	}
	return outgoing, err
}

// progress holds the watchdog off while a large request is being taken in.
func (e *exchange) progress() {
	if e.watchdog.Stop() {
		e.watchdog.Reset(e.timeout())
	}
}

func (e *exchange) timeout() time.Duration { return e.client.options.Timeout + e.request.Patience }

func (e *exchange) Read(buffer []byte) (int, error) {
	n, err := e.plain.Read(buffer)
	e.room -= int64(n)
	if e.room < 0 {
		return 0, e.fail(e.tooLarge())
	}
	if err != nil && err != io.EOF {
		return n, e.fail(err)
	}
	return n, err
}

func (e *exchange) Close() error {
	e.end()
	return nil
}

func (e *exchange) end() {
	e.watchdog.Stop()
	if e.body != nil {
		e.body.Close()
	}
	e.cancel(nil)
	e.upload.end()
}

func (e *exchange) tooLarge() error {
	return tooLarge(e.client.Host(), cmp.Or(e.request.Limit, DefaultLimit))
}

// fail words an error, and decides whether it leaves a write in doubt.
func (e *exchange) fail(err error) error {
	if unread := e.upload.failure(); unread != nil {
		// The server got less than it was promised, and so did nothing.
		return unread
	}
	isUnprocessed := wasNotProcessed(err)
	switch cause := context.Cause(e.ctx); {
	case errors.Is(cause, errSilence):
		e.dropConnection()
		err = e.client.silent(e.timeout())
	case errors.Is(cause, errResend):
		err = cause
	case cause != nil:
		err = e.ctx.Err()
	}
	failed := e.client.diagnose(err, e.connected.Load())
	if isUnprocessed {
		failed.turnedAway = true
	}
	if e.request.effect() == Write && e.connected.Load() && !failed.turnedAway {
		return &client.UnknownOutcomeError{Cause: failed.inDoubt()}
	}
	return failed
}
