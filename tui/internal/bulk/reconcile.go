package bulk

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"kartotek/internal/app/authority"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/reconcile"
	"kartotek/internal/app/service"
	"kartotek/internal/app/store"
	"kartotek/internal/record"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/formview"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
	"kartotek/tui/internal/widget"
)

// CandidatesScreen has each name with its candidates below it. None is accepted to begin with.
type CandidatesScreen struct {
	shell.RowCursor
	service  string
	tally    reconcile.Tally
	cases    []reconcile.Case
	rows     []candidateRow
	accepted map[reconcile.Mention]reconcile.Choice
}

// candidateRow is a name's heading if it has no candidate.
type candidateRow struct {
	of        *reconcile.Case
	candidate *reconcile.Candidate
}

func CandidatesActions() []*shell.Action {
	isEmpty := shell.Ask((*CandidatesScreen).isEmpty)
	return []*shell.Action{
		shell.Do("accept = Accept", "Accept this candidate and go to the next name, or take that back", (*CandidatesScreen).toggle).InFooter("accept").Unless(isEmpty),
		shell.Do("preview = Preview", "Preview the saving of the accepted ones", (*CandidatesScreen).preview).InFooter("preview").
			Unless(shell.Ask(func(s *CandidatesScreen, ui shell.Context) string {
				return text.If(len(s.accepted) == 0, ui.Keyed("Accept a candidate first, with {candidates.accept}"))
			})),
		shell.Do("next = Next name", "Go to the next name", (*CandidatesScreen).nextName).InFooter("next name").Unless(isEmpty),
		shell.Do("view = Look at record", "Look at the record", func(s *CandidatesScreen, ui shell.Context) { ui.Routes().View(ui, s.rows[s.Selected].of.ID) }).
			InFooter("look").Unless(isEmpty),
	}
}

func ChooseNamesToReconcile(b records.List, ui shell.Context) {
	on := b.Scope(ui)
	widget.WithFields(ui, on.Types, func(fields []widget.NamedField) {
		shell.Load(ui, "Listing the names", func(context.Context) ([]widget.NamedField, error) {
			return slices.DeleteFunc(fields, func(f widget.NamedField) bool {
				return !slices.ContainsFunc(on.Types, func(t *schema.Type) bool { return authority.HasNameAt(t, f.EveryRepeat) })
			}), nil
		}, func(names []widget.NamedField) {
			if len(names) == 0 {
				ui.Say("These records have no name with a field for its identifier, such as viaf or sameAs")
				return
			}
			choices := make([]shell.Choice, len(names))
			for at, field := range names {
				choices[at] = shell.Choice{Label: field.Label, Detail: field.Path, Path: field.Path, Value: func() {
					formview.ChooseService(ui, func(chosen service.Service) {
						Reconcile(ui, reconcile.Job{Selection: on.Selection, Service: chosen, Names: record.ParsePath(field.Path)})
					})
				}}
			}
			ui.Push(shell.NewMenu("Find identifiers for", choices))
		})
	})
}

// Reconcile shows the candidates, also those that came before a failure.
func Reconcile(ui shell.Context, job reconcile.Job) {
	s := &CandidatesScreen{service: job.Service.Title, accepted: map[reconcile.Mention]reconcile.Choice{}}
	s.IsCentred = true
	loadMany(ui, "Asking "+job.Service.Title, func(ctx context.Context, e *bulk.Engine) (_ *CandidatesScreen, err error) {
		s.tally, err = job.Find(ctx, e, func(c reconcile.Case) error {
			if len(c.Candidates) > 0 {
				s.cases = append(s.cases, c)
			}
			return nil
		})
		if err != nil && len(s.cases) > 0 {
			if !errors.Is(err, context.Canceled) {
				e.Warn(e.Saver.Wording.Error(err))
			}
			return s, nil
		}
		return s, err
	}, func(s *CandidatesScreen) {
		ui.DropTypedAhead() // nothing is accepted unseen
		s.arrange()
		ui.Push(s)
	})
}

func (s *CandidatesScreen) arrange() {
	s.rows = nil
	for at := range s.cases {
		c := &s.cases[at]
		s.rows = append(s.rows, candidateRow{of: c})
		for i := range c.Candidates {
			s.rows = append(s.rows, candidateRow{c, &c.Candidates[i]})
		}
	}
	s.SetCount(len(s.rows))
	s.Step(nil, 0)
}

