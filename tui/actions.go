package tui

import (
	"slices"

	"kartotek/client"
	"kartotek/forms"
	"kartotek/internal/app/save"
	"kartotek/internal/text"
	"kartotek/schema"
)

const everywhere = "Everywhere"

// actionTable is every action there is. Of two with the same key, the first wins;
// the footer shows them in this order, as far as they fit. The names are used in
// the configuration, and so must not change.
func actionTable() []section {
	return slices.Concat([]section{
		newSection("unreachable", "When the server cannot be reached", isCutOff, unreachableActions()),
		newSection("browse", "Browsing", is[*browser], browseActions()),
		newSection("view", "Viewing a record", is[*viewer], viewActions()),
		newSection("record", "Browsing or viewing", func(s screen) bool { return is[*browser](s) || is[*viewer](s) }, slices.Concat(recordActions(), aboutRecordActions(), copyActions(), safetyActions())),
		newSection("narrow", "Browsing: narrowing the search", is[*browser], narrowingActions()),
		newSection("many", "Browsing: many records at once", is[*browser], append(markingActions(), bulkActions()...)),
		newSection("facets", "Among the counts beside the records", is[*facetScreen], facetActions()),
		newSection("link", "Picking a link", isPickingLink, linkActions()),
		newSection("template", "Making a template", is[*templateEditor], templateActions()),
		newSection("leftovers", "Editing a copy with values that found no place", hasLeftovers, leftoverActions()),
		newSection("recipe", "Writing the steps of a fix", is[*recipeForm], recipeActions()),
		newSection("edit", "Editing", is[editing], append(formActions(), recordFormActions()...)),
		newSection("review", "Reviewing a save", is[*review], reviewActions()),
		newSection("merge", "Merging with a newer version", is[*mergeScreen], mergeActions()),
		newSection("drafts", "Among drafts", is[*draftsScreen], draftsActions()),
		newSection("outbox", "In the outbox", is[*outboxScreen], outboxActions()),
		newSection("history", "In the history", is[*historyScreen], historyActions()),
		newSection("run", "In the preview or the outcome of a run", is[*runScreen], runActions()),
		newSection("values", "Among a field's values", is[*valuesScreen], valuesActions()),
		newSection("findings", "Among the findings of a check", is[*findingsScreen], findingsActions()),
		newSection("edits", "Among drafts, in the outbox, the history, a run or a check", is[ledgerScreen], ledgerActions()),
	}, recordSections(), []section{
		newSection("page", "Reading a page", is[pageScreen], pageActions()),
		newSection("list", "In a list of choices", is[*menu], menuActions()),
		newSection("confirm", "Reviewing a change of access", isReviewQuestion, []*action{do("save = enter ctrl+s", "Save", (*question).yes).inFooter("save")}),
		newSection("question", "Answering a question", is[*question], questionActions()),
		newSection("prompt", "In a small form, such as for signing in", is[*prompt], promptActions()),
		newSection("app", everywhere, is[screen], globalActions()),
	})
}

func browseActions() []*action {
	return []*action{
		do("open = enter", "Open the record", (*browser).open).inFooter("open").unless(noRecord).afterResults(),
		movement("down = down", "Next record", 1, (*browser).move).afterResults(),
		movement("up = up", "Previous record", -1, (*browser).move).afterResults(),
		movement("page_down = pgdown", "Next page", 1, (*browser).page).afterResults(),
		movement("page_up = pgup", "Previous page", -1, (*browser).page).afterResults(),
		movement("next_type = tab", "Show the next type", 1, (*browser).cycleType).inFooter("type").unless(notConnected),
		movement("previous_type = shift+tab", "Show the previous type", -1, (*browser).cycleType).unless(notConnected),
		do("type = ctrl+t", "Filter by type…", (*browser).chooseType).unless(notConnected),
		do("sort = ctrl+o", "Sort by…", (*browser).chooseSort).unless(either(notConnected, unsorted)),
		do("form = ctrl+f", "Search by form…", (*browser).chooseSearchForm).unless(lacks[client.FormSearcher]("This repository has no search forms")),
		do("syntax = ctrl+l", "Switch between plain words and the server's query syntax", (*browser).toggleRaw).unless(noQuerySyntax),
		do("save_search = ctrl+s", "Save this search…", (*browser).askToSaveSearch).unless(ask((*browser).cannotSaveSearch)),
		do("searches = ctrl+g", "Saved and earlier searches…", (*browser).chooseSearch).unless(notConnected),
		do("reload = f5", "Search again, or connect again", (*browser).reload).hintedBy(func(ui Context) string { return text.If(!ui.connection().isOpen, "retry") }),
		do("back = esc", "Clear the search, then the narrowing, the type and the marks; or go back", (*browser).back),
	}
}

