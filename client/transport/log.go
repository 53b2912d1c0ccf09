package transport

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"strings"
	"time"

	"kartotek/internal/text"
)

const hidden = "…"

// secretName is a second guard, for a parameter that its request should have been marked for.
var secretName = text.Pattern(`(?i)pass|secret|key|ticket|auth|^(access_?|app_?)?token`)

// log tells of one try. It gives no header, no body and nothing that the server has put in an address's query.
func (e *exchange) log(began time.Time, reply *Reply, err error) {
	if e.client.options.Log == nil {
		return
	}
	outcome := "failed"
	if reply != nil {
		outcome = statusText(reply.Status)
	} else if failed, isOurs := errors.AsType[*failure](err); isOurs && !e.request.Secret {
		outcome += ": " + failed.what
	}
	e.client.options.Log(text.Visible(fmt.Sprintf("%s %s: %s (%s)", e.request.method(), e.loggedAddress(), outcome, time.Since(began).Round(time.Millisecond))))
}

func (e *exchange) loggedAddress() string {
	if e.request.Secret {
		return e.client.URL() + "/" + hidden
	}
	address, _, _ := strings.Cut(cmp.Or(e.request.URL, e.client.URL()+"/"+e.request.Path), "?")
	address, _, _ = strings.Cut(address, "#")
	if len(e.request.Query) == 0 {
		return address
	}
	shown := url.Values{}
	for name, values := range e.request.Query {
		shown[name] = values
		if secretName().MatchString(name) {
			shown.Set(name, hidden)
		}
	}
	return address + "?" + strings.ReplaceAll(shown.Encode(), url.QueryEscape(hidden), hidden)
}
