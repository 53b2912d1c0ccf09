package bulk

import (
	"context"
	"slices"

	"kartotek/internal/app/bulk"
	"kartotek/internal/app/store"
	"kartotek/internal/text"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
	"kartotek/tui/internal/widget"
)

// FindingsScreen is a check's work list: open, fix, next.
type FindingsScreen struct {
	widget.Ledger
	on       records.Scope
	findings []bulk.Finding
}

func StartCheck(b records.List, ui shell.Context) {
	s := &FindingsScreen{on: b.Scope(ui)}
	s.check(ui, func() { ui.Push(s) })
}

type checked struct {
	bulk.Checked
	findings []bulk.Finding
}

func findIn(selection bulk.Selection) func(context.Context, *bulk.Engine) (checked, error) {
	return func(ctx context.Context, e *bulk.Engine) (found checked, err error) {
		found.Checked, err = e.Check(ctx, selection, func(finding bulk.Finding) error {
			found.findings = append(found.findings, finding)
			return nil
		})
		return found, err
	}
}

func (s *FindingsScreen) check(ui shell.Context, then func()) {
	loadMany(ui, "Checking", findIn(s.on.Selection), func(found checked) {
		s.IfEmpty = "Nothing is wrong with " + s.on.Words
		s.setFindings(found.findings)
		then()
		if found.Records > 0 && (ui.Session().Copy != nil || found.Compared == bulk.AmongChecked) {
			ui.Confirm("Duplicates were looked for in " + found.Compared)
		}
	})
}

var findingWords = map[bulk.FindingKind]string{
	bulk.Invalid: "invalid", bulk.BrokenLink: "broken link", bulk.Duplicate: "duplicate?", bulk.Unreadable: "unreadable",
	bulk.DamagedFile: "damaged file", bulk.Cycle: "cycle",
}

func (s *FindingsScreen) setFindings(findings []bulk.Finding) {
	rows := make([]widget.LedgerRow, len(findings))
	for i, f := range findings {
		rows[i] = widget.LedgerRow{Edit: store.Edit{Title: f.Title}, Label: f.ID, Facts: findingWords[f.Kind] + text.If(len(f.Path) > 0, " · "+f.Path.String()), Note: f.Message}
	}
	s.findings, s.Heading = findings, "Check of "+s.on.Words+" · "+text.Count(len(findings), "finding")
	s.Show(rows)
}

func (s *FindingsScreen) view(ui shell.Context) {
	finding := s.findings[s.Selected]
	if finding.Other == "" {
		ui.Routes().View(ui, finding.ID)
		return
	}
	openMerge(ui, finding.Other, finding.ID, func() { s.dropPair(finding) })
}

// dropPair takes off the finding about two records that have been dealt with.
func (s *FindingsScreen) dropPair(pair bulk.Finding) {
	s.IfEmpty = "No finding is left"
	s.setFindings(slices.DeleteFunc(s.findings, func(f bulk.Finding) bool { return f.ID == pair.ID && f.Other == pair.Other }))
}

func (s *FindingsScreen) markDistinct(ui shell.Context) {
	finding := s.findings[s.Selected]
	markDistinct(ui, finding.ID, finding.Other, func() { s.dropPair(finding) })
}

func (s *FindingsScreen) isNoDuplicate(ui shell.Context) string {
	if reason := s.IsEmpty(ui); reason != "" {
		return reason
	}
	return text.If(s.findings[s.Selected].Other == "", "This finding is not about a duplicate")
}

func (s *FindingsScreen) dismiss(shell.Context) {
	s.IfEmpty = "No finding is left"
	s.setFindings(slices.Delete(s.findings, s.Selected, s.Selected+1))
}

func (s *FindingsScreen) fix(ui shell.Context) {
	finding := s.findings[s.Selected]
	// No one field is at fault in a damaged file, or in a duplicate.
	if finding.Kind == bulk.DamagedFile || finding.Other != "" {
		s.view(ui)
	} else {
		s.edit(ui, finding)
	}
}

func (s *FindingsScreen) edit(ui shell.Context, finding bulk.Finding) {
	ui.Routes().EditAt(ui, finding.ID, finding.Path, finding.Message, func() { s.checkAgain(ui, finding.ID) })
}

// checkAgain replaces one record's findings, so that the selection comes to stand on what is next.
func (s *FindingsScreen) checkAgain(ui shell.Context, id string) {
	ids := []string{id}
	for _, f := range s.findings {
		if f.ID == id && f.Other != "" {
			ids = append([]string{f.Other}, ids...)
		}
	}
	isOfOthers := func(f bulk.Finding) bool { return f.ID != id }
	loadMany(ui, "Checking", findIn(bulk.Selection{IDs: ids}), func(found checked) {
		left := found.findings
		s.Selected, s.IfEmpty = max(slices.IndexFunc(s.findings, func(f bulk.Finding) bool { return f.ID == id }), 0), "No finding is left"
		others := slices.DeleteFunc(s.findings, func(f bulk.Finding) bool { return !isOfOthers(f) })
		s.setFindings(slices.Insert(others, s.Selected, slices.DeleteFunc(left, isOfOthers)...))
	})
}
