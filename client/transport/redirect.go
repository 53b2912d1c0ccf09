package transport

import (
	"fmt"
	"net/http"
	"net/url"

	"kartotek/internal/hint"
	"kartotek/internal/text"
)

const maxRedirects = 5

// checkRedirect lets only a fetch move on, and only where it is as safe as where it was sent.
func (e *exchange) checkRedirect(next *http.Request, before []*http.Request) error {
	c := e.client
	var consequence string
	switch {
	case e.request.KeepRedirect:
		return http.ErrUseLastResponse
	case !e.request.onlyFetches() || e.request.effect() == Write:
		consequence = "where the request was not repeated"
	case len(e.request.SecretHeader) > 0, e.request.holdsSecret() && !sameOrigin(c.base, next.URL):
		consequence = "where your credentials were not sent"
	case next.URL.Scheme != "https" && next.URL.Scheme != before[len(before)-1].URL.Scheme:
		consequence = "which is not encrypted"
	case len(before) > maxRedirects:
		consequence = "again and again"
	default:
		next.Header.Del("Referer")
		return nil
	}
	// The query is left out, because sign-in pages put tickets there.
	target := url.URL{Scheme: next.URL.Scheme, Host: next.URL.Host, Path: next.URL.Path}
	return &failure{
		what:   fmt.Sprintf("%s redirects to %s, %s", c.Host(), text.Shorten(target.String(), maxQuoted), consequence),
		advice: hint.New("if the repository has moved, give its address with %s", anotherURL),
		// "See other" is also how a server answers a write that it has made.
		turnedAway: next.Response.StatusCode != http.StatusSeeOther,
	}
}

// refuseUnfollowed words the redirect of a write with a body, which net/http hands back unasked since it cannot send that again.
func (e *exchange) refuseUnfollowed(response *http.Response) error {
	keepsBody := response.StatusCode == http.StatusTemporaryRedirect || response.StatusCode == http.StatusPermanentRedirect
	target, _ := response.Location() // without one it is a reply like any other
	if !keepsBody || target == nil || e.request.KeepRedirect || e.request.effect() != Write {
		return nil
	}
	return e.checkRedirect(&http.Request{URL: target, Response: response}, nil)
}
