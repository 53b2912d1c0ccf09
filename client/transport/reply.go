package transport

import (
	"bytes"
	"errors"
	"fmt"
	"html"
	"net/http"
	"strings"
	"time"

	"kartotek/client"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

// maxQuoted is how much of a server's own words a message repeats.
const maxQuoted = 200

var (
	htmlStart = text.Pattern(`(?i)^\s*<(!doctype html|html|head|body)`)
	htmlTitle = text.Pattern(`(?is)<title[^>]*>(.*?)</title>`)
	// plainToTLS is what Go, nginx and Apache say to plain HTTP on an HTTPS port.
	plainToTLS = text.Pattern(`(?i)HTTP request (was sent )?to (an )?HTTPS|plain HTTP to an SSL`)
)

func (r *Reply) start() []byte { return r.Body[:min(len(r.Body), 8<<10)] }

// IsWebPage reports whether the body is HTML, as from a proxy or a sign-in portal.
func (r *Reply) IsWebPage() bool {
	if body := bytes.TrimSpace(r.start()); len(body) == 0 || body[0] != '<' {
		return false
	}
	return strings.Contains(r.Header.Get("Content-Type"), "html") || htmlStart().Match(r.start())
}

// WantsHTTPS reports whether the server says that it was spoken to in plain HTTP on its HTTPS port.
func (r *Reply) WantsHTTPS() bool {
	return r.Status == http.StatusBadRequest && plainToTLS().Match(r.start())
}

// Quote makes a server's words fit to stand in a message: one short line, with nothing to run.
func Quote(words string) string {
	line := strings.Join(strings.Fields(text.Shorten(words, 10*maxQuoted)), " ")
	return text.Visible(strings.TrimSuffix(text.Shorten(line, maxQuoted), "."))
}

func statusText(status int) string {
	return strings.TrimSpace(fmt.Sprintf("%d %s", status, http.StatusText(status)))
}

// answered says what came, without repeating anything of the body but a page's title.
func (c *Client) answered(reply *Reply) string {
	what := c.Host() + " answered " + statusText(reply.Status)
	if reply.OK() {
		what = c.Host() + " answered"
	}
	switch title := htmlTitle().FindSubmatch(reply.start()); {
	case reply.IsWebPage() && title != nil:
		return what + ` with a web page titled "` + Quote(html.UnescapeString(string(title[1]))) + `"`
	case reply.IsWebPage():
		return what + " with a web page"
	case reply.OK():
		return what + " with " + unreadable(reply.Body)
	}
	return what
}

// unreadable names the limit, if a body is JSON that is past one.
func unreadable(body []byte) string {
	_, err := record.Parse(string(body))
	if syntax, is := errors.AsType[*record.SyntaxError](err); is && syntax.IsLimit {
		return "JSON in which " + syntax.Reason
	}
	return "something that cannot be read"
}

// Unexpected words a reply that the caller has no use for: a status that it does not
// know, or a body that it cannot read. The detail is the server's own message, or "".
func (c *Client) Unexpected(reply *Reply, detail string) error {
	failed := &failure{what: c.answered(reply), advice: hint.New("check that %s is the repository's address (%s)", c.URL(), anotherURL)}
	if detail != "" {
		failed.what += " (" + Quote(detail) + ")"
	}
	switch {
	case reply.OK() && reply.effect == Write:
		return &client.UnknownOutcomeError{Cause: failed.inDoubt()}
	case reply.WantsHTTPS():
		return unreachable(c.Host()+" expects HTTPS", "change the address with %s", hint.Setting("url=https"+strings.TrimPrefix(c.URL(), c.base.Scheme)))
	case reply.Status == http.StatusProxyAuthRequired:
		return unreachable("the proxy on the way to "+c.Host()+" wants a user name and password", proxyAdvice)
	case reply.Status == http.StatusRequestEntityTooLarge:
		failed.advice = hint.New("send less, or ask the server's administrator to raise the limit")
	case isBusy(reply.Status):
		failed.kind = errors.Join(client.ErrUnreachable, &client.BusyError{Wait: reply.RetryAfter()})
		failed.advice = hint.New("it is busy or down, so try again later")
		if wait := reply.RetryAfter().Round(time.Second); wait > 0 {
			failed.advice = hint.New("it is busy or down, so try again in %s", wait)
		}
	case reply.Status >= http.StatusInternalServerError:
		failed.advice = hint.New("try again, and tell the server's administrator if it persists")
	}
	return failed
}
