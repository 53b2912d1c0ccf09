// Package doi gets the description of a work from the agency that registered its DOI.
package doi

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/biblio"
	"kartotek/internal/biblio/csl"
	"kartotek/internal/hint"
	"kartotek/internal/text"
)

const mediaType = "application/vnd.citationstyles.csl+json"

var shape = text.Pattern(`^10\.\d{4,9}(\.\d+)*/[^\s\p{C}\p{Z}]+$`)

// Parse finds the DOI in "10.1000/x", "doi:10.1000/x" or its address at doi.org.
func Parse(typed string) (doi string, ok bool) {
	doi = biblio.BareDOI(strings.TrimSpace(typed))
	if !shape().MatchString(doi) {
		return "", false
	}
	return doi, true
}

// Fetch asks the resolver for CSL-JSON, and follows it to the agency.
func Fetch(ctx context.Context, resolver *transport.Client, doi string) (biblio.Description, error) {
	bare, ok := Parse(doi)
	if !ok {
		return biblio.Description{}, hint.With(fmt.Errorf("%q is not a DOI", text.Shorten(doi, 80)), "one looks like 10.1000/182")
	}
	reply, err := resolver.Do(ctx, transport.Request{Path: path(bare), Header: http.Header{"Accept": {mediaType}}})
	if err != nil {
		return biblio.Description{}, err
	}
	if !reply.OK() || reply.IsWebPage() || reply.Status == http.StatusNoContent {
		return biblio.Description{}, refusal(resolver, reply, bare)
	}
	for entry, err := range csl.Read(bytes.NewReader(reply.Body)) {
		if err != nil || entry.Problem != nil {
			break
		}
		return identified(entry.Description, bare), nil
	}
	return biblio.Description{}, hint.With(fmt.Errorf("the answer for %s is not CSL-JSON", bare), byHand)
}

const byHand = "download the citation from the publisher's page as RIS, and import that"

// path keeps the slashes of a DOI, as agencies expect.
func path(doi string) string {
	segments := strings.Split(doi, "/")
	for i, segment := range segments {
		segments[i] = transport.EscapeSegment(segment)
	}
	return strings.Join(segments, "/")
}

func refusal(resolver *transport.Client, reply *transport.Reply, doi string) error {
	switch {
	case reply.Status == http.StatusNotFound:
		return hint.With(client.Errorf(client.ErrNotFound, "%s does not know the DOI %s", resolver.Host(), doi),
			"check it for a slip or a full stop at its end; a new DOI may take a day to be known")
	case reply.Status == http.StatusTooManyRequests:
		wait := cmp.Or(reply.RetryAfter(), rateInterval(reply), time.Minute).Round(time.Second)
		kind := errors.Join(client.ErrUnreachable, &client.BusyError{Wait: wait})
		return hint.With(client.Errorf(kind, "the agency of %s has had too many requests", doi), "try again in %s", wait)
	case reply.Status >= http.StatusInternalServerError:
		return resolver.Unexpected(reply, "")
	case reply.IsWebPage():
		// An agency that ignores Accept sends us on to the publisher, who may well refuse a program.
		return hint.With(fmt.Errorf("%s leads to a web page and not to a description", doi), byHand)
	}
	return hint.With(fmt.Errorf("the agency of %s gives no description of it (status %d)", doi, reply.Status), byHand)
}

// rateInterval is the period that Crossref counts requests over, or 0.
func rateInterval(reply *transport.Reply) time.Duration {
	interval, _ := time.ParseDuration(reply.Header.Get("X-Rate-Limit-Interval"))
	return max(interval, 0)
}

// identified has the DOI once, and not again as an address or an id.
func identified(d biblio.Description, doi string) biblio.Description {
	d.Identifiers = slices.DeleteFunc(d.Identifiers, func(id biblio.Identifier) bool {
		return id.Scheme != biblio.DOI && strings.EqualFold(biblio.BareDOI(id.Value), doi)
	})
	if biblio.Values(d.Identifiers, biblio.DOI) == nil {
		d.Identifiers = append(d.Identifiers, biblio.Identifier{Scheme: biblio.DOI, Value: doi})
	}
	return d
}
