package tui

import (
	"context"
	"strings"
	"time"

	"kartotek/client"
	"kartotek/forms"
	"kartotek/internal/text"
	"kartotek/schema"
)

// linkCandidates is how many records a link picker offers; typing more narrows them.
const linkCandidates = 20

// linkSearch answers a form's link picker.
type linkSearch struct {
	task  task
	asked forms.LinkSearch
}

// follow starts the search that the form wants now, if it is another than before.
func (s *linkSearch) follow(a *app, form *forms.Form) {
	wanted := form.LinkSearch()
	if wanted == s.asked {
		return
	}
	if s.asked = wanted; wanted.Rule == nil {
		s.task.stop()
		return
	}
	var delay time.Duration
	if wanted.Text != "" {
		delay = typingPause
	}
	query := client.Query{Text: wanted.Text, Search: wanted.Rule.Search, Types: wanted.Rule.Types, Excluded: wanted.Rule.Excluded, Limit: linkCandidates}
	repository := a.session.Repository
	perform(a, &s.task, "Searching", func(ctx context.Context) (client.Page, error) {
		if err := pause(ctx, delay); err != nil {
			return client.Page{}, err
		}
		return repository.Search(ctx, query)
	}, func(page client.Page, err error) {
		ifNone := "Nothing matches"
		if err != nil {
			ifNone = sentence(err)
		}
		// What was typed for the next fields must not end up in this search.
		if len(page.Hits) == 0 {
			a.typedAhead = nil
		}
		form.Offer(wanted, a.candidates(page.Hits), ifNone)
	})
}

func (a *app) candidates(records []client.Record) []forms.Item[string] {
	items := make([]forms.Item[string], len(records))
	for i, r := range records {
		h := a.newHit(r)
		var details []string
		for _, slot := range h.previews {
			if slot.Target() == "" && slot.Field.Kind != schema.List {
				details = append(details, text.Shorten(slot.Display(nil), 24))
			}
		}
		items[i] = forms.Item[string]{Label: h.title, Detail: strings.Join(append(details, r.ID), " · "), Value: r.ID}
	}
	return items
}