// Step passes over the headings.
func (s *CandidatesScreen) Step(ui shell.Context, rows int) {
	s.RowCursor.Step(ui, rows)
	switch {
	case len(s.rows) == 0 || s.rows[s.Selected].candidate != nil:
	case rows < 0 && s.Selected > 0:
		s.Selected--
	default:
		s.Selected++
	}
}

func (s *CandidatesScreen) Leap(ui shell.Context, pages int) { s.Step(ui, pages*max(s.Height-1, 1)) }

func (s *CandidatesScreen) nextName(shell.Context) {
	if ahead := slices.IndexFunc(s.rows[s.Selected+1:], func(row candidateRow) bool { return row.candidate == nil }); ahead >= 0 {
		s.Selected += ahead + 2
	}
}

// inHand allows for a click on a heading.
func (s *CandidatesScreen) inHand() candidateRow {
	s.Step(nil, 0)
	return s.rows[s.Selected]
}

func (s *CandidatesScreen) isAccepted(row candidateRow) bool {
	return row.candidate != nil && s.accepted[row.of.Mention] == row.of.Accept(*row.candidate)
}

func (s *CandidatesScreen) toggle(ui shell.Context) {
	row := s.inHand()
	if s.isAccepted(row) {
		delete(s.accepted, row.of.Mention)
		return
	}
	s.accepted[row.of.Mention] = row.of.Accept(*row.candidate)
	s.nextName(ui)
}

func (s *CandidatesScreen) preview(ui shell.Context) {
	var choices []reconcile.Choice
	for _, c := range s.cases {
		if choice, has := s.accepted[c.Mention]; has {
			choices = append(choices, choice)
		}
	}
	Preview(ui, reconcile.Summary(choices), func(e *bulk.Engine, force bool) bulk.Proposals { return reconcile.Propose(e, choices, force) }, s.forgetSaved)
}

func (s *CandidatesScreen) forgetSaved(items []store.Item) {
	saved := map[string]bool{}
	for _, item := range items {
		saved[item.ID] = item.State == store.Changed
	}
	s.cases = slices.DeleteFunc(s.cases, func(c reconcile.Case) bool {
		if _, isAccepted := s.accepted[c.Mention]; !isAccepted || !saved[c.ID] {
			return false
		}
		delete(s.accepted, c.Mention)
		s.tally.Found, s.tally.Skipped = s.tally.Found-1, s.tally.Skipped+1
		return true
	})
	s.Selected = 0
	s.arrange()
}

func (s *CandidatesScreen) Unsaved() string {
	return text.If(len(s.accepted) > 0, text.Count(len(s.accepted), "accepted candidate"))
}

func (s *CandidatesScreen) Back(ui shell.Context) {
	if len(s.accepted) == 0 {
		ui.Close(s)
		return
	}
	ui.Push(&shell.Question{Heading: "Leave " + s.Unsaved() + " unsaved?", Verb: "leave", Then: func() { ui.Close(s) }})
}

func (s *CandidatesScreen) Title(shell.Context) string { return "Candidates from " + s.service }

func (s *CandidatesScreen) isEmpty(shell.Context) string {
	return text.If(len(s.rows) == 0, "There are no candidates to review")
}

func (s *CandidatesScreen) Status(_ shell.Context, width int) []string {
	var facts string
	if len(s.rows) > 0 && s.rows[s.Selected].candidate != nil {
		facts = s.rows[s.Selected].candidate.Facts()
	}
	return []string{shell.Clipped(facts, width), style.Faint.Render(style.Cut(fmt.Sprintf("%d accepted · %s", len(s.accepted), s.tally), width))}
}

func (s *CandidatesScreen) Body(ui shell.Context, width, height int) []string {
	if len(s.rows) == 0 {
		return style.Indent(" ", widget.Paragraph(style.Faint, s.isEmpty(ui)+".", width-2))
	}
	return s.Lines(width, height, len(s.rows), func(at int) shell.Row {
		row := s.rows[at]
		if row.candidate == nil {
			return shell.Row{Cells: []shell.Cell{{Text: row.of.Name, Style: style.Accent, Gap: 2}, {Text: row.of.Facts, Style: style.Faint}}}
		}
		return shell.Row{IsMarked: s.isAccepted(row), End: shell.Cell{Text: text.Shorten(row.candidate.Identifier.Value, width/4), Style: style.Faint}, Cells: []shell.Cell{
			{Text: "  " + row.candidate.Name, Gap: 2, ShowsFocus: true}, {Text: row.candidate.Facts(), Style: style.Faint},
		}}
	})
}
