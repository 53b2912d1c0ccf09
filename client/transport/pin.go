package transport

import (
	"bytes"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/http"
	"strings"
	"time"

	"kartotek/client"
	"kartotek/internal/hint"
	"kartotek/internal/text"
)

// Fingerprint is a certificate's SHA-256 digest, spelt as openssl and keytool print it.
func Fingerprint(certificate *x509.Certificate) string {
	return strings.ReplaceAll(fmt.Sprintf("% X", sha256.Sum256(certificate.Raw)), " ", ":")
}

// SelfSignedError is the server's own certificate, which fails the usual checks but could be pinned. Nothing was sent.
type SelfSignedError struct {
	Host        string
	Certificate *x509.Certificate
	cause       error
}

func (e *SelfSignedError) Error() string {
	return "the certificate of " + e.Host + " is self-signed"
}

func (e *SelfSignedError) Unwrap() error { return e.cause }

// Fingerprint is what Options take to pin it.
func (e *SelfSignedError) Fingerprint() string { return Fingerprint(e.Certificate) }

// Lines are what a person needs to decide whether to trust it. They fit in 80 columns.
func (e *SelfSignedError) Lines() []string {
	const maxSubject = 66
	fingerprint := e.Fingerprint()
	half := len(fingerprint)/2 + 1
	return []string{
		"Subject  " + text.Shorten(text.Visible(e.Certificate.Subject.String()), maxSubject),
		"Valid    " + e.Certificate.NotBefore.Format(time.DateOnly) + " to " + e.Certificate.NotAfter.Format(time.DateOnly),
		"SHA-256  " + fingerprint[:half],
		"         " + fingerprint[half:],
		"Trust it only if the server's administrator gives you the same fingerprint.",
	}
}

// offer adds pinning to the ways out of a failed check.
func (e *SelfSignedError) offer(failed *failure) *failure {
	pin := hint.New("if its administrator confirms the SHA-256 fingerprint, pin it with %s", hint.Setting("fingerprint="+e.Fingerprint()))
	if len(e.Certificate.DNSNames)+len(e.Certificate.IPAddresses) == 0 {
		failed.what, failed.advice = e.Error()+" and names no host", pin
	} else {
		failed.advice = hint.New("%s, or, %s", failed.advice, pin)
	}
	failed.kind = errors.Join(client.ErrUnreachable, e)
	return failed
}

// router keeps what concerns the server's own certificate from any other host that a redirect leads to.
type router struct{ *Client }

func (r router) RoundTrip(request *http.Request) (*http.Response, error) {
	switch {
	case !sameOrigin(r.base, request.URL):
		return r.pool.RoundTrip(request)
	case r.pinned != nil:
		return r.pinned.RoundTrip(request)
	}
	response, err := r.pool.RoundTrip(request)
	return response, r.noteSelfSigned(err)
}

func (c *Client) noteSelfSigned(err error) error {
	unverified, isUnverified := errors.AsType[*tls.CertificateVerificationError](err)
	if operation, is := errors.AsType[*net.OpError](err); !isUnverified || is && operation.Op == "proxyconnect" {
		return err
	}
	leaf := unverified.UnverifiedCertificates[0]
	if !bytes.Equal(leaf.RawIssuer, leaf.RawSubject) {
		return err
	}
	return &SelfSignedError{c.Host(), leaf, err}
}

// pinnedPool accepts one certificate alone, whoever has signed it and whatever its names and dates.
func (c *Client) pinnedPool() (*http.Transport, error) {
	if c.base.Scheme != "https" {
		return nil, hint.With(errors.New("a fingerprint is pinned, but plain HTTP has no certificate"),
			"use an https:// address, or clear it with %s", hint.Setting("fingerprint="))
	}
	pool := c.pool.Clone()
	pool.TLSNextProto = nil // or HTTP/2 would share its connections with the other pool
	pool.TLSClientConfig = &tls.Config{
		InsecureSkipVerify: true, //nolint:gosec // checkPin takes the place of the chain, on every connection
		VerifyConnection:   c.checkPin,
	}
	// A proxy that speaks HTTPS has a certificate of its own.
	if proxy, _ := pool.Proxy(&http.Request{URL: c.base}); proxy != nil && proxy.Scheme == "https" {
		pool.DialTLSContext = (&tls.Dialer{
			NetDialer: &net.Dialer{Timeout: pool.TLSHandshakeTimeout}, Config: &tls.Config{RootCAs: c.pool.TLSClientConfig.RootCAs},
		}).DialContext
	}
	return pool, nil
}

func (c *Client) checkPin(state tls.ConnectionState) error {
	shown := Fingerprint(state.PeerCertificates[0])
	if shown == c.options.Fingerprint {
		return nil
	}
	return unreachable("the certificate of "+c.Host()+" is not the one that is pinned, so nothing was sent",
		"someone may be posing as the server. Only if its administrator confirms the new SHA-256 fingerprint, pin it with %s", hint.Setting("fingerprint="+shown))
}
