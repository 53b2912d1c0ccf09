package oai

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/hint"
	"kartotek/internal/text"
)

// Limits on one list.
const (
	maxRestarts = 3
	// maxBarrenPages is how many pages in a row may bring nothing new.
	maxBarrenPages = 1000
	// maxRereads is how often a page that is not well-formed is fetched again.
	maxRereads = 2
	// maxWarnings is how many repairs are told one by one.
	maxWarnings = 20
)

// list follows the tokens of one list to its end, whatever the provider does on the way.
type list struct {
	position
	provider *Provider
	fetch    func(context.Context, request) (*reply, error)
	seen     memory
	// isResumed is set until a token from an earlier run has proved good.
	isResumed bool
	// hasFreshTokens is set once one token has led to another. Before that a token may be
	// a handle on a place that the provider keeps, and that moves on with every request.
	hasFreshTokens   bool
	hasHandle        bool
	restarts, barren int
	isDone           bool

	warnings []string
	repairs  int
}

func (p *Provider) newList(at position) *list {
	hasToken := at.Request.Token != ""
	return &list{position: at, provider: p, isResumed: hasToken, hasFreshTokens: hasToken, fetch: func(ctx context.Context, asked request) (*reply, error) {
		return p.fetchParsed(ctx, asked, interactiveRetries)
	}}
}

func (l *list) warn(message string) { l.warnings = append(l.warnings, message) }

func (l *list) takeWarnings() (warnings []string) {
	warnings, l.warnings = l.warnings, nil
	return warnings
}

// resume is where a later run can safely go on.
func (l *list) resume() string {
	if l.isDone {
		return ""
	}
	at := l.position
	if !l.hasFreshTokens || l.hasHandle {
		at.Request.Token, at.Count = "", 0
	}
	return encode(at)
}

// total is the provider's guess at the list's length, or -1.
func (l *list) total() int {
	if l.isDone {
		return l.Count
	} else if l.Size < l.Count || l.Size == 0 {
		return -1
	}
	return l.Size
}

// next gives what is new on the next page, which may be nothing.
func (l *list) next(ctx context.Context) ([]entry, error) {
	if l.isDone {
		return nil, nil
	}
	got, err := l.page(ctx)
	if err != nil {
		return nil, l.incomplete(ctx, err)
	}
	if at, known := parseTime(got.responseDate); known && l.Mark == "" && l.Request.Token == "" {
		l.Mark = at.Format(seconds)
	}
	l.noteRepairs(got)
	entries, news := l.seen.sift(got.entries)
	l.Count, l.barren = l.Count+news, l.barren+1
	if news > 0 {
		l.barren = 0
	}
	if got.size >= 0 {
		l.Size = got.size
	}
	switch isOldToken := l.seen.noteToken(l.Request.Token); {
	case got.token == "":
		if err := l.checkSet(ctx, got); err != nil {
			return nil, err
		}
		l.end(got)
	case isOldToken && news == 0:
		return nil, l.incomplete(ctx, errors.New("the provider sends the same token and the same page again and again; tell its administrator"))
	case l.barren >= maxBarrenPages:
		return nil, l.incomplete(ctx, fmt.Errorf("the provider sent %d pages in a row with nothing new; tell its administrator", l.barren))
	case l.Request.Token != "":
		l.hasFreshTokens, l.hasHandle = true, l.hasHandle || got.token == l.Request.Token
	}
	l.Request.Token = got.token
	return entries, nil
}

func (l *list) incomplete(ctx context.Context, cause error) error {
	if ctx.Err() != nil || l.Request.Token == "" && l.restarts == 0 {
		return cause
	}
	return client.Errorf(client.ErrIncomplete, "the list is incomplete after %s: %w", text.Count(l.Count, l.noun()), cause)
}

func (l *list) noun() string {
	if l.Request.Verb == listSets {
		return "set"
	}
	return "record"
}

