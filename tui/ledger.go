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
	back(ui Context)
	backHint(ui Context) string
	move(ui Context, step int)
	turn(ui Context, pages int)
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
	list
	details page
}

func (l *ledger) title(Context) string                  { return l.heading }
func (l *ledger) status(ui Context, width int) []string { return l.details.status(ui, width) }
func (l *ledger) key(Context, tea.KeyMsg)               {}
func (l *ledger) back(ui Context)                       { ui.close(ui.top()) }
func (l *ledger) backHint(Context) string               { return "back" }
func (l *ledger) turn(ui Context, pages int)            { l.details.turn(ui, pages) }

func (l *ledger) move(_ Context, step int) {
	l.moveWithin(len(l.rows), step)
	l.details.top = 0
}

func (l *ledger) show(rows []ledgerRow) {
	l.rows, l.isCentred = rows, true
	l.move(nil, 0)
}

func (l *ledger) isEmpty(Context) string { return text.If(len(l.rows) == 0, l.ifEmpty) }

func (l *ledger) body(ui Context, width, height int) []string {
	if len(l.rows) == 0 {
		return style.Indent(" ", paragraph(style.Faint, l.ifEmpty+".", width-2))
	}
	shown := min(len(l.rows), max(height*2/5, 1))
	lines := append([]string{""}, l.lines(width, shown, len(l.rows), func(at int) row { return l.rows[at].line(width) })...)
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
	return append(lines, l.details.body(ui, width, max(height-len(lines), 1))...)
}

func (r ledgerRow) line(width int) row {
	name := cmp.Or(r.name, fmt.Sprintf("%d  %s", r.Number, r.Name()))
	line := namedRow(name+"  "+text.Shorten(r.Title, width), text.Shorten(r.facts, width/2))
	if r.isFaulty {
		line.end.style = style.Bad
	}
	return line
}
