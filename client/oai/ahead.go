package oai

import "context"

// lookahead fetches the next page while the caller stores the one in hand.
//
// It goes no further, and asks only once that page has been parsed: many providers keep no token good
// but the last that they were sent, and that must be the one which a later run resumes with.
type lookahead struct {
	provider *Provider
	// next is nil unless a page has been asked for.
	next *pending
}

// pending is a page on its way.
type pending struct {
	asked  request
	cancel context.CancelFunc
	done   chan struct{}
	reply  *reply
	err    error
}

func (a *lookahead) start(ctx context.Context, asked request) {
	ctx, cancel := context.WithCancel(ctx)
	page := &pending{asked: asked, cancel: cancel, done: make(chan struct{})}
	a.next = page
	go func() {
		defer close(page.done)
		page.reply, page.err = a.provider.fetchParsed(ctx, asked, harvestRetries)
	}()
}

// fetch answers from what has been fetched ahead, if that is the page.
func (a *lookahead) fetch(ctx context.Context, asked request) (*reply, error) {
	defer a.stop()
	if page := a.next; page != nil && page.asked == asked {
		<-page.done
		return page.reply, page.err
	}
	a.stop()
	return a.provider.fetchParsed(ctx, asked, harvestRetries)
}

// stop returns when no request is under way.
func (a *lookahead) stop() {
	if a.next != nil {
		a.next.cancel()
		<-a.next.done
		a.next = nil
	}
}