func viewActions() []*action {
	return []*action{
		do("follow = enter", "Follow the link, or fold the group", (*viewer).enter).hintedBy(ask((*viewer).enterHint)),
		do("back = esc backspace", "Go back", (*viewer).back).inFooter("back"),
		movement("down = down", "Down", 1, onForm[*viewer]((*forms.Form).Move)),
		movement("up = up", "Up", -1, onForm[*viewer]((*forms.Form).Move)),
		movement("page_down = pgdown", "Next page", 1, onForm[*viewer]((*forms.Form).Page)),
		movement("page_up = pgup", "Previous page", -1, onForm[*viewer]((*forms.Form).Page)),
		movement("top = home", "To the top", -1, onForm[*viewer]((*forms.Form).Jump)),
		movement("bottom = end", "To the bottom", 1, onForm[*viewer]((*forms.Form).Jump)),
		movement("next_link = tab", "Next link", 1, onForm[*viewer]((*forms.Form).Tab)),
		movement("previous_link = shift+tab", "Previous link", -1, onForm[*viewer]((*forms.Form).Tab)),
		do("more = ctrl+o", "More about the record: files, links, versions, access…", (*viewer).showMore).inFooter("more"),
		do("raw = f3", "Show the raw JSON or XML", (*viewer).showRaw),
		do("go_to = ctrl+g", "Go to a field…", goToField[*viewer]),
		do("copy = ctrl+x", "Copy this value; again, the group around it", copyField[*viewer]),
		do("reload = f5", "Read the record again", (*viewer).reload),
	}
}

func recordActions() []*action {
	return []*action{
		anywhere("edit = ctrl+e", "Edit the record", editSelected).inFooter("edit").unless(cannotEditAnywhere).afterResults(),
		anywhere("new = ctrl+n", "New record…", chooseNewType).inFooter("new").unless(refusal(save.Create)),
		anywhere("duplicate = ctrl+y", "Duplicate the record", duplicateSelected).unless(refusalOnSelected(save.Create)).afterResults(),
		anywhere("template =", "Make a template of the record…", templateFromSelected).unless(refusalOnSelected(save.Create)),
		anywhere("delete = ctrl+d", "Delete the record, or put it in the trash…", deleteSelected).unless(refusalOnSelected(save.Delete)).afterResults(),
		transitionAction("restore = f9", "Restore the record from the trash", save.Restore, func(s schema.Status) bool { return !s.Trashed }).inFooter("restore"),
		transitionAction("publish =", "Publish the record", save.Publish, func(s schema.Status) bool { return s.Published }),
		transitionAction("unpublish =", "Unpublish the record", save.Unpublish, func(s schema.Status) bool { return !s.Published }),
		anywhere("retype =", "Change the record's type…", retypeSelected).unless(cannotRetype),
		anywhere("referrers = f7", "Links to and from the record", showRelations).unless(either(notConnected, noRecord)).afterResults(),
		anywhere("attach = f6", "Attach a file…", attachToSelected).unless(cannotChangeFiles).afterResults(),
		anywhere("files = f8", "Files: preview, download, add and delete", listFiles).unless(either(noFiles, noRecord, holdsNoFiles)).afterResults(),
		anywhere("reindex =", "Index the record again", reindexSelected).
			unless(either(lacks[client.Reindexer]("This repository indexes by itself"), refusalOnSelected(save.Update))),
		anywhere("recent = ctrl+r", "Open and recent records…", chooseRecent).inFooter("recent").unless(notConnected),
		anywhere("profile = f2", "Switch profile…", chooseProfile).inFooter("profile").unless(cannotSwitch),
		anywhere("add_profile =", "Add a server or a local catalogue…", askForProfile).unless(cannotSwitch),
		anywhere("language =", "Switch the language of labels…", chooseLanguage).unless(lacks[client.Translator]("This repository has one language")),
		anywhere("definitions =", "Fetch the definitions again", refreshTypes).unless(lacks[client.Refresher]("This repository has none to fetch")),
	}
}

