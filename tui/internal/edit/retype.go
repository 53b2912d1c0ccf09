package edit

import (
	"cmp"
	"context"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/ops"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
	"kartotek/tui/internal/widget"
)

func otherTypes(ui shell.Context) schema.Types {
	r, _ := records.Selected(ui)
	return ops.RetypeTargets(ui.Session(), ui.Types(), r)
}

func CannotRetype(ui shell.Context) string {
	return cmp.Or(records.CannotEdit(ui), text.If(len(otherTypes(ui)) == 0, "There is no other type that this record could have"))
}

func RetypeSelected(ui shell.Context) {
	selected, _ := records.Selected(ui)
	ui.Push(shell.NewMenu("Change the type to", records.TypeChoices(otherTypes(ui), func(target *schema.Type) {
		records.Read(ui, selected.ID, func(r client.Record) {
			if target.Conventions == nil {
				openAs(ui, r, target)
				return
			}
			converted, err := ops.Retype(ui.Session(), r, r.TypeIn(ui.Types()), target)
			if err != nil {
				ui.Complain(err)
				return
			}
			changes := r.TypeIn(ui.Types()).ChangesInto(target, r.Content, converted)
			OpenEditor(ui, target, &r, r.Content).Form.Replace(converted, nil)
			ui.Push(&shell.Page{Heading: "What would change as " + target.Label, Content: func(width int) []string {
				return slices.Concat(
					widget.Paragraph(style.Caution, "What has only a - has no place in that type. Nothing is saved yet: the form is behind this page, and you can discard it there.", width),
					widget.ChangeList(changes, records.LinkTitles(ui), width))
			}})
		})
	})))
}

// openAs is for a type that takes the values as they are.
func openAs(ui shell.Context, r client.Record, target *schema.Type) {
	s := ui.Session()
	shell.Load(ui, "Opening "+r.ID, func(ctx context.Context) (string, error) {
		return ops.RetypeWarning(ctx, s, r, target)
	}, func(warning string) {
		OpenEditor(ui, target, &r, r.Content)
		ui.Say("This is the record as " + target.Label + ui.Keyed(", with every value kept; {edit.save} saves it so") + text.If(warning != "", ". Note that "+warning))
	})
}
