package bulk

import (
	"cmp"

	"kartotek/client"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/save"
	"kartotek/internal/app/starter"
	"kartotek/internal/text"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

// CannotAddTypes says why not, or gives "".
func CannotAddTypes(ui shell.Context) string {
	return cmp.Or(records.Refusal(save.Create)(ui), text.If(!shell.ServerHas[client.SchemaStore](ui), "The types here cannot be changed from kartotek"))
}

// OfferTypes is the menu of ways to a new type. design opens the form of one that starts from nothing.
func OfferTypes(ui shell.Context, design func(shell.Context)) {
	choices := []shell.Choice{{
		Label: "Start from a spreadsheet…", Help: "Its columns become a type, and its rows records. You see both before anything is saved.",
		Value: func() { AskToImportAsType(ui) },
	}}
	for _, set := range starter.Sets() {
		choices = append(choices, shell.Choice{Label: set.Title, Detail: "ready-made", Help: set.Description + ".", Value: func() {
			Preview(ui, set.Summary(), func(e *bulk.Engine, _ bool) bulk.Proposals { return e.ProposeStarter(set) }, nil)
		}})
	}
	choices = append(choices, shell.Choice{Label: "Design a type…", Help: "Name it, and add its fields one by one.", Value: func() { design(ui) }})
	ui.Push(shell.NewMenu("Add types", choices))
}
