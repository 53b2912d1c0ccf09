package formview

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"kartotek/client"
	"kartotek/forms"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/store"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

// recentChoices is how many of a link picker's records may be earlier choices.
const recentChoices = 5

// linkSearch answers a form's link picker.
type linkSearch struct {
	task    shell.Task
	asked   forms.LinkSearch
	offered []store.Choice
}

type linkAnswer struct {
	hits   []client.Record
	recent []store.Choice
}

// follow starts the search that the form wants now, if it is another than before.
func (s *linkSearch) follow(ui shell.Context, form *forms.Form) {
	wanted := form.LinkSearch()
	if wanted == s.asked {
		return
	}
	s.asked = wanted
	if wanted.Rule == nil {
		s.task.Stop()
		return
	}
	var delay time.Duration
	if wanted.Text != "" {
		delay = shell.TypingPause
	}
	session := ui.Session()
	shell.Perform(ui, &s.task, "Searching", func(ctx context.Context) (linkAnswer, error) {
		if err := shell.Pause(ctx, delay); err != nil {
			return linkAnswer{}, err
		}
		hits, err := ops.LinkCandidates(ctx, session, wanted.Rule, wanted.Text)
		recent, _ := session.Store.Choices(ctx, session.Scope()) // the picker works without them
		return linkAnswer{hits, recent}, err
	}, func(answer linkAnswer, err error) {
		ifNone := "Nothing matches"
		if err != nil {
			ifNone = ui.Sentence(err)
		}
		// What was typed for the next fields must not end up in this search.
		s.offered = linkCandidates(ui, wanted, answer)
		if len(s.offered) == 0 && !shell.IsNextAction(ui, "link.create") {
			ui.DropTypedAhead()
		}
		items := make([]forms.Item[string], len(s.offered))
		for i, candidate := range s.offered {
			items[i] = forms.Item[string]{Label: candidate.Title, Detail: distinctDetail(candidate, s.offered), Value: candidate.ID}
			if slices.Contains(wanted.Rule.OwnUnits, candidate.ID) {
				items[i].Detail = "your unit · " + items[i].Detail
			}
		}
		form.Offer(wanted, items, ifNone)
	})
}

// linkCandidates lists the user's own units, then the recent choices that match, and then the search's other hits.
func linkCandidates(ui shell.Context, wanted forms.LinkSearch, answer linkAnswer) []store.Choice {
	var all []store.Choice
	for _, recent := range answer.recent {
		if len(all) < recentChoices && wanted.Rule.Allows(recent.Type) && !records.IsMissing(ui, recent.ID) && text.StartsWords(recent.Title, wanted.Text) {
			all = append(all, recent)
		}
	}
	for _, r := range answer.hits {
		candidate := DescribeCandidate(ui, r, len(wanted.Rule.Types) != 1)
		if at := slices.IndexFunc(all, func(recent store.Choice) bool { return recent.ID == r.ID }); at >= 0 {
			all[at] = candidate
		} else {
			all = append(all, candidate)
		}
	}
	isOwn := func(c store.Choice) bool { return slices.Contains(wanted.Rule.OwnUnits, c.ID) }
	own := slices.DeleteFunc(slices.Clone(all), func(c store.Choice) bool { return !isOwn(c) })
	return append(own, slices.DeleteFunc(all, isOwn)...)
}

// maxDetail keeps room for the id, which is what surely tells namesakes apart.
const maxDetail = 26

func DescribeCandidate(ui shell.Context, r client.Record, withType bool) store.Choice {
	recordType := r.TypeIn(ui.Types())
	var facts []string
	for _, slot := range recordType.Previews(r.Content) {
		if slot.Target() == "" && slot.Field.Kind != schema.List {
			facts = append(facts, slot.Brief(nil))
		}
	}
	details := []string{text.Shorten(strings.Join(facts, " · "), maxDetail), text.If(withType, recordType.Label), records.StatusNote(recordType.Status(r.Content)), r.ID}
	details = slices.DeleteFunc(details, func(detail string) bool { return detail == "" })
	return store.Choice{ID: r.ID, Type: recordType.LinkName(), Title: records.LearnTitle(ui, r), Detail: strings.Join(details, " · ")}
}

// picked remembers a choice for the next picker.
func (s *linkSearch) picked(ui shell.Context, id string) {
	if at := slices.IndexFunc(s.offered, func(c store.Choice) bool { return c.ID == id }); at >= 0 {
		NoteChoice(ui, s.offered[at])
	}
}

func NoteChoice(ui shell.Context, chosen store.Choice) {
	records.NoteTitle(ui, chosen.ID, cmp.Or(records.KnownTitle(ui, chosen.ID), chosen.Title))
	session := ui.Session()
	shell.InBackground(ui, func(ctx context.Context) error { return session.Store.NoteChoice(ctx, session.Scope(), chosen) })
}
