package tui

import (
	"context"
	"fmt"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/bulk/recipe"
	"kartotek/internal/app/store"
	"kartotek/internal/style"
	"kartotek/internal/text"
)

// findingsScreen is a check's work list: open, fix, next.
type findingsScreen struct {
	ledger
	on       scope
	findings []bulk.Finding
}

func startCheck(b recordList, ui Context) {
	s := &findingsScreen{on: b.scope(ui)}
	s.check(ui, func() { ui.push(s) })
}

func findIn(selection bulk.Selection) func(context.Context, *bulk.Engine) ([]bulk.Finding, error) {
	return func(ctx context.Context, e *bulk.Engine) (findings []bulk.Finding, err error) {
		_, err = e.Check(ctx, selection, func(finding bulk.Finding) error {
			findings = append(findings, finding)
			return nil
		})
		return findings, err
	}
}

func (s *findingsScreen) check(ui Context, then func()) {
	loadMany(ui, "Checking", findIn(s.on.selection), func(findings []bulk.Finding) {
		s.ifEmpty = "Nothing is wrong with " + s.on.words
		s.setFindings(findings)
		then()
	})
}

var findingWords = map[bulk.FindingKind]string{bulk.Invalid: "invalid", bulk.BrokenLink: "broken link", bulk.Duplicate: "duplicate?", bulk.Unreadable: "unreadable"}

func (s *findingsScreen) setFindings(findings []bulk.Finding) {
	rows := make([]ledgerRow, len(findings))
	for i, f := range findings {
		rows[i] = ledgerRow{Edit: store.Edit{Title: f.Title}, name: f.ID, facts: findingWords[f.Kind] + text.If(len(f.Path) > 0, " · "+f.Path.String()), note: f.Message}
	}
	s.findings, s.heading = findings, "Check of "+s.on.words+" · "+text.Count(len(findings), "finding")
	s.show(rows)
}

func (s *findingsScreen) view(ui Context) {
	finding := s.findings[s.selected]
	if finding.Other == "" {
		ui.routes().view(ui, finding.ID)
		return
	}
	readRecord(ui, finding.Other, func(other client.Record) {
		readRecord(ui, finding.ID, func(r client.Record) {
			changes := other.TypeIn(ui.types()).ChangesInto(r.TypeIn(ui.types()), other.Content, r.Content)
			ui.push(&page{heading: r.ID + " against " + other.ID, content: func(width int) []string {
				key := fmt.Sprintf("Lines with - are in %s, and those with + in %s. All else is the same.", other.ID, r.ID)
				return slices.Concat(paragraph(style.Faint, key, width), changeList(changes, linkTitles(ui), width))
			}})
		})
	})
}

func (s *findingsScreen) dismiss(Context) {
	s.ifEmpty = "No finding is left"
	s.setFindings(slices.Delete(s.findings, s.selected, s.selected+1))
}

func (s *findingsScreen) fix(ui Context) {
	finding := s.findings[s.selected]
	if finding.Other == "" {
		s.edit(ui, finding)
		return
	}
	relink := recipe.Recipe{Steps: []recipe.Step{{Do: recipe.Relink, From: finding.ID, To: finding.Other}}}
	ui.push(newMenu(finding.ID+" looks like "+finding.Other, []choice{
		{Label: "Compare the two", Value: func() { s.view(ui) }},
		{Label: "Edit " + finding.ID, Value: func() { s.edit(ui, finding) }},
		{Label: "Open " + finding.ID, Detail: "where it can be deleted", Value: func() { ui.routes().view(ui, finding.ID) }},
		{Label: "Open " + finding.Other, Value: func() { ui.routes().view(ui, finding.Other) }},
		{Label: "Point all links to " + finding.ID + " at " + finding.Other + "…", Value: func() { previewFix(ui, scope{}, relink, nil) }},
	}))
}

func (s *findingsScreen) edit(ui Context, finding bulk.Finding) {
	ui.routes().editAt(ui, finding.ID, finding.Path, finding.Message, func() { s.checkAgain(ui, finding.ID) })
}

// checkAgain replaces one record's findings, so that the selection comes to stand on what is next.
func (s *findingsScreen) checkAgain(ui Context, id string) {
	ids := []string{id}
	for _, f := range s.findings {
		if f.ID == id && f.Other != "" {
			ids = append([]string{f.Other}, ids...)
		}
	}
	isOfOthers := func(f bulk.Finding) bool { return f.ID != id }
	loadMany(ui, "Checking", findIn(bulk.Selection{IDs: ids}), func(left []bulk.Finding) {
		s.selected, s.ifEmpty = max(slices.IndexFunc(s.findings, func(f bulk.Finding) bool { return f.ID == id }), 0), "No finding is left"
		others := slices.DeleteFunc(s.findings, func(f bulk.Finding) bool { return !isOfOthers(f) })
		s.setFindings(slices.Insert(others, s.selected, slices.DeleteFunc(left, isOfOthers)...))
	})
}
