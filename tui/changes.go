package tui

import (
	"slices"

	"golang.org/x/text/unicode/norm"

	"kartotek/client"
	"kartotek/internal/look"
	"kartotek/internal/save"
	"kartotek/internal/text"
	"kartotek/schema"
)

func paragraph(style look.Style, content string, width int) []string {
	return append([]string{""}, style.Wrap(text.Visible(content), width)...)
}

func problemList(heading string, problems []schema.Problem, style look.Style, mark string, width int) []string {
	if len(problems) == 0 {
		return nil
	}
	lines := []string{"", look.Strong.Render(heading)}
	for _, problem := range problems {
		lines = append(lines, labelled(style.Render(mark), style.Wrap(text.Visible(problem.String()), width-2))...)
	}
	return lines
}

// changeList shows each changed field with its old value and its new.
func changeList(changes []schema.Change, titles schema.Titles, width int) []string {
	labelWidth := 0
	for _, change := range changes {
		labelWidth = max(labelWidth, min(look.Width(text.Visible(change.Label())), width/3))
	}
	lines := []string{""}
	for _, change := range changes {
		old, new := aroundDifference(change.Values(titles))
		if old != new && norm.NFC.String(old) == norm.NFC.String(new) {
			new += " (its accents are encoded differently)"
		}
		var values []string
		if change.Before != nil {
			values = labelled(look.Bad.Render("-"), look.Bad.Wrap(text.Revealed(old), width-labelWidth-4))
		}
		if change.After != nil {
			values = append(values, labelled(look.Good.Render("+"), look.Good.Wrap(text.Revealed(new), width-labelWidth-4))...)
		}
		label := text.Visible(change.Label())
		if look.Width(label) > labelWidth {
			lines, label = append(lines, look.Plain.Wrap(label, width)...), ""
		}
		lines = append(lines, labelled(look.Pad(label, labelWidth+1), values)...)
	}
	return lines
}

// How much of a long value is shown around a change in it, and at most, in characters.
const (
	changeContext = 60
	maxChange     = 2000
)

// aroundDifference leaves out the start and the end that two long values share.
func aroundDifference(old, new string) (string, string) {
	a, b := []rune(old), []rune(new)
	start, end := 0, 0
	for start < min(len(a), len(b)) && a[start] == b[start] {
		start++
	}
	for end < min(len(a), len(b))-start && a[len(a)-1-end] == b[len(b)-1-end] {
		end++
	}
	excess := func(shared int) int {
		if shared <= 2*changeContext {
			return 0
		}
		return shared - changeContext
	}
	cut := func(value []rune) string {
		middle := text.Shorten(string(value[excess(start):len(value)-excess(end)]), maxChange)
		return because(excess(start) > 0, "…") + middle + because(excess(end) > 0, "…")
	}
	return cut(a), cut(b)
}

func alteredPage(a *app, result save.Result) *page {
	return &page{heading: "Saved " + result.Record.ID + ", with changes by the server", content: func(width int) []string {
		return slices.Concat(
			paragraph(look.Caution, "The server stored these values differently from how they were sent:", width),
			changeList(result.Altered, a.linkTitle, width))
	}}
}

func conflictPage(a *app, recordType *schema.Type, conflict *client.ConflictError) *page {
	theirs := recordType.Changes(conflict.Base.Content, conflict.Theirs.Content)
	return &page{heading: "Not saved: the record changed on the server", content: func(width int) []string {
		return slices.Concat(
			paragraph(look.Bad, "! After you opened it, "+conflict.Base.ID+" was "+
				a.stamp("changed", conflict.Theirs.Modified)+". Nothing was overwritten. This is what changed:", width),
			changeList(theirs, a.linkTitle, width),
			paragraph(look.Plain, a.keyed("Your edits are still in the form, and {page.back} goes back to it. {conflict.reload} keeps them in a file and starts again from the new version."), width))
	}}
}
