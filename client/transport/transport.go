// Package transport is how every client speaks HTTP. It retries reads and never
// writes, keeps secrets to the configured origin, and words each failure as one
// sentence with the way out.
package transport

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"os"
	"strings"
	"time"

	"kartotek/client"
	"kartotek/internal/fsutil"
	"kartotek/internal/hint"
)

// DefaultTimeout applies when Options give none.
const DefaultTimeout = 30 * time.Second

const (
	maxCAFileBytes = 16 << 20
	maxHeaderBytes = 1 << 20
)

// Options describe the way to one server.
type Options struct {
	// URL is the base of every request. It may have a path.
	URL string
	// CAFile holds PEM certificates that are trusted besides the system's.
	CAFile string
	// Fingerprint pins the server's certificate, which then needs no authority. Any other is refused. See the function of that name.
	Fingerprint string
	// AllowHTTP lets secrets travel unencrypted to other machines.
	AllowHTTP bool
	// Timeout is the longest that the server may stay silent. It does not limit a
	// transfer that keeps moving.
	Timeout   time.Duration
	UserAgent string
	// Profile is the profile's name, for messages; it may be "".
	Profile string
	// Log is given a line for each request, which never holds a secret. It may be nil.
	Log func(line string)
	// Network stands in for the real one, unless it is nil.
	Network http.RoundTripper
}

// Client sends requests to one server. It is safe to use from several goroutines.
type Client struct {
	options Options
	base    *url.URL
	pool    *http.Transport
	// pinned is the pool for the server itself, if its certificate is pinned.
	pinned *http.Transport
	sleep  func(context.Context, time.Duration) error
}

// New does no network I/O.
func New(options Options) (*Client, error) {
	base, err := parseURL(options.URL)
	if err != nil {
		return nil, err
	}
	if options.Timeout <= 0 {
		options.Timeout = DefaultTimeout
	}
	options.UserAgent = cmp.Or(options.UserAgent, "kartotek")
	c := &Client{options: options, base: base, sleep: Sleep}
	roots, err := c.loadRoots()
	if err != nil {
		return nil, err
	}
	c.pool = &http.Transport{
		Proxy:                  proxyFor,
		OnProxyConnectResponse: checkTunnel,
		DialContext:            (&net.Dialer{Timeout: 2 * options.Timeout}).DialContext,
		TLSClientConfig:        &tls.Config{RootCAs: roots},
		// A handshake outlives the request that gave up on it, so it needs an end of its own.
		TLSHandshakeTimeout:    2 * options.Timeout,
		ForceAttemptHTTP2:      true,
		MaxIdleConnsPerHost:    8,
		DisableCompression:     true, // see acceptGzip
		MaxResponseHeaderBytes: maxHeaderBytes,
		// Below what servers and firewalls commonly allow: a write into a connection
		// that was dropped in silence has an unknown outcome.
		IdleConnTimeout: 15 * time.Second,
	}
	if options.Fingerprint != "" {
		if c.pinned, err = c.pinnedPool(); err != nil {
			return nil, err
		}
	}
	return c, nil
}

// loadRoots gives nil, which means the system's, when there is no CA file.
func (c *Client) loadRoots() (*x509.CertPool, error) {
	path := c.options.CAFile
	if path == "" {
		return nil, nil
	}
	certificates, err := readCAFile(path)
	if err != nil {
		return nil, hint.With(fmt.Errorf("cannot read the CA file %s (%w)", path, fsutil.Cause(err)),
			"name another with %s", hint.Setting("ca_file=FILE"))
	}
	roots, err := x509.SystemCertPool()
	if err != nil {
		roots = x509.NewCertPool()
	}
	if der, err := x509.ParseCertificate(certificates); err == nil {
		roots.AddCert(der)
	} else if !roots.AppendCertsFromPEM([]byte(strings.TrimPrefix(string(certificates), "\uFEFF"))) {
		return nil, hint.With(fmt.Errorf("the CA file %s holds no certificate", path),
			"name one in PEM form with %s", hint.Setting("ca_file=FILE"))
	}
	return roots, nil
}

func readCAFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, maxCAFileBytes))
}

func proxyFor(request *http.Request) (*url.URL, error) {
	if isLoopback(request.URL.Hostname()) {
		return nil, nil
	}
	return http.ProxyFromEnvironment(request)
}

// URL is the base URL, without a trailing slash.
func (c *Client) URL() string { return c.base.String() }

// Host names the server in messages.
func (c *Client) Host() string { return c.base.Host }

// Setting is the command that changes a setting of the profile, for messages.
func (c *Client) Setting(assignment string) string {
	return hint.Wording{Profile: c.options.Profile}.Sprintf("%s", hint.Setting(assignment))
}

// CheckSecrets says why no secret may be sent to this server, or gives nil.
func (c *Client) CheckSecrets() error {
	if c.base.Scheme == "https" || c.options.AllowHTTP || isLoopback(c.base.Hostname()) {
		return nil
	}
	return hint.With(client.Errorf(client.ErrForbidden, "your credentials were not sent, because plain HTTP to %s is not encrypted", c.Host()),
		"use an https:// address, or allow it with %s", hint.Setting("allow_http=true"))
}

// Close ends the connections that are not in use. The client stays usable.
func (c *Client) Close() {
	c.pool.CloseIdleConnections()
	if c.pinned != nil {
		c.pinned.CloseIdleConnections()
	}
}
