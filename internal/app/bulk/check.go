package bulk

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/app/match"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/save"
	"kartotek/internal/record"
	"kartotek/schema"
)

// FindingKind is what sort of thing a check has found.
type FindingKind string

// The kinds. Scripts read them.
const (
	Invalid    FindingKind = "invalid"
	BrokenLink FindingKind = "link"
	Duplicate  FindingKind = "duplicate"
	Unreadable FindingKind = "unreadable"
)

// Finding is one thing to look into.
type Finding struct {
	ID, Type, Title string
	Kind            FindingKind
	Path            record.Path
	Message         string
	// Other is the record that a Duplicate is like.
	Other string
	// Likeness is how sure a Duplicate is, and why.
	Likeness match.Likeness
}

// Checked is what a check has gone through.
type Checked struct {
	Records int
	// Compared says in words where their duplicates were looked for.
	Compared string
}

// AmongChecked is what was Compared where the records outside a selection were not.
const AmongChecked = "the checked records only"

type audit struct {
	findings []Finding
	card     match.Card
}

// Check audits a selection. Duplicates and cycles come last, since they take all the records to find.
func (e *Engine) Check(ctx context.Context, selection Selection, take func(Finding) error) (checked Checked, err error) {
	var cards []match.Card
	cycles := e.newCycleFinder()
	mayHaveFiles, err := e.mayHaveFiles(ctx, selection)
	if err != nil {
		return checked, err
	}
	err = Each(ctx, e, selection, "Checking", func(ctx context.Context, r Selected) (audit, error) {
		a, err := cycles.audit(ctx, r)
		if err != nil || r.Err != nil {
			return a, err
		}
		if mayHaveFiles(r.ID) {
			var damaged []Finding
			damaged, err = e.damagedFiles(ctx, Finding{ID: strings.Clone(r.ID), Type: r.Type.Name})
			a.findings = append(damaged, a.findings...)
		}
		a.addTitle(r)
		return a, err
	}, func(a audit) error {
		checked.Records++
		if !a.card.IsZero() {
			cards = append(cards, a.card)
		}
		for _, finding := range a.findings {
			if err := take(finding); err != nil {
				return err
			}
		}
		return nil
	})
	if err == nil {
		checked.Compared, err = e.reportDuplicates(ctx, selection, cards, take)
	}
	if err == nil {
		err = cycles.report(ctx, take)
	}
	return checked, err
}

// addTitle comes last, since a title takes time to find and most records have no finding.
func (a audit) addTitle(r Selected) {
	if len(a.findings) == 0 {
		return
	}
	title := strings.Clone(r.Type.Title(r.Content))
	for at := range a.findings {
		a.findings[at].Title = title
	}
}

func (e *Engine) audit(ctx context.Context, r Selected) (a audit, err error) {
	about := Finding{ID: strings.Clone(r.ID), Type: r.Type.Name}
	if r.Err != nil {
		about.Kind, about.Message = Unreadable, e.Saver.Wording.Error(r.Err)
		return audit{findings: []Finding{about}}, nil
	}
	broken, err := e.brokenLinks(ctx, r.Type.Links(r.Content))
	add := func(kind FindingKind, problems []schema.Problem) {
		for _, problem := range problems {
			if finding := about; problem.Severity != schema.Warning {
				finding.Kind, finding.Path, finding.Message = kind, problem.Path, problem.String()
				a.findings = append(a.findings, finding)
			}
		}
	}
	add(Invalid, r.Type.Check(r.Content))
	add(BrokenLink, broken)
	a.card = ops.CardOf(e.Types, r.Record, e.titles(ctx))
	return a, err
}

func (e *Engine) reportDuplicates(ctx context.Context, selection Selection, cards []match.Card, take func(Finding) error) (compared string, err error) {
	distinct, err := ops.KnownDistinct(ctx, e.session)
	if err != nil {
		return "", err
	}
	others, compared, err := e.cardsOutside(ctx, selection, cards)
	if err != nil {
		return "", err
	}
	pairs, err := match.Among(ctx, others, cards, distinct)
	cardAt := func(at int) match.Card {
		if at < len(others) {
			return others[at]
		}
		return cards[at-len(others)]
	}
	for i := 0; i < len(pairs) && err == nil; i++ {
		card, twin, likeness := cardAt(pairs[i].Card), cardAt(pairs[i].Twin), pairs[i].Likeness
		err = take(Finding{
			ID: card.ID, Type: card.Type, Title: card.Title, Kind: Duplicate, Other: twin.ID, Likeness: likeness,
			Message: fmt.Sprintf("It looks like a duplicate of %s (%s)", twin.ID, likeness),
		})
	}
	return compared, err
}

// cardsOutside are those of other records that a few selected ones may be duplicates of.
func (e *Engine) cardsOutside(ctx context.Context, selection Selection, cards []match.Card) (others []match.Card, compared string, err error) {
	if selection.hasAllFamiliesOf(cards) {
		return nil, ops.Compared(ctx, e.session, false, "the server's records"), nil
	} else if len(cards) == 0 || len(cards) > fewCards {
		return nil, AmongChecked, nil
	}
	others, compared, err = e.storedCards(ctx, cards, e.titles(ctx))
	if save.StopsAll(err) {
		return nil, "", err
	} else if err != nil {
		e.Warn("duplicates were looked for only among the checked records: " + e.Saver.Wording.Error(err))
		return nil, AmongChecked, nil
	}
	return slices.DeleteFunc(others, func(other match.Card) bool {
		return slices.Contains(selection.Except, other.ID) || slices.ContainsFunc(cards, func(card match.Card) bool { return card.ID == other.ID })
	}), compared, nil
}

func (s Selection) hasAllFamiliesOf(cards []match.Card) bool {
	q := s.Query
	if s.IDs != nil || q.Text != "" || q.NeedsServer() || q.Slice != (client.Slice{}) || len(q.Filters)+len(q.Where)+len(q.Without) > 0 {
		return false
	}
	return len(q.Types) == 0 || !slices.ContainsFunc(cards, func(card match.Card) bool { return !slices.Contains(q.Types, card.Family) })
}
