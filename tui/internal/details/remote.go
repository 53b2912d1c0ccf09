package details

import (
	"context"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/config"
	"kartotek/internal/text"
	"kartotek/tui/internal/shell"
)

// viewAt opens a record of the repository at an address, or for "" of this one.
func viewAt(ui shell.Context, address, id string) {
	isThere := func(p config.Profile) bool {
		return strings.EqualFold(strings.TrimRight(p.URL, "/"), strings.TrimRight(address, "/"))
	}
	if address == "" || isThere(ui.Session().Profile) {
		View(ui, id)
		return
	}
	ui.Routes().InProfileThat(ui, isThere, "Open "+id+" in", "This link leads to "+id+" at "+address+ui.Keyed(", and no profile has that address; {record.profile} adds one"),
		func() { View(ui, id) })
}

// followRemote asks the repository where a link leads, since not all heed what the definition says.
func followRemote(ui shell.Context, from, address, id string) {
	relater, relates := ui.Session().Repository.(client.Relater)
	if !relates {
		viewAt(ui, address, id)
		return
	}
	shell.Load(ui, "Opening "+id, func(ctx context.Context) ([]client.Relation, error) { return relater.Relations(ctx, from) }, func(relations []client.Relation) {
		isHere := slices.ContainsFunc(relations, func(r client.Relation) bool { return r.From == from && r.To == id && r.Repository == "" })
		viewAt(ui, text.If(!isHere, address), id)
	})
}
