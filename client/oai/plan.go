package oai

import (
	"cmp"
	"context"
	"encoding/json"
	"strings"
	"time"

	"kartotek/client"
	"kartotek/internal/hint"
)

// positionFormat is the version of a position as Batch.Resume holds it.
const positionFormat = 1

// position is a place in a list, with all that is needed to go on from it or to start again.
type position struct {
	Format int `json:"format"`
	// Wanted is what the user asked for, and Request how the next page of that is fetched.
	Wanted  request `json:"wanted"`
	Request request `json:"request"`
	// IsChanges is set when Request has been narrowed to what has changed.
	IsChanges bool `json:"changes,omitempty"`
	// IsNarrowed is set when Request has been narrowed to the dates of conditions.
	IsNarrowed bool   `json:"narrowed,omitempty"`
	Mark       string `json:"mark,omitempty"`
	// Count is the entries so far, and Size the provider's last guess at them all.
	Count int `json:"count,omitempty"`
	Size  int `json:"size,omitempty"`
}

func encode[T position | cursor](place T) string {
	encoded, _ := json.Marshal(place) // it has only texts and numbers
	return string(encoded)
}

// wanted checks a query, and gives it as a request whose dates are still as they were typed.
func (p *Provider) wanted(asked verb, query client.Query) (request, span, error) {
	slice, prefix := query.Slice, ""
	if len(query.Types) > 0 {
		prefix = query.Types[0]
	}
	if query.Form != nil {
		slice, prefix = readForm(query.Form)
	}
	switch {
	case strings.TrimSpace(query.Text) != "" || len(query.Filters) > 0:
		return request{}, span{}, hint.With(client.Errorf(client.ErrQuery, "OAI-PMH cannot search, only list by set and date"),
			"after %s, or Pull among the workbench's commands, the copy is searched", hint.Command("pull"))
	case len(query.Types) > 1:
		return request{}, span{}, client.Errorf(client.ErrQuery, "OAI-PMH lists records in one format at a time; choose one of %s", strings.Join(query.Types, ", "))
	}
	dates, err := parseSpan(slice)
	return request{Verb: asked, Prefix: cmp.Or(prefix, p.prefix), Set: slice.Set, From: slice.From, Until: slice.Until}, dates, err
}

// open starts a list, or takes one up where it was left.
func (p *Provider) open(ctx context.Context, asked verb, harvest client.Harvest) (*list, error) {
	wanted, dates, err := p.wanted(asked, harvest.Query)
	if err != nil {
		return nil, err
	}
	var left position
	if json.Unmarshal([]byte(harvest.Resume), &left) == nil && left.Format == positionFormat && left.Wanted == wanted {
		return p.newList(left), nil
	}
	l := p.newList(position{Format: positionFormat, Wanted: wanted})
	if harvest.Resume != "" {
		l.warn("the place where the last harvest stopped is not one in this list, so it starts again")
	}
	since, err := time.Parse(seconds, harvest.Since)
	hasSince := err == nil
	var identity Identity
	if hasSince || dates.hasTime() {
		// Without an identity, days are used, which always work.
		if identity, err = p.Identify(ctx); stopsAll(ctx, err) {
			return nil, err
		}
	}
	layout, unit := seconds, time.Second
	if !identity.takesSeconds() {
		layout, unit = days, day
		if dates.hasTime() {
			l.warn(wholeDays)
		}
	}
	since = since.Add(-unit).Truncate(unit)
	if hasSince && (!dates.from.isSet || since.After(dates.from.at)) {
		dates.from, l.IsChanges = bound{at: since, isSet: true, hasTime: true}, true
		if identity.DeletedRecord != "persistent" {
			l.warn("the provider does not keep track of deletions, so only a full harvest (a pull with --full) is sure to show what has gone")
		}
	}
	if narrowed := dates.within(harvest.Query.Where); narrowed != dates {
		dates, l.IsNarrowed = narrowed, true
	}
	l.Request = dates.narrowing(wanted, layout)
	if dates.isEmpty() {
		l.Mark, l.isDone = harvest.Since, true
	}
	return l, nil
}

const wholeDays = "the provider takes no time of day, so whole days are listed"

// loosen asks for less of a provider that has turned the start of a list down. It reports whether there is less to ask.
func (l *list) loosen(isBadArgument bool) bool {
	dates, _ := parseSpan(client.Slice{From: l.Wanted.From, Until: l.Wanted.Until}) // open has checked them
	switch from, until := l.Request.From, l.Request.Until; {
	case isBadArgument && max(len(from), len(until)) > len(days):
		l.Request.From, l.Request.Until = from[:min(len(from), len(days))], until[:min(len(until), len(days))]
		if dates.hasTime() {
			l.warn(wholeDays)
		}
	case l.IsChanges:
		l.Request, l.IsChanges, l.Mark = dates.narrowing(l.Wanted, seconds), false, ""
		l.warnings = nil // they were about the list of changes
		l.warn("the provider cannot list only what has changed, so everything is harvested")
	case l.IsNarrowed:
		l.Request, l.IsNarrowed = dates.narrowing(l.Wanted, seconds), false
	default:
		return false
	}
	return true
}
