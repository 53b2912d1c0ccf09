package browse

import (
	"kartotek/client"
	"kartotek/internal/text"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

func NarrowingActions() []*shell.Action {
	return []*shell.Action{
		shell.Do("facets = ctrl+v", "Narrow by values, with their counts", (*Browser).showFacets).InFooter("narrow").Unless(shell.NotConnected).AfterResults(),
		shell.Do("mine = alt+m", "Show only my institution's records, or all again", (*Browser).toggleMine).Unless(hasNoUnits),
		shell.Do("builder =", "Build a query from the fields…", (*Browser).openQueryBuilder).Unless(cannotBuildQuery),
		shell.Do("filter =", "Add a filter in the server's query syntax…", (*Browser).askForFilter).Unless(cannotBuildQuery),
	}
}

var cannotBuildQuery = shell.Lacks[client.QueryWriter]("This repository takes no queries by field")

func FacetActions() []*shell.Action {
	return []*shell.Action{
		shell.Do("toggle = enter space", "Narrow to this value, or stop doing so; show more of a field's values", (*FacetScreen).enter).
			HintedBy(shell.Ask((*FacetScreen).enterHint)).
			AfterResults(),
		shell.Do("back = esc ctrl+v left", "Back to the records", func(s *FacetScreen, ui shell.Context) { ui.Close(s) }).InFooter("records"),
		shell.Do("add = ctrl+n", "Count another field…", (*FacetScreen).chooseField).InFooter("field"),
		shell.Do("hide = ctrl+d", "Hide the counts; the narrowing stays", (*FacetScreen).hide).InFooter("hide"),
		shell.Movement("down = down", "Next value", 1, (*FacetScreen).move).AfterResults(),
		shell.Movement("up = up", "Previous value", -1, (*FacetScreen).move).AfterResults(),
		shell.Movement("next = tab", "Next field", 1, (*FacetScreen).jump).AfterResults(),
		shell.Movement("previous = shift+tab", "Previous field", -1, (*FacetScreen).jump).AfterResults(),
	}
}

func Actions() []*shell.Action {
	return []*shell.Action{
		shell.Do("open = enter", "Open the record", (*Browser).open).InFooter("open").Unless(records.NoRecord).AfterResults(),
		shell.Movement("down = down", "Next record", 1, (*Browser).move).AfterResults(),
		shell.Movement("up = up", "Previous record", -1, (*Browser).move).AfterResults(),
		shell.Movement("page_down = pgdown", "Next page", 1, (*Browser).page).AfterResults(),
		shell.Movement("page_up = pgup", "Previous page", -1, (*Browser).page).AfterResults(),
		shell.Movement("next_type = tab", "Show the next type", 1, (*Browser).cycleType).InFooter("type").Unless(shell.NotConnected),
		shell.Movement("previous_type = shift+tab", "Show the previous type", -1, (*Browser).cycleType).Unless(shell.NotConnected),
		shell.Do("type = ctrl+t", "Filter by type…", (*Browser).chooseType).Unless(shell.NotConnected),
		shell.Do("sort = ctrl+o", "Sort by…", (*Browser).chooseSort).Unless(shell.Either(shell.NotConnected, unsorted)),
		shell.Do("form = ctrl+f", "Search by form…", (*Browser).chooseSearchForm).
			Unless(shell.Lacks[client.FormSearcher]("This repository has no search forms")),
		shell.Do("syntax = ctrl+l", "Switch between plain words and the server's query syntax", (*Browser).toggleRaw).Unless(noQuerySyntax),
		shell.Do("save_search = ctrl+s", "Save this search…", (*Browser).askToSaveSearch).Unless(shell.Ask((*Browser).cannotSaveSearch)),
		shell.Do("searches = ctrl+g", "Saved and earlier searches…", (*Browser).chooseSearch).Unless(shell.NotConnected),
		shell.Do("reload = f5", "Search again, or connect again", (*Browser).reload).
			HintedBy(func(ui shell.Context) string { return text.If(!ui.Connection().IsOpen, "retry") }),
		shell.Do("back = esc", "Clear the search, then the narrowing, the type and the marks; or go back", (*Browser).back),
	}
}

func noQuerySyntax(ui shell.Context) string {
	return text.If(ui.Connection().Facts.QuerySyntax == "", "This repository takes plain words only")
}

func unsorted(ui shell.Context) string {
	return text.If(ui.Connection().Facts.Unsorted, "This server gives its hits in its own order only")
}
