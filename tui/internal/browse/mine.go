package browse

import (
	"kartotek/client"
	"kartotek/tui/internal/shell"
)

var hasNoUnits = shell.Lacks[client.UnitSearcher]("This repository does not tell whose its records are")

func (b *Browser) toggleMine(ui shell.Context) {
	b.mine = !b.mine
	b.Refresh(ui)
}
