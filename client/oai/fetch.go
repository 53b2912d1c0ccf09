package oai

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"sync"
	"time"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/backoff"
	"kartotek/internal/xmlscan"
)

// MaxReplyBytes bounds one reply, both as it is sent and when it is decompressed.
const MaxReplyBytes = 64 << 20

// retryPolicy counts the tries that break apart from those that a busy provider turns away.
type retryPolicy struct{ failed, busy backoff.Policy }

var (
	// interactiveRetries is for a user who waits for the answer.
	interactiveRetries = retryPolicy{
		failed: backoff.Policy{First: firstPause, Max: time.Minute, Tries: 3},
		busy:   backoff.Policy{First: time.Second, Max: time.Minute, Tries: 3, MaxRetryAfter: time.Minute},
	}
	// harvestRetries is for a list, which may have hours of work behind it.
	harvestRetries = retryPolicy{
		failed: backoff.Policy{First: firstPause, Max: time.Minute, Tries: 5},
		busy:   backoff.Policy{First: time.Second, Max: time.Minute, Tries: 10, MaxRetryAfter: 15 * time.Minute},
	}
)

const (
	firstPause = 250 * time.Millisecond
	// toldWait is the shortest wait that is worth a warning besides the progress line.
	toldWait = 5 * time.Second
)

// document is a reply that has been cleaned but not parsed.
type document struct {
	source  string
	repairs xmlscan.Repairs
	// wasRepeated is set if an earlier try may have reached the provider.
	wasRepeated bool
}

// ask fetches and parses a reply, and gives its errors as an error unless their code is among the harmless.
func (p *Provider) ask(ctx context.Context, asked request, harmless ...string) (*reply, error) {
	got, err := p.fetchParsed(ctx, asked, interactiveRetries)
	if err != nil {
		return nil, err
	}
	if len(got.refusals) > 0 && !got.saysOnly(harmless...) {
		return nil, p.refused(asked, got)
	}
	p.warnOf(got.warnings)
	return got, nil
}

func (p *Provider) warnOf(warnings []string) {
	for _, warning := range warnings {
		p.warn(warning)
	}
}

func (p *Provider) fetchParsed(ctx context.Context, asked request, policy retryPolicy) (*reply, error) {
	fetched, err := p.fetch(ctx, asked, policy)
	if err != nil {
		return nil, err
	}
	return p.parse(asked, fetched)
}

// fetch waits for a provider that is busy, and tries again after a failure that may pass.
func (p *Provider) fetch(ctx context.Context, asked request, policy retryPolicy) (document, error) {
	for failures, refusals := 0, 0; ; {
		fetched, err := p.fetchOnce(ctx, asked)
		pause, again, why := time.Duration(0), false, "failed"
		switch status := statusOf(err); {
		case err == nil:
			fetched.wasRepeated = failures > 0
			return fetched, nil
		case status == http.StatusServiceUnavailable, status == http.StatusTooManyRequests:
			refusals++
			why = "is busy"
			retryAfter := retryAfterOf(err)
			pause, again = policy.busy.Next(ctx, refusals, retryAfter)
			// Providers pace a harvest with Retry-After, so a short one is taken at its word.
			pause = cmp.Or(retryAfter, pause)
		case status == http.StatusInternalServerError, errors.Is(err, xmlscan.ErrCutOff), transport.MayPass(err),
			errors.Is(err, client.ErrUnreachable) && (status >= http.StatusBadGateway || asked.Token != ""):
			failures++
			pause, again = policy.failed.Next(ctx, failures, 0)
		}
		if !again {
			return fetched, err
		}
		if err := p.wait(ctx, pause, why); err != nil {
			return fetched, err
		}
	}
}

func retryAfterOf(err error) time.Duration {
	if busy, isBusy := errors.AsType[*client.BusyError](err); isBusy {
		return busy.Wait
	}
	return 0
}

func (p *Provider) wait(ctx context.Context, pause time.Duration, why string) error {
	if pause >= toldWait {
		p.warn(fmt.Sprintf("%s %s; waiting %s", p.connection.Host(), why, pause.Round(time.Second)))
	}
	for ; pause > 0; pause -= firstPause {
		client.Report(ctx, client.Progress{Doing: fmt.Sprintf("The provider %s; trying again in %s", why, (pause + time.Second - 1).Truncate(time.Second))})
		if err := p.sleep(ctx, min(pause, firstPause)); err != nil {
			return err
		}
	}
	return nil
}

// fetchOnce also tries the address with a last slash, which a profile does not keep and some providers need.
func (p *Provider) fetchOnce(ctx context.Context, asked request) (document, error) {
	if known := p.address.Load(); known != nil {
		return p.fetchAt(ctx, *known, asked)
	}
	address := p.connection.URL()
	fetched, err := p.fetchAt(ctx, address, asked)
	if statusOf(err) == http.StatusNotFound {
		address += "/"
		fetched, err = p.fetchAt(ctx, address, asked)
	}
	if err == nil {
		p.address.Store(&address)
	}
	return fetched, err
}

var buffers = sync.Pool{New: func() any { return new(bytes.Buffer) }}

func (p *Provider) fetchAt(ctx context.Context, address string, asked request) (document, error) {
	// Harmless leaves the retries to fetch, which shows them.
	answer, stream, err := p.connection.Stream(ctx, transport.Request{URL: address, Query: p.query(asked), Effect: transport.Harmless, Limit: MaxReplyBytes})
	if err != nil {
		return document{}, err
	}
	body := string(answer.Body)
	if stream != nil {
		defer stream.Close()
		buffer := buffers.Get().(*bytes.Buffer)
		defer buffers.Put(buffer)
		buffer.Reset()
		if _, err := buffer.ReadFrom(stream); err != nil {
			return document{}, err
		}
		body = buffer.String()
	}
	source, repairs, err := xmlscan.Clean(body, "OAI-PMH")
	fetched := document{source: source, repairs: repairs}
	switch {
	case err == nil && (answer.OK() || isVerdict(answer.Status, fetched)):
		return fetched, nil
	case answer.OK() && (errors.Is(err, xmlscan.ErrCutOff) || len(body) == 0):
		return document{}, client.Errorf(xmlscan.ErrCutOff, "the reply from %s broke off before its end; try again, and tell the provider's administrator if it persists", p.connection.Host())
	}
	answer.Body = []byte(body)
	return document{}, &foreignError{p.connection.Unexpected(answer, ""), answer}
}

// isVerdict reports whether a reply with a status of failure holds the protocol's own error.
func isVerdict(status int, fetched document) bool {
	if status == http.StatusServiceUnavailable || status == http.StatusTooManyRequests {
		return false
	}
	got, _ := parse(request{}, fetched) // a reply that cannot be read has no verdict
	return got != nil && len(got.refusals) > 0
}

// errMalformed is a reply that may be whole the next time.
var errMalformed = errors.New("malformed")

func (p *Provider) parse(asked request, fetched document) (*reply, error) {
	got, err := parse(asked, fetched)
	if problem, is := errors.AsType[*xmlscan.Error](err); is && problem.IsLimit {
		return nil, fmt.Errorf("the reply from %s is past a limit, with %w; try another format, or tell the provider's administrator", p.connection.Host(), err)
	} else if err != nil {
		return nil, client.Errorf(errMalformed, "the reply from %s cannot be read, as it has %w; try again, and tell the provider's administrator if it persists", p.connection.Host(), err)
	}
	return got, nil
}
