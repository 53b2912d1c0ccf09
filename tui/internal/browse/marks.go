package browse

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"kartotek/internal/app/bulk"
	"kartotek/internal/fsutil"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

func (b *Browser) ToggleMark(ui shell.Context) {
	b.toggleMarkOf(b.hits[b.Selected].ID)
	b.move(ui, 1)
}

func (b *Browser) toggleMarkOf(id string) {
	if slices.Contains(b.Marked, id) {
		b.Marked = slices.DeleteFunc(b.Marked, func(other string) bool { return other == id })
	} else {
		b.Marked = append(b.Marked, id)
	}
}

func (b *Browser) UnmarkAll(shell.Context) { b.Marked = nil }
func (b *Browser) HasNoMarks(shell.Context) string {
	return text.If(len(b.Marked) == 0, "No record is marked")
}
func (b *Browser) HasNoScope(shell.Context) string {
	return text.If(len(b.Marked)+len(b.hits) == 0, "The search finds no records")
}

func (b *Browser) AskForIDs(ui shell.Context) {
	p := shell.NewPrompt("Mark records by their ids", "mark",
		&schema.Field{Name: "path", Label: "Ids, or a file", Kind: schema.Text, Required: true, Help: "Paste the ids, separated by spaces or lines; or name a file that has one a line."})
	s := ui.Session()
	p.GoAhead = func(answers *record.Node) {
		shell.Load(ui, "Reading the ids", func(context.Context) ([]string, error) {
			file, err := fsutil.Open(fsutil.ExpandHome(shell.TypedPath(answers)))
			if err != nil {
				return strings.Fields(strings.ReplaceAll(shell.TypedPath(answers), ", ", " ")), nil //nolint:nilerr // what is no file is ids
			}
			defer file.Close()
			return bulk.ReadIDs(file, file.Name())
		}, func(ids []string) {
			isMarked := map[string]bool{}
			for _, id := range b.Marked {
				isMarked[id] = true
			}
			for _, id := range ids {
				id = s.Resolve(id)
				if !isMarked[id] {
					b.Marked, isMarked[id] = append(b.Marked, id), true
				}
			}
			ui.Dismiss(nil)
			ui.Confirm(fmt.Sprintf("%s marked; %s", text.Count(len(b.Marked), "record"), ui.Keyed("{many.menu} works on them")))
		})
	}
	ui.Push(p)
}

// Scope is the marked records, or else the whole search, and not only what is loaded of it.
func (b *Browser) Scope(ui shell.Context) records.Scope {
	s := records.Scope{Selection: bulk.Selection{Query: b.asked}, Words: "all that the search finds"}
	if len(b.Marked) > 0 {
		s.Selection, s.Words = bulk.Selection{IDs: slices.Clone(b.Marked)}, text.Count(len(b.Marked), "marked record")
	} else if b.total >= 0 {
		s.Words = "the " + text.Count(b.total, "record") + " of this search"
	}
	for column := 0; b.layout.isShown() && column < len(b.layout.columns); column++ {
		s.Columns = append(s.Columns, b.layout.nameAt(column))
	}
	for _, h := range b.hits {
		if found := ui.Types().Of(h.Type); !slices.Contains(s.Types.Names(), h.Type) && (len(b.Marked) == 0 || slices.Contains(b.Marked, h.ID)) {
			s.Types = append(s.Types, found)
		}
	}
	if len(s.Types) == 0 {
		s.Types = slices.DeleteFunc(slices.Clone(ui.Types()), func(t *schema.Type) bool { return t.System })
	}
	return s
}

func (b *Browser) OfferBulk(ui shell.Context, actions []*shell.Action) {
	heading := "With " + b.Scope(ui).Words + text.If(len(b.Marked) == 0, ui.Keyed(" ({many.mark} marks some)"))
	ui.Push(shell.NewMenu(heading, shell.ActionChoices(ui, actions)))
}
