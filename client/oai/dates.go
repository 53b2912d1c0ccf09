package oai

import (
	"strings"
	"time"

	"kartotek/client"
	"kartotek/internal/text"
)

const (
	days    = time.DateOnly
	seconds = "2006-01-02T15:04:05Z"
	day     = 24 * time.Hour
)

var (
	anyDate = text.Pattern(`\d{4}-\d\d-\d\d`)
	// Each of these also takes a fraction after the seconds.
	lenientLayouts = []string{time.RFC3339, "2006-01-02T15:04:05", "2006-01-02T15:04:05Z0700", "2006-01-02T15:04:05Z07", "2006-01-02T15:04Z07:00", "2006-01-02T15:04", days, days + "Z07:00"}
)

// parseTime reads a provider's date. Without a zone it is in UTC. Of several that run together, as Alvin's do, the last counts.
func parseTime(sent string) (time.Time, bool) {
	if len(sent) == len(days) {
		at, err := time.Parse(days, sent)
		return at, err == nil
	}
	if at, err := time.Parse(time.RFC3339, sent); err == nil {
		return at.UTC(), true
	}
	const longest = 64
	sent = sent[max(len(sent)-longest, 0):]
	if dates := anyDate().FindAllStringIndex(sent, -1); dates != nil {
		sent = strings.Replace(strings.ToUpper(sent[dates[len(dates)-1][0]:]), " ", "T", 1)
	}
	for _, layout := range lenientLayouts {
		if at, err := time.Parse(layout, sent); err == nil {
			return at.UTC(), true
		}
	}
	return time.Time{}, false
}

// bound is one end of a span of time. The zero value is an open end.
type bound struct {
	at             time.Time
	isSet, hasTime bool
}

const dateForms = "a day such as 2026-01-31, or a time in UTC such as 2026-01-31T12:00:00Z"

// parseBound reads a user's date. A day runs on by extent.
func parseBound(name, typed string, extent time.Duration) (bound, error) {
	typed = strings.TrimSpace(typed)
	if typed == "" {
		return bound{}, nil
	}
	if at, err := time.Parse(days, typed); err == nil {
		return bound{at: at.Add(extent), isSet: true}, nil
	}
	if at, err := time.Parse(time.RFC3339, typed); err == nil {
		return bound{at: at.UTC(), isSet: true, hasTime: true}, nil
	}
	return bound{}, client.Errorf(client.ErrQuery, "%s must be %s, not %q", name, dateForms, typed)
}

func (b bound) in(layout string) string {
	if !b.isSet {
		return ""
	}
	return b.at.Format(layout)
}

// span is the datestamps that a list is narrowed to.
type span struct{ from, until bound }

func parseSpan(slice client.Slice) (s span, err error) {
	if s.from, err = parseBound("from", slice.From, 0); err != nil {
		return s, err
	}
	if s.until, err = parseBound("until", slice.Until, day-time.Second); err == nil && s.isEmpty() {
		err = client.Errorf(client.ErrQuery, "from (%s) is later than until (%s); swap them", slice.From, slice.Until)
	}
	return s, err
}

func (s span) hasTime() bool { return s.from.hasTime || s.until.hasTime }

func (s span) isEmpty() bool { return s.from.isSet && s.until.isSet && s.from.at.After(s.until.at) }

// narrowing gives the request with both ends in one layout, as the protocol demands.
func (s span) narrowing(asked request, layout string) request {
	if !s.hasTime() {
		layout = days
	}
	asked.From, asked.Until = s.from.in(layout), s.until.in(layout)
	return asked
}
