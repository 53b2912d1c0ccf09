package tui

import (
	"cmp"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/ops"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/schema"
)

func otherTypes(ui Context) schema.Types {
	r, _ := selectedRecord(ui)
	return ops.RetypeTargets(ui.session(), ui.types(), r)
}

func cannotRetype(ui Context) string {
	return cmp.Or(cannotEdit(ui), text.If(len(otherTypes(ui)) == 0, "There is no other type that this record could have"))
}

func retypeSelected(ui Context) {
	selected, _ := selectedRecord(ui)
	ui.push(newMenu("Change the type to", typeChoices(otherTypes(ui), func(target *schema.Type) {
		readRecord(ui, selected.ID, func(r client.Record) {
			if target.Conventions == nil {
				openEditor(ui, target, &r, r.Content)
				ui.say("This is the record as " + target.Label + ui.keyed(", with every value kept; {edit.save} saves it so"))
				return
			}
			converted, err := ops.Retype(ui.session(), r, r.TypeIn(ui.types()), target)
			if err != nil {
				ui.complain(err)
				return
			}
			changes := r.TypeIn(ui.types()).ChangesInto(target, r.Content, converted)
			openEditor(ui, target, &r, r.Content).form.Replace(converted, nil)
			ui.push(&page{heading: "What would change as " + target.Label, content: func(width int) []string {
				return slices.Concat(
					paragraph(style.Caution, "What has only a - has no place in that type. Nothing is saved yet: the form is behind this page, and you can discard it there.", width),
					changeList(changes, linkTitles(ui), width))
			}})
		})
	})))
}
