package browse

import (
	"kartotek/client"
	"kartotek/internal/text"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

func NarrowingActions() []*shell.Action {
	return []*shell.Action{
		shell.Do("facets = Narrow", "Narrow by values, with their counts", (*Browser).showFacets).InFooter("narrow").Unless(shell.NotConnected).AfterResults(),
		shell.Do("mine = My institution", "Show only my institution's records, or all again", (*Browser).toggleMine).Unless(hasNoUnits),
		shell.Do("builder = Build query", "Build a query from the fields…", (*Browser).openQueryBuilder).Unless(shell.NotConnected),
		shell.Do("filter = Add filter", "Add a filter in the server's query syntax…", (*Browser).askForFilter).Unless(takesNoFilters),
	}
}

var takesNoFilters = shell.Lacks[client.QueryWriter]("This repository has no syntax of its own for filters")

func FacetActions() []*shell.Action {
	return []*shell.Action{
		shell.Do("toggle = Narrow", "Narrow to this value, or stop doing so; show more of a field's values", (*FacetScreen).enter).
			HintedBy(shell.Ask((*FacetScreen).enterHint)).
			AfterResults(),
		shell.Do("back = Back", "Back to the records", func(s *FacetScreen, ui shell.Context) { ui.Close(s) }).InFooter("records"),
		shell.Do("add = Add field", "Count another field…", (*FacetScreen).chooseField).InFooter("field"),
		shell.Do("hide = Hide counts", "Hide the counts; the narrowing stays", (*FacetScreen).hide).InFooter("hide"),
		shell.Movement("down", "Next value", 1, (*FacetScreen).move).AfterResults(),
		shell.Movement("up", "Previous value", -1, (*FacetScreen).move).AfterResults(),
		shell.Movement("next", "Next field", 1, (*FacetScreen).jump).AfterResults(),
		shell.Movement("previous", "Previous field", -1, (*FacetScreen).jump).AfterResults(),
	}
}

func Actions() []*shell.Action {
	return []*shell.Action{
		shell.Do("open = Open", "Open the record, or take the suggested spelling", (*Browser).open).
			HintedBy(shell.Ask((*Browser).openHint)).Unless(shell.Ask((*Browser).cannotOpen)).AfterResults(),
		shell.Movement("down", "Next record", 1, (*Browser).move).AfterResults(),
		shell.Movement("up", "Previous record", -1, (*Browser).move).AfterResults(),
		shell.Movement("page_down", "Next page", 1, (*Browser).page).AfterResults(),
		shell.Movement("page_up", "Previous page", -1, (*Browser).page).AfterResults(),
		shell.Movement("next_type", "Show the next type", 1, (*Browser).cycleType).InFooter("type").Unless(shell.NotConnected),
		shell.Movement("previous_type", "Show the previous type", -1, (*Browser).cycleType).Unless(shell.NotConnected),
		shell.Do("cells = Edit in the table", "Go into the table's cells, as → does at the end of the search", (*Browser).enterCells).
			Unless(records.NoRecord).AfterResults(),
		shell.Do("type = Filter by type", "Filter by type…", (*Browser).chooseType).Unless(shell.NotConnected),
		shell.Do("sort = Sort", "Sort by…", (*Browser).chooseSort).Unless(shell.NotConnected),
		shell.Do("form = Search by form", "Search by form…", (*Browser).chooseSearchForm).
			Unless(shell.Lacks[client.FormSearcher]("This repository has no search forms")),
		shell.Do("syntax = Query syntax", "Switch between plain words and the server's query syntax", (*Browser).toggleRaw).Unless(noQuerySyntax),
		shell.Do("save_search = Save search", "Save this search…", (*Browser).askToSaveSearch).Unless(shell.Ask((*Browser).cannotSaveSearch)),
		shell.Do("searches = Saved searches", "Saved and earlier searches…", (*Browser).chooseSearch).Unless(shell.NotConnected),
		shell.Do("reload = Reload", "Search again, or connect again", (*Browser).reload).
			HintedBy(func(ui shell.Context) string { return text.If(!ui.Connection().IsOpen, "retry") }),
		shell.Do("back = Clear search", "Clear the search, then the narrowing, the type and the marks; or go back", (*Browser).back),
	}
}

func noQuerySyntax(ui shell.Context) string {
	return text.If(ui.Connection().Facts.QuerySyntax == "", "This repository takes plain words only")
}