// page fetches until it has a page of the list, or an error that only means that there is no more.
func (l *list) page(ctx context.Context) (*reply, error) {
	for rereads := 0; ; {
		got, err := l.fetch(ctx, l.Request)
		if errors.Is(err, errMalformed) && rereads < maxRereads {
			rereads++
			if l.provider.wait(ctx, firstPause, "failed") == nil {
				continue
			}
		}
		if err == nil && len(got.refusals) > 0 && !l.endsWith(got) {
			err = l.provider.refused(l.Request, got)
		}
		isCrash := statusOf(err) == http.StatusInternalServerError
		switch isBadArgument := got != nil && got.says(badArgument); {
		case l.Request.Token == "" && (isBadArgument || isCrash) && l.loosen(isBadArgument):
		case l.Request.Token != "" && l.hasLostPlace(got, err, rereads > 0):
			if l.restarts == maxRestarts {
				return nil, fmt.Errorf("it was started again %d times, and %w", maxRestarts, cmp.Or(err, errors.New("the provider lost its place each time; try again later")))
			}
			l.restart()
		default:
			l.isResumed = false
			return got, err
		}
	}
}

// endsWith reports whether a reply's errors only say that there is nothing, or nothing more.
// That is not believed of a token from an earlier run, which may have expired.
func (l *list) endsWith(got *reply) bool {
	return !l.isResumed && (got.saysOnly(noRecordsMatch) || l.Request.Token == "" && got.saysOnly(noRecordsMatch, noSetHierarchy))
}

// hasLostPlace reports whether the answer to a token leaves no way on but from the start.
func (l *list) hasLostPlace(got *reply, err error, wasReread bool) bool {
	switch {
	case got == nil:
		return l.isResumed && isAbsent(err)
	case err != nil:
		return l.isResumed || got.says(badResumptionToken)
	}
	// A handle has moved on past the page whose reply was lost.
	mayBeHandle := l.hasHandle || got.token == l.Request.Token || got.token == "" && !l.hasFreshTokens
	return mayBeHandle && (got.wasRepeated || wasReread)
}

// restart keeps the mark, since what was harvested before may have changed meanwhile.
func (l *list) restart() {
	l.warn(fmt.Sprintf("the provider lost its place after %s, so the list starts again", text.Count(l.Count, l.noun())))
	l.restarts++
	l.Request.Token, l.Count, l.barren, l.isResumed = "", 0, 0, false
	l.seen.startAgain()
}

func (l *list) noteRepairs(got *reply) {
	where := ""
	if len(got.warnings) > 0 && len(got.entries) > 0 {
		where = ", on the page that starts with " + transport.Quote(got.entries[0].ID)
	}
	for _, repair := range got.warnings {
		l.repairs++
		if l.repairs <= maxWarnings {
			l.warn(repair + where)
		}
	}
}

// checkSet tells a set that the provider lacks from an empty one, since it answers both alike.
func (l *list) checkSet(ctx context.Context, last *reply) error {
	wanted := l.Request.Set
	if wanted == "" || l.Count > 0 || l.IsChanges || last.says(noSetHierarchy) {
		return nil
	}
	sets, err := l.provider.Sets(ctx)
	if err != nil || len(sets) == 0 {
		return ctx.Err() // without the list of sets there is no telling
	}
	specs := make([]string, len(sets))
	for i, set := range sets {
		specs[i] = set.Spec
		if strings.HasPrefix(set.Spec+":", wanted+":") {
			return nil
		}
	}
	return hint.With(client.Errorf(client.ErrQuery, "the provider has no set %s", text.Visible(wanted)),
		"the nearest is %s, and %s lists them all", text.Visible(text.Nearest(wanted, specs)), hint.Command("oai sets"))
}

func (l *list) end(last *reply) {
	l.isDone = true
	if l.repairs > maxWarnings {
		l.warn("left out " + text.Count(l.repairs-maxWarnings, "more warning") + " about repairs")
	}
	if l.Count < l.Size {
		l.warn(fmt.Sprintf("the provider announced %s, but its list ended after %d", text.Count(l.Size, l.noun()), l.Count))
	}
	if last.says(noSetHierarchy) && l.Request.Set != "" {
		l.warn("the provider has no sets, so nothing is in the set " + l.Request.Set)
	}
}
