package widget

import (
	"golang.org/x/text/unicode/norm"

	"kartotek/internal/app/store"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/shell"
)

func Paragraph(textStyle style.Style, content string, width int) []string {
	return append([]string{""}, textStyle.Wrap(text.Visible(content), width)...)
}

func ProblemList(heading string, problems []schema.Problem, titles schema.Titles, textStyle style.Style, mark string, width int) []string {
	if len(problems) == 0 {
		return nil
	}
	lines := []string{"", style.Strong.Render(heading)}
	for _, problem := range problems {
		lines = append(lines, shell.Labelled(textStyle.Render(mark), textStyle.Wrap(text.Visible(problem.WithTitles(titles).String()), width-2))...)
	}
	return lines
}

// ChangeList shows each changed field with its old value and its new.
func ChangeList(changes []schema.Change, titles schema.Titles, width int) []string {
	differences := make([]store.Difference, len(changes))
	for i, change := range changes {
		differences[i].Label = change.Label()
		differences[i].Old, differences[i].New = change.Values(titles)
	}
	return DifferenceList(differences, width)
}

// DifferenceList is ChangeList for values that are in words already.
func DifferenceList(differences []store.Difference, width int) []string {
	labelWidth := 0
	for _, d := range differences {
		labelWidth = max(labelWidth, min(style.Width(text.Visible(d.Label)), width/3))
	}
	lines := []string{""}
	for _, d := range differences {
		old, new := aroundDifference(d.Old, d.New)
		if old != new && norm.NFC.String(old) == norm.NFC.String(new) {
			new += " (its accents are encoded differently)"
		}
		var values []string
		if d.Old != "" {
			values = shell.Labelled(style.Bad.Render("-"), style.Bad.Wrap(text.Revealed(old), width-labelWidth-4))
		}
		if d.New != "" || d.Old == "" {
			values = append(values, shell.Labelled(style.Good.Render("+"), style.Good.Wrap(text.Revealed(new), width-labelWidth-4))...)
		}
		label := text.Visible(d.Label)
		if style.Width(label) > labelWidth {
			lines, label = append(lines, style.Plain.Wrap(label, width)...), ""
		}
		lines = append(lines, shell.Labelled(style.Pad(label, labelWidth+1), values)...)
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
		return text.If(excess(start) > 0, "…") + middle + text.If(excess(end) > 0, "…")
	}
	return cut(a), cut(b)
}
