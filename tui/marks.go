package tui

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
)

func (b *browser) toggleMark(ui Context) {
	if id := b.hits[b.selected].ID; slices.Contains(b.marked, id) {
		b.marked = slices.DeleteFunc(b.marked, func(other string) bool { return other == id })
	} else {
		b.marked = append(b.marked, id)
	}
	b.move(ui, 1)
}

func (b *browser) unmarkAll(Context) { b.marked = nil }
func (b *browser) hasNoMarks(Context) string {
	return text.If(len(b.marked) == 0, "No record is marked")
}
func (b *browser) hasNoScope(Context) string {
	return text.If(len(b.marked)+len(b.hits) == 0, "The search finds no records")
}

func (b *browser) askForIDs(ui Context) {
	p := newPrompt("Mark records by their ids", "mark",
		&schema.Field{Name: "path", Label: "Ids, or a file", Kind: schema.Text, Required: true, Help: "Paste the ids, separated by spaces or lines; or name a file that has one a line."})
	s := ui.session()
	p.goAhead = func(answers *record.Node) {
		load(ui, "Reading the ids", func(context.Context) ([]string, error) {
			file, err := fsutil.Open(fsutil.ExpandHome(typedPath(answers)))
			if err != nil {
				return strings.Fields(strings.ReplaceAll(typedPath(answers), ", ", " ")), nil //nolint:nilerr // what is no file is ids
			}
			defer file.Close()
			return bulk.ReadIDs(file, file.Name())
		}, func(ids []string) {
			isMarked := map[string]bool{}
			for _, id := range b.marked {
				isMarked[id] = true
			}
			for _, id := range ids {
				if id = s.Resolve(id); !isMarked[id] {
					b.marked, isMarked[id] = append(b.marked, id), true
				}
			}
			ui.dismiss(nil)
			ui.confirm(fmt.Sprintf("%s marked; %s", text.Count(len(b.marked), "record"), ui.keyed("{many.menu} works on them")))
		})
	}
	ui.push(p)
}

// scope is the marked records, or else the whole search, and not only what is loaded of it.
func (b *browser) scope(ui Context) scope {
	s := scope{selection: bulk.Selection{Query: b.asked}, words: "all that the search finds"}
	if len(b.marked) > 0 {
		s.selection, s.words = bulk.Selection{IDs: slices.Clone(b.marked)}, text.Count(len(b.marked), "marked record")
	} else if b.total >= 0 {
		s.words = "the " + text.Count(b.total, "record") + " of this search"
	}
	for _, h := range b.hits {
		if found := ui.types().Of(h.Type); !slices.Contains(s.types.Names(), h.Type) && (len(b.marked) == 0 || slices.Contains(b.marked, h.ID)) {
			s.types = append(s.types, found)
		}
	}
	if len(s.types) == 0 {
		s.types = slices.DeleteFunc(slices.Clone(ui.types()), func(t *schema.Type) bool { return t.System })
	}
	return s
}

func (b *browser) offerBulk(ui Context, actions []*action) {
	heading := "With " + b.scope(ui).words + text.If(len(b.marked) == 0, ui.keyed(" ({many.mark} marks some)"))
	ui.push(newMenu(heading, actionChoices(ui, actions)))
}
