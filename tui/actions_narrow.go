package tui

import "kartotek/client"

// The part of the table of actions for narrowing a search.

func narrowingActions() []*action {
	return []*action{
		do("facets = ctrl+v", "Narrow by values, with their counts", (*browser).showFacets).inFooter("narrow").unless(notConnected).afterResults(),
		do("builder =", "Build a query from the fields…", (*browser).openQueryBuilder).unless(cannotBuildQuery),
		do("filter =", "Add a filter in the server's query syntax…", (*browser).askForFilter).unless(cannotBuildQuery),
	}
}

var cannotBuildQuery = lacks[client.QueryWriter]("This repository takes no queries by field")

func facetActions() []*action {
	return []*action{
		do("toggle = enter space", "Narrow to this value, or stop doing so; show more of a field's values", (*facetScreen).enter).hintedBy(ask((*facetScreen).enterHint)).afterResults(),
		do("back = esc ctrl+v left", "Back to the records", func(s *facetScreen, ui Context) { ui.close(s) }).inFooter("records"),
		do("add = ctrl+n", "Count another field…", (*facetScreen).chooseField).inFooter("field"),
		do("hide = ctrl+d", "Hide the counts; the narrowing stays", (*facetScreen).hide).inFooter("hide"),
		movement("down = down", "Next value", 1, (*facetScreen).move).afterResults(),
		movement("up = up", "Previous value", -1, (*facetScreen).move).afterResults(),
		movement("next = tab", "Next field", 1, (*facetScreen).jump).afterResults(),
		movement("previous = shift+tab", "Previous field", -1, (*facetScreen).jump).afterResults(),
	}
}
