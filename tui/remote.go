package tui

import (
	"context"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/config"
	"kartotek/internal/text"
)

// viewAt opens a record of the repository at an address, or for "" of this one.
func viewAt(ui Context, address, id string) {
	isThere := func(p config.Profile) bool {
		return strings.EqualFold(strings.TrimRight(p.URL, "/"), strings.TrimRight(address, "/"))
	}
	if address == "" || isThere(ui.session().Profile) {
		viewID(ui, id)
		return
	}
	ui.routes().inProfileThat(ui, isThere, "Open "+id+" in", "This link leads to "+id+" at "+address+ui.keyed(", and no profile has that address; {record.profile} adds one"),
		func() { viewID(ui, id) })
}

// followRemote asks the repository where a link leads, since not all heed what the definition says.
func followRemote(ui Context, from, address, id string) {
	relater, relates := ui.session().Repository.(client.Relater)
	if !relates {
		viewAt(ui, address, id)
		return
	}
	load(ui, "Opening "+id, func(ctx context.Context) ([]client.Relation, error) { return relater.Relations(ctx, from) }, func(relations []client.Relation) {
		isHere := slices.ContainsFunc(relations, func(r client.Relation) bool { return r.From == from && r.To == id && r.Repository == "" })
		viewAt(ui, text.If(!isHere, address), id)
	})
}
