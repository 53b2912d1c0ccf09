package transport

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"net/url"
	"strconv"
	"strings"

	"kartotek/internal/hint"
	"kartotek/internal/text"
)

const exampleURL = "https://example.org/repository"

var schemePrefix = text.Pattern(`^[A-Za-z][A-Za-z0-9+.-]*://`)

// NormaliseURL turns a typed address into a base URL. Without a scheme it is
// https, or http for this machine. A trailing slash, query and fragment are dropped.
func NormaliseURL(typed string) (string, error) {
	base, err := parseURL(typed)
	if err != nil {
		return "", err
	}
	return base.String(), nil
}

// parseURL never repeats the address in an error, as it may hold a password.
func parseURL(typed string) (*url.URL, error) {
	typed = strings.TrimSpace(typed)
	scheme := schemePrefix().FindString(typed)
	rest := typed[len(scheme):]
	scheme = strings.ToLower(strings.TrimSuffix(scheme, "://"))
	if scheme != "" && scheme != "http" && scheme != "https" {
		return nil, fmt.Errorf("%s:// is not a web address; write one such as %s", scheme, exampleURL)
	}
	base, err := url.Parse(cmp.Or(scheme, "https") + "://" + rest)
	if err == nil && base.User != nil || err != nil && strings.Contains(rest, "@") {
		return nil, hint.With(errors.New("the address holds a user name or password"),
			"leave it out, and sign in with %s", hint.Command("login"))
	}
	if err != nil || base.Hostname() == "" || !hasValidPort(base) {
		return nil, fmt.Errorf("that is not a server's address; write one such as %s", exampleURL)
	}
	base.Host = strings.ToLower(base.Host)
	if scheme == "" && isLoopback(base.Hostname()) {
		base.Scheme = "http"
	}
	return url.Parse((&url.URL{Scheme: base.Scheme, Host: base.Host}).String() + strings.TrimRight(base.EscapedPath(), "/"))
}

func hasValidPort(address *url.URL) bool {
	if address.Port() == "" {
		return !strings.HasSuffix(address.Host, ":")
	}
	port, err := strconv.ParseUint(address.Port(), 10, 16)
	return err == nil && port > 0
}

func isLoopback(host string) bool {
	address, err := netip.ParseAddr(host)
	return strings.EqualFold(host, "localhost") || err == nil && address.IsLoopback()
}

// Owns reports whether a whole address has the scheme, host and port of the base URL.
func (c *Client) Owns(address string) bool {
	parsed, err := url.Parse(address)
	return err == nil && parsed.User == nil && sameOrigin(c.base, parsed)
}

func sameOrigin(a, b *url.URL) bool {
	return a.Scheme == b.Scheme && strings.EqualFold(a.Hostname(), b.Hostname()) && port(a) == port(b)
}

func port(address *url.URL) string {
	return cmp.Or(address.Port(), map[string]string{"http": "80", "https": "443"}[address.Scheme])
}

// EscapeSegment makes any text one segment of a Request's Path.
func EscapeSegment(text string) string {
	return strings.ReplaceAll(url.QueryEscape(text), "+", "%20")
}
