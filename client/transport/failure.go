package transport

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"strings"
	"syscall"
	"time"

	"kartotek/client"
	"kartotek/internal/hint"
	"kartotek/internal/text"
)

// ErrTooLarge is a reply that is past its limit.
var ErrTooLarge = errors.New("the reply is too large")

var errSilence = errors.New("the server fell silent")

// errWindowsRefused is WSAECONNREFUSED, which syscall.ECONNREFUSED does not match.
const errWindowsRefused = syscall.Errno(10061)

// failure is a request that got no usable reply.
type failure struct {
	what   string
	advice hint.Hint
	kind   error
	// passing marks what another try may well get past.
	passing bool
	// turnedAway marks a request that the server surely did not carry out.
	turnedAway bool
}

func (f *failure) Error() string   { return f.what }
func (f *failure) Hint() hint.Hint { return f.advice }
func (f *failure) Unwrap() error   { return f.kind }

// inDoubt is the failure as the cause of an unknown outcome. It is no longer
// ErrUnreachable, which would invite the caller to send the write again.
func (f *failure) inDoubt() error {
	if errors.Is(f.kind, client.ErrUnreachable) {
		return &failure{what: f.what}
	}
	return &failure{what: f.what, kind: f.kind}
}

func unreachable(what, advice string, args ...any) *failure {
	return &failure{what: what, advice: hint.New(advice, args...), kind: client.ErrUnreachable}
}

func tooLarge(host string, limit int64) *failure {
	size := fmt.Sprintf("%d MB", limit>>20)
	if limit < 1<<20 {
		size = fmt.Sprintf("%d bytes", limit)
	}
	return &failure{what: fmt.Sprintf("the reply from %s is larger than the limit of %s", host, size), advice: hint.New("ask for less at a time"), kind: ErrTooLarge}
}

func (c *Client) silent(waited time.Duration) *failure {
	return unreachable(fmt.Sprintf("%s did not answer within %s", c.Host(), waited), "check your network, or wait longer with %s", hint.Setting("timeout=2m"))
}

const anotherURL = hint.Setting("url=URL")

const proxyAdvice = "check HTTPS_PROXY, HTTP_PROXY and NO_PROXY in the environment"

func checkTunnel(_ context.Context, proxy *url.URL, connect *http.Request, response *http.Response) error {
	if response.StatusCode == http.StatusOK {
		return nil
	}
	return unreachable(fmt.Sprintf("the proxy %s would not connect to %s (%s)", proxy.Host, connect.Host, statusText(response.StatusCode)), proxyAdvice)
}

// diagnose words an error of net/http.
func (c *Client) diagnose(err error, connected bool) *failure {
	host, checkURL := c.Host(), hint.New("check the address (%s)", anotherURL)
	if known, ok := errors.AsType[*failure](err); ok {
		return known
	}
	if failed := c.diagnoseTLS(err); failed != nil {
		if selfSigned, is := errors.AsType[*SelfSignedError](err); is {
			return selfSigned.offer(failed)
		}
		return failed
	}
	operation, _ := errors.AsType[*net.OpError](err)
	_, isDNS := errors.AsType[*net.DNSError](err)
	switch {
	case errors.Is(err, context.Canceled):
		return &failure{what: "the request was cancelled", kind: context.Canceled}
	case operation != nil && (operation.Op == "proxyconnect" || strings.HasPrefix(operation.Op, "socks")):
		return unreachable("the proxy on the way to "+host+" cannot be reached", proxyAdvice)
	case isDNS:
		return unreachable("no server named "+c.base.Hostname()+" was found", "make sure that you are online, and %s", checkURL)
	case errors.Is(err, context.DeadlineExceeded):
		failed := unreachable(host+" did not answer in time", "check your network and try again")
		failed.kind = errors.Join(failed.kind, context.DeadlineExceeded)
		return failed
	case errors.Is(err, syscall.ECONNREFUSED), errors.Is(err, errWindowsRefused):
		return unreachable(host+" refused the connection", "make sure that the server is running, and %s", checkURL)
	case operation != nil && operation.Op == "dial":
		return unreachable("there is no way to "+host+" from here", "check your network or VPN, and %s", checkURL)
	case operation != nil && operation.Op == "remote error":
		return unreachable(host+" turned the secure connection down", "ask its administrator whether it wants a client certificate, and %s", checkURL)
	// net/http has no types for the next two failures.
	case strings.Contains(err.Error(), "headers exceeded"), strings.Contains(err.Error(), "header list larger"):
		return &failure{what: fmt.Sprintf("the headers from %s are larger than the limit of %d MB", host, maxHeaderBytes>>20), advice: checkURL}
	case strings.Contains(err.Error(), "malformed HTTP"):
		return unreachable(host+" does not answer in plain HTTP", "try https:// and check the port (%s)", anotherURL)
	case connected:
		failed := unreachable("the connection to "+host+" broke before the whole reply came", "try again, and if it persists %s", checkURL)
		failed.passing = true
		return failed
	}
	return unreachable(fmt.Sprintf("no connection to %s could be made (%s)", host, text.Visible(rootCause(err).Error())), "%s", checkURL)
}

func (c *Client) diagnoseTLS(err error) *failure {
	certificate := "the certificate of " + c.Host()
	if wrong, ok := errors.AsType[x509.HostnameError](err); ok {
		names := wrong.Certificate.DNSNames
		if len(names) == 0 {
			return unreachable(certificate+" is not valid for that name", "ask the server's administrator for one that is")
		}
		return unreachable(certificate+" is for "+text.Visible(text.List(names, 3)), "use that name in the address (%s)", anotherURL)
	}
	if invalid, ok := errors.AsType[x509.CertificateInvalidError](err); ok && invalid.Reason == x509.Expired {
		return unreachable(certificate+" has expired or is not valid yet", "check this computer's clock, or tell the server's administrator")
	}
	if _, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return unreachable(certificate+" is not signed by an authority that this computer trusts",
			"name your institution's CA certificate with %s", hint.Setting("ca_file=FILE"))
	}
	if _, ok := errors.AsType[tls.RecordHeaderError](err); ok || errors.Is(err, http.ErrSchemeMismatch) {
		return unreachable(c.Host()+" does not speak HTTPS", "check the port, or use http:// (%s)", anotherURL)
	}
	return nil
}

// rootCause leaves out the layers that repeat the operation and the URL.
func rootCause(err error) error {
	for errors.Unwrap(err) != nil {
		err = errors.Unwrap(err)
	}
	return err
}
