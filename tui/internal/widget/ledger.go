// Package widget has parts of screens that several families use: ledgers, lists of changes, pages of text, fields to pick.
package widget

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/internal/app/store"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

// LedgerScreen is a list of records with something to say of each: drafts, the outbox, the history, a run or a check.
type LedgerScreen interface {
	shell.Screen
	Back(ui shell.Context)
	BackHint(ui shell.Context) string
	Move(ui shell.Context, step int)
	turn(ui shell.Context, pages int)
}

type LedgerRow struct {
	store.Edit
	// Facts stand at the end of its line, and note above its changes.
	Facts, Note string
	// Label stands in place of its number and id, if it is set.
	Label    string
	IsFaulty bool
}

// Ledger shows a few rows, and under them what the selected one changes.
type Ledger struct {
	Heading, IfEmpty string
	Rows             []LedgerRow
	shell.List
	details shell.Page
}

func (l *Ledger) Title(shell.Context) string                  { return l.Heading }
func (l *Ledger) Status(ui shell.Context, width int) []string { return l.details.Status(ui, width) }
func (l *Ledger) Key(shell.Context, tea.KeyMsg)               {}
func (l *Ledger) Back(ui shell.Context)                       { ui.Close(ui.Top()) }
func (l *Ledger) BackHint(shell.Context) string               { return "back" }
func (l *Ledger) turn(ui shell.Context, pages int)            { l.details.Turn(ui, pages) }

func (l *Ledger) Move(_ shell.Context, step int) {
	l.MoveWithin(len(l.Rows), step)
	l.details.ScrollTo(0)
}

func (l *Ledger) Show(rows []LedgerRow) {
	l.Rows, l.IsCentred = rows, true
	l.Move(nil, 0)
}

func (l *Ledger) IsEmpty(shell.Context) string { return text.If(len(l.Rows) == 0, l.IfEmpty) }

func (l *Ledger) Body(ui shell.Context, width, height int) []string {
	if len(l.Rows) == 0 {
		return style.Indent(" ", Paragraph(style.Faint, l.IfEmpty+".", width-2))
	}
	shown := min(len(l.Rows), max(height*2/5, 1))
	lines := append([]string{""}, l.Lines(width, shown, len(l.Rows), func(at int) shell.Row { return l.Rows[at].line(width) })...)
	if shown < len(l.Rows) {
		lines[0] = style.Ends("", style.Faint.Render(fmt.Sprintf("%d of %d", l.Selected+1, len(l.Rows))), width-1)
	}
	row := l.Rows[l.Selected]
	l.details.Content = func(width int) []string {
		var note []string
		for line := range strings.Lines(row.Note) {
			note = append(note, Paragraph(style.Caution, strings.TrimSuffix(line, "\n"), width)...)
		}
		named := make([]store.Difference, len(row.Differences))
		for i, d := range row.Differences {
			named[i] = d.WithTitles(records.LinkTitles(ui))
		}
		return slices.Concat(note, DifferenceList(named, width))
	}
	return append(lines, l.details.Body(ui, width, max(height-len(lines), 1))...)
}

func (r LedgerRow) line(width int) shell.Row {
	name := cmp.Or(r.Label, fmt.Sprintf("%d  %s", r.Number, r.Name()))
	line := shell.NamedRow(name+"  "+text.Shorten(r.Title, width), text.Shorten(r.Facts, width/2))
	if r.IsFaulty {
		line.End.Style = style.Bad
	}
	return line
}

func LedgerActions() []*shell.Action {
	return []*shell.Action{
		shell.Do("back = Back", "Go back", LedgerScreen.Back).HintedBy(shell.Ask(LedgerScreen.BackHint)),
		shell.Movement("down", "Next", 1, LedgerScreen.Move),
		shell.Movement("up", "Previous", -1, LedgerScreen.Move),
		shell.Movement("page_down", "More of its changes", 1, LedgerScreen.turn),
		shell.Movement("page_up", "Back up its changes", -1, LedgerScreen.turn),
	}
}
