package edit

import (
	"context"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/hierarchy"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/session"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

// Body starts with the path above the record, as the form has it.
func (e *Editor) Body(ui shell.Context, width, height int) []string {
	const leastHeight = 6
	path := records.PathLine(ui, e.recordType.ParentOf(e.Form.Content()), width-2)
	if path == "" || height < leastHeight {
		return e.panes(ui, width, height)
	}
	return append([]string{" " + path}, e.panes(ui, width, height-1)...)
}

func CannotHaveChild(ui shell.Context) string {
	r, _ := records.Selected(ui)
	return text.If(!records.CanHaveParts(ui, r), "Records of this type have no parts")
}

func CreateChild(ui shell.Context) {
	selected, _ := records.Selected(ui)
	createChildOf(ui, selected.ID, "")
}

// createChildOf asks for the type if none is named and several would do.
func createChildOf(ui shell.Context, parent, typeName string) {
	s, types := ui.Session(), ui.Types()
	shell.Load(ui, "Looking at its parts", func(ctx context.Context) (hierarchy.NextChild, error) {
		next, err := hierarchy.NewReader(s, types).NextChildOf(ctx, parent)
		if err == nil && typeName == "" {
			next.Types, err = ops.Creatable(ctx, s, next.Types)
		}
		return next, err
	}, func(next hierarchy.NextChild) {
		switch {
		case typeName != "":
			if recordType, err := session.FindType(types, typeName); err != nil {
				ui.Failed(err, nil)
			} else {
				openChild(ui, next, recordType)
			}
		case len(next.Types) == 0:
			nothingToCreate(ui, func() { createChildOf(ui, parent, "") })
		case len(next.Types) == 1:
			openChild(ui, next, next.Types[0])
		default:
			choices := records.TypeChoices(next.Types, func(t *schema.Type) { openChild(ui, next, t) })
			menu := shell.NewMenu("New part of "+text.Shorten(next.Parent.Title, 40)+", of type", choices)
			menu.Picker.Select(max(slices.Index(next.Types.Names(), next.Likeliest), 0))
			ui.Push(menu)
		}
	})
}

func openChild(ui shell.Context, next hierarchy.NextChild, recordType *schema.Type) {
	content, err := next.Content(recordType)
	if err != nil {
		ui.Failed(err, nil)
		return
	}
	e := OpenEditor(ui, recordType, nil, content)
	e.Form.StartOnNeeded(recordType.Creating().TitlePath())
}

// createNext follows a record that started under a parent with a sibling, and any other with a blank one.
func (e *Editor) createNext(ui shell.Context, stored client.Record) {
	if e.recordType.ParentOf(e.opened) == "" || e.recordType.ParentOf(stored.Content) == "" {
		createBlank(ui, e.recordType)
		return
	}
	openChild(ui, hierarchy.NewReader(ui.Session(), ui.Types()).After(stored), e.recordType)
}
