package oai

import (
	"context"
	"runtime"
	"strings"

	"golang.org/x/sync/semaphore"

	"kartotek/client/oai/internal/xmlscan"
)

// Bounds on the pages that have been parsed and are not done with. A larger page is parsed alone.
const (
	maxBytesAhead = 2 << 20
	maxPagesAhead = 8
)

// guessToken finds the token at the end of a page without parsing the page. It may be wrong.
func guessToken(source string) string {
	const tail, name = 16 << 10, "resumptionToken"
	source = source[max(len(source)-tail, 0):]
	end := strings.LastIndex(source, name+">")
	if end < 0 {
		return ""
	}
	source = source[:max(strings.LastIndexByte(source[:end], '<'), 0)]
	start := strings.LastIndexByte(source, '<')
	tag, token, _ := strings.Cut(source[start+1:], ">")
	if !strings.Contains(tag, name) {
		return ""
	}
	return strings.Clone(strings.TrimSpace(xmlscan.Unescape(token)))
}

// pending is a page on its way through the parser.
type pending struct {
	asked  request
	weight int64
	parsed chan struct{}
	reply  *reply
	err    error
}

// lookahead fetches the pages that will probably be wanted, one request at a time, and parses them side by side.
type lookahead struct {
	provider *Provider
	pages    chan *pending
	room     *semaphore.Weighted
	// held is the weight of the page that the caller is at.
	held   int64
	cancel context.CancelFunc
}

// fetch answers from what has been fetched ahead, or else sets out anew from the request.
func (a *lookahead) fetch(ctx context.Context, asked request) (*reply, error) {
	var page *pending
	if a.pages != nil {
		a.room.Release(a.held)
		page = <-a.pages
	}
	if page == nil || page.asked != asked {
		a.stop()
		a.start(ctx, asked)
		page = <-a.pages
		if page == nil {
			return nil, ctx.Err()
		}
	}
	<-page.parsed
	a.held = page.weight
	return page.reply, page.err
}

func (a *lookahead) start(ctx context.Context, asked request) {
	ctx, a.cancel = context.WithCancel(ctx)
	a.held = 0
	a.pages, a.room = make(chan *pending, min(runtime.GOMAXPROCS(0)+1, maxPagesAhead)), semaphore.NewWeighted(maxBytesAhead)
	go a.run(ctx, asked)
}

func (a *lookahead) run(ctx context.Context, asked request) {
	defer close(a.pages)
	for {
		fetched, err := a.provider.fetch(ctx, asked, harvestRetries)
		page := &pending{asked: asked, weight: min(int64(len(fetched.source)), maxBytesAhead), parsed: make(chan struct{}), err: err}
		if a.room.Acquire(ctx, page.weight) != nil {
			return
		}
		go func() {
			defer close(page.parsed)
			if page.err == nil {
				page.reply, page.err = a.provider.parse(page.asked, fetched)
			}
		}()
		a.pages <- page
		asked.Token = guessToken(fetched.source)
		if asked.Token == "" {
			return
		}
	}
}

// stop returns when no request is under way.
func (a *lookahead) stop() {
	if a.pages == nil {
		return
	}
	a.cancel()
	for page := range a.pages {
		<-page.parsed
	}
}
