package simulation

import (
	"bytes"
	"context"
	"io"
	"maps"
	"math/rand/v2"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httptrace"
	"strings"
	"syscall"
	"testing/iotest"
	"time"
)

type fault string

const (
	none            fault = ""
	killBefore      fault = "kill -9 before"
	killAfter       fault = "kill -9 after"
	interruptBefore fault = "ctrl+c before"
	interruptAfter  fault = "ctrl+c after"
	diskFails       fault = "the disk fails at"
	outageBefore    fault = "the line goes down before"
	outageAfter     fault = "the line goes down after"
	resetBefore     fault = "a reset before"
	resetAfter      fault = "a reset after"
	busyBefore      fault = "503 before"
	busyAfter       fault = "503 after"
	errorAfter      fault = "500 after"
	silenceAfter    fault = "silence after"
	cutShort        fault = "a reply cut short after"
	landsLate       fault = "504 and a late landing of"
	falseSuccess    fault = "a proxy's own 200 in place of"
	unindexed       fault = "the index is down for"
	unindexedReset  fault = "the index is down, and a reset after"
)

var readFaults = []fault{killBefore, interruptBefore, outageBefore, resetBefore, busyBefore, errorAfter, silenceAfter, cutShort}

var writeFaults = []fault{
	killBefore, killAfter, interruptAfter, outageBefore, outageAfter, resetBefore, resetAfter, busyBefore, busyAfter,
	errorAfter, silenceAfter, cutShort, landsLate, falseSuccess, unindexed, unindexedReset,
}

// chooseFault weighs the rate, since a fault at a write is worth more than one at a read.
func (p *process) chooseFault(dice *rand.Rand, step string, weight float64, among ...fault) fault {
	if dice.Float64() >= p.faultRate*weight || p.isDead.Load() {
		return none
	}
	struck := pick(dice, among...)
	p.locked(func() {
		p.tally.Faults++
		p.wasStruck = true
		p.log("%s ! %s %.70s", p.name, struck, step)
	})
	return struck
}

// RoundTrip is the process's network.
func (p *process) RoundTrip(request *http.Request) (*http.Response, error) {
	reply, err := p.exchange(request)
	if err == nil {
		reply.Request = request
	}
	return reply, err
}

func (p *process) exchange(request *http.Request) (*http.Response, error) {
	body := bodyOf(request)
	ctx, remote := request.Context(), p.repo.(server)
	step := request.Method + " " + request.URL.RequestURI()
	if strings.Contains(step, "authToken") {
		step = request.Method + " the token" // its address is random
	}
	dice := p.dice(ctx, step)
	p.wait(dice, 30*time.Millisecond)
	id, isWrite := remote.target(request)
	weight, faults := 0.5, readFaults
	if isWrite {
		weight, faults = 6, writeFaults
	}
	struck := p.chooseFault(dice, step, weight, faults...)
	if isWrite && struck != none {
		p.locked(func() { p.lostWrites[id] = true })
	}
	if err := p.connect(ctx, dice, struck); err != nil {
		return nil, err
	}
	deliver := func() *http.Response { return p.deliver(remote, request, body, struck) }
	switch struck {
	case resetBefore:
		return nil, syscall.ECONNRESET
	case busyBefore:
		return proxyReply(http.StatusServiceUnavailable, "no healthy upstream"), nil
	case falseSuccess:
		return proxyReply(http.StatusOK, pick(dice, `{}`, `{"status":"ok"}`)), nil
	case landsLate:
		delay := time.Duration(1 + dice.Int64N(int64(4*time.Second)))
		var readBefore map[string]int
		p.locked(func() { readBefore = maps.Clone(p.lastRead) })
		p.late.Go(func() {
			time.Sleep(delay)
			// What the process has read since has had no part in this write.
			p.locked(func() { p.lastRead, readBefore = readBefore, p.lastRead })
			deliver().Body.Close()
			p.locked(func() { p.lastRead = readBefore })
		})
		return proxyReply(http.StatusGatewayTimeout, "upstream request timeout"), nil
	}
	return p.spoil(ctx, dice, struck, deliver())
}

func bodyOf(request *http.Request) []byte {
	if request.Body == nil {
		return nil
	}
	defer request.Body.Close()
	body, _ := io.ReadAll(request.Body) // it is in memory
	return body
}

// connect fails where nothing has left the machine.
func (p *process) connect(ctx context.Context, dice *rand.Rand, struck fault) error {
	switch struck {
	case killBefore:
		p.kill()
	case interruptBefore:
		p.interrupt()
	case outageBefore:
		p.cutLine(dice)
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	p.mutex.Lock()
	isDown := time.Now().Before(p.downUntil)
	p.wasStruck = p.wasStruck || isDown
	p.mutex.Unlock()
	if isDown || p.isDead.Load() {
		return &net.OpError{Op: "dial", Err: syscall.ECONNREFUSED}
	}
	if trace := httptrace.ContextClientTrace(ctx); trace != nil {
		connection, _ := net.Pipe()
		trace.GotConn(httptrace.GotConnInfo{Conn: connection})
	}
	return nil
}

func (w *world) cutLine(dice *rand.Rand) {
	w.locked(func() { w.downUntil = time.Now().Add(time.Duration(dice.Int64N(int64(12 * time.Second)))) })
}

// deliver has the server answer, and the model see what that did.
func (p *process) deliver(remote server, request *http.Request, body []byte, struck fault) *http.Response {
	incoming := httptest.NewRequest(request.Method, request.URL.String(), bytes.NewReader(body))
	for name, values := range request.Header {
		incoming.Header[http.CanonicalHeaderKey(name)] = values
	}
	reply := remote.serve(incoming, struck == unindexed || struck == unindexedReset)
	id, isWrite := remote.target(request)
	switch {
	case isWrite && id == "":
		p.observe(p, remote.created()...)
	case isWrite:
		p.observe(p, id)
	case id != "" && request.Method == http.MethodGet && !strings.Contains(request.URL.Path, "/acls/"):
		p.locked(func() { p.lastRead[id] = len(p.writesTo[id]) })
	}
	return reply
}

// spoil deals with the way back.
func (p *process) spoil(ctx context.Context, dice *rand.Rand, struck fault, reply *http.Response) (*http.Response, error) {
	switch struck {
	case killAfter:
		p.kill()
	case interruptAfter:
		p.interrupt()
	case outageAfter:
		p.cutLine(dice)
		return nil, syscall.ECONNRESET
	case resetAfter, unindexedReset:
		return nil, syscall.ECONNRESET
	case busyAfter:
		reply = proxyReply(http.StatusServiceUnavailable, "upstream connect error or disconnect/reset before headers")
	case errorAfter:
		reply = proxyReply(http.StatusInternalServerError, "Internal Server Error")
	case silenceAfter:
		<-ctx.Done()
	case cutShort:
		reply.Body = io.NopCloser(io.MultiReader(io.LimitReader(reply.Body, 20), iotest.ErrReader(io.ErrUnexpectedEOF)))
	}
	p.wait(dice, 30*time.Millisecond)
	if p.isDead.Load() {
		return nil, errDead
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return reply, nil
}

func proxyReply(status int, body string) *http.Response {
	return &http.Response{StatusCode: status, Header: http.Header{}, Body: io.NopCloser(strings.NewReader(body))}
}
