package tui

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/internal/app/store"
	"kartotek/internal/style"
	"kartotek/internal/text"
)

// ledgerScreen is a list of records with something to say of each: drafts, the outbox, the history, a run or a check.
type ledgerScreen interface {
	screen
	back(a *app)
	backHint(a *app) string
	move(a *app, step int)
	turn(a *app, pages int)
}

type ledgerRow struct {
	store.Edit
	// facts stand at the end of its line, and note above its changes.
	facts, note string
	// name stands in place of its number and id, if it is set.
	name     string
	isFaulty bool
}

// ledger shows a few rows, and under them what the selected one changes.
type ledger struct {
	heading, ifEmpty string
	rows             []ledgerRow
	selected         int
	details          page
}

func (l *ledger) title(*app) string                 { return l.heading }
func (l *ledger) status(a *app, width int) []string { return l.details.status(a, width) }
func (l *ledger) key(*app, tea.KeyMsg)              {}
func (l *ledger) back(a *app)                       { a.close(a.top()) }
func (l *ledger) backHint(*app) string              { return "back" }
func (l *ledger) turn(a *app, pages int)            { l.details.turn(a, pages) }

func (l *ledger) move(_ *app, step int) {
	l.selected, l.details.top = max(min(l.selected+step, len(l.rows)-1), 0), 0
}

func (l *ledger) show(rows []ledgerRow) {
	l.rows = rows
	l.move(nil, 0)
}

func (l *ledger) isEmpty(*app) string { return because(len(l.rows) == 0, l.ifEmpty) }

func (l *ledger) body(a *app, width, height int) []string {
	if len(l.rows) == 0 {
		return style.Indent(" ", paragraph(style.Faint, l.ifEmpty+".", width-2))
	}
	shown := min(len(l.rows), max(height*2/5, 1))
	top := max(min(l.selected-shown/2, len(l.rows)-shown), 0)
	lines := []string{""}
	for at := top; at < top+shown; at++ {
		row, mark, textStyle := l.rows[at], "  ", style.Plain
		if at == l.selected {
			mark, textStyle = "› ", style.Focus
		}
		facts := style.Cut(text.Visible(row.facts), width/2)
		name := style.Cut(text.Visible(mark+cmp.Or(row.name, fmt.Sprintf("%d  %s", row.Number, row.Name()))+"  "+text.Shorten(row.Title, width)), width-4-style.Width(facts))
		factsStyle := style.Faint
		if row.isFaulty {
			factsStyle = style.Bad
		}
		lines = append(lines, " "+style.Ends(textStyle.Render(name), factsStyle.Render(facts), width-2))
	}
	if shown < len(l.rows) {
		lines[0] = style.Ends("", style.Faint.Render(fmt.Sprintf("%d of %d", l.selected+1, len(l.rows))), width-1)
	}
	row := l.rows[l.selected]
	l.details.content = func(width int) []string {
		var note []string
		for line := range strings.Lines(row.note) {
			note = append(note, paragraph(style.Caution, strings.TrimSuffix(line, "\n"), width)...)
		}
		return slices.Concat(note, differenceList(row.Differences, width))
	}
	return append(lines, l.details.body(a, width, max(height-len(lines), 1))...)
}