func reviewActions() []*action {
	return []*action{
		do("save = enter ctrl+s", "Save; or if there are problems, go to the first", (*review).accept).hintedBy(ask((*review).acceptHint)),
		do("save_and_next = ctrl+n", "Save, and start the next record", (*review).acceptAndGoOn).inFooter("save and next").unless(ask((*review).cannotGoOn)),
		do("force = ctrl+f", "Send it anyway, and let the server judge", (*review).force).inFooter("send anyway").unless(ask((*review).cannotForce)),
		do("queue = ctrl+o", "Put it in the outbox, to send later", (*review).queue).unless(ask((*review).cannotQueue)),
	}
}

func pageActions() []*action {
	return []*action{
		do("back = esc enter", "Go back", pageScreen.back).inFooter("back"),
		movement("down = down", "Down", 1, pageScreen.scroll),
		movement("up = up", "Up", -1, pageScreen.scroll),
		movement("page_down = pgdown", "Next page", 1, pageScreen.turn),
		movement("page_up = pgup", "Previous page", -1, pageScreen.turn),
	}
}

func menuActions() []*action {
	return []*action{
		do("choose = enter", "Choose", (*menu).choose).inFooter("choose"),
		do("back = esc", "Close the list", (*menu).back).inFooter("close"),
		do("remove = ctrl+d", "Remove this template or saved search…", (*menu).remove).inFooter("remove").unless(ask((*menu).cannotRemove)),
		movement("down = down tab", "Next", 1, (*menu).move),
		movement("up = up shift+tab", "Previous", -1, (*menu).move),
		movement("page_down = pgdown", "Next page", menuHeight-1, (*menu).move),
		movement("page_up = pgup", "Previous page", 1-menuHeight, (*menu).move),
	}
}

func questionActions() []*action {
	return []*action{
		do("yes = y Y", "Yes", (*question).yes).hintedBy(ask(func(q *question, _ Context) string { return text.If(!q.isReview, q.verb) })),
		do("no = esc n N enter", "No", (*question).no).inFooter("cancel"),
	}
}

func promptActions() []*action {
	return []*action{
		do("enter = enter", "Next field; from the last, go ahead", (*prompt).enter).hintedBy(ask((*prompt).enterHint)),
		do("submit = ctrl+s", "Go ahead", (*prompt).submit),
		do("back = esc", "Cancel", (*prompt).back).inFooter("cancel"),
		movement("next = tab down", "Next field", 1, onForm[*prompt]((*forms.Form).Tab)),
		movement("previous = shift+tab up", "Previous field", -1, onForm[*prompt]((*forms.Form).Tab)),
	}
}

func globalActions() []*action {
	palette := anywhere("commands = ctrl+p", "List all commands", showPalette).inFooter("commands").unless(inPanel)
	palette.isMovement = true
	return []*action{
		palette,
		anywhere("help = f1", "Help", showHelp).inFooter("help"),
		anywhere("sign_in = f4", "Sign in…", func(ui Context) { askToSignIn(ui, func() { refreshAll(ui) }, nil, nil) }).unless(cannotSignIn),
		anywhere("sign_out =", "Sign out", signOut).unless(cannotSignOut),
		anywhere("quit = ctrl+c ctrl+q", "Quit", askToQuit),
	}
}

func inPanel(ui Context) string { return text.If(is[panel](ui.top()), "Close this first") }

func noQuerySyntax(ui Context) string {
	return text.If(ui.connection().facts.QuerySyntax == "", "This repository takes plain words only")
}

func unsorted(ui Context) string {
	return text.If(ui.connection().facts.Unsorted, "This server gives its hits in its own order only")
}

// keyedScreens has one of each screen on which a user's keys could clash.
func keyedScreens() (typedIn, others []screen) {
	typedIn = []screen{&browser{}, &editor{}, &menu{}, &prompt{}, &principalPicker{}, &prompt{folder: &folderList{}}}
	others = []screen{
		&filesScreen{}, &relationsScreen{}, &versionsScreen{}, &accessScreen{}, &viewer{}, &review{}, &mergeScreen{}, &draftsScreen{},
		&outboxScreen{}, &historyScreen{}, &facetScreen{}, &runScreen{}, &valuesScreen{}, &findingsScreen{}, &question{},
	}
	return typedIn, others
}

// rebound is the table of actions with a user's own keys in place of the usual ones.
func rebound(bindings map[string][]string) ([]section, error) {
	table := actionTable()
	if err := rebind(table, bindings); err != nil {
		return nil, err
	}
	typedIn, others := keyedScreens()
	return table, checkClashes(table, typedIn, others)
}

// CheckKeys says why the workbench would refuse a user's keys, or gives nil.
func CheckKeys(bindings map[string][]string) error {
	_, err := rebound(bindings)
	return err
}
