package tui

import (
	"kartotek/client"
	"kartotek/forms"
	"kartotek/internal/save"
	"kartotek/schema"
)

const everywhere = "Everywhere"

// actionTable is every action there is. Of two with the same key, the first wins;
// the footer shows them in this order, as far as they fit.
func actionTable() []section {
	return []section{
		{"Browsing", is[*browser], browseActions()},
		{"Viewing a record", is[*viewer], viewActions()},
		{"Browsing or viewing", func(s screen) bool { return is[*browser](s) || is[*viewer](s) }, recordActions()},
		{"Editing", is[*editor], editActions()},
		{"Reviewing a save", is[*review], reviewActions()},
		{"After a conflict", is[*conflictScreen], []*action{
			do("f5", "Start again from the latest saved version…", (*conflictScreen).startAgain).inFooter("start again"),
		}},
		{"Reading a page", is[pageScreen], pageActions()},
		{"In a list of choices", is[*menu], menuActions()},
		{"Answering a question", is[*question], questionActions()},
		{"Signing in or adding a profile", is[*prompt], promptActions()},
		{everywhere, is[screen], globalActions()},
	}
}

func browseActions() []*action {
	return []*action{
		do("enter", "Open the record", (*browser).open).inFooter("open").unless(ask((*browser).noSelection)).afterResults(),
		movement("down", "Next record", 1, (*browser).move).afterResults(),
		movement("up", "Previous record", -1, (*browser).move).afterResults(),
		movement("pgdown", "Next page", 1, (*browser).page).afterResults(),
		movement("pgup", "Previous page", -1, (*browser).page).afterResults(),
		movement("tab", "Show the next type", 1, (*browser).cycleType).inFooter("type").unless((*app).notConnected),
		movement("shift+tab", "Show the previous type", -1, (*browser).cycleType).unless((*app).notConnected),
		do("ctrl+t", "Filter by type…", (*browser).chooseType).unless((*app).notConnected),
		do("ctrl+o", "Sort by…", (*browser).chooseSort).unless(either((*app).notConnected, unsorted)),
		do("ctrl+f", "Search by form…", (*browser).chooseSearchForm).unless(lacks[client.FormSearcher]("This repository has no search forms")),
		do("ctrl+l", "Switch between plain words and the server's query syntax", (*browser).toggleRaw).unless(noQuerySyntax),
		do("f5", "Search again, or connect again", (*browser).reload).hintedBy(func(a *app) string { return because(!a.isOpen, "retry") }),
		do("esc", "Clear the search, then the filter; or go back", (*browser).back),
	}
}

func viewActions() []*action {
	return []*action{
		do("enter", "Follow the link, or fold the group", (*viewer).enter).hintedBy(ask((*viewer).enterHint)),
		do("esc backspace", "Go back", (*viewer).back).inFooter("back"),
		movement("down", "Down", 1, onForm[*viewer]((*forms.Form).Move)),
		movement("up", "Up", -1, onForm[*viewer]((*forms.Form).Move)),
		movement("pgdown", "Next page", 1, onForm[*viewer]((*forms.Form).Page)),
		movement("pgup", "Previous page", -1, onForm[*viewer]((*forms.Form).Page)),
		movement("home", "To the top", -1, onForm[*viewer]((*forms.Form).Jump)),
		movement("end", "To the bottom", 1, onForm[*viewer]((*forms.Form).Jump)),
		movement("tab", "Next link", 1, onForm[*viewer]((*forms.Form).Tab)),
		movement("shift+tab", "Previous link", -1, onForm[*viewer]((*forms.Form).Tab)),
		do("f3", "Show the raw JSON", (*viewer).showRaw).inFooter("raw"),
		do("ctrl+g", "Go to a field…", goToField[*viewer]),
		do("f5", "Read the record again", (*viewer).reload),
	}
}

func recordActions() []*action {
	return []*action{
		anywhere("ctrl+e", "Edit the record", editSelected).inFooter("edit").unless(cannotEdit).afterResults(),
		anywhere("ctrl+n", "New record…", (*app).chooseNewType).inFooter("new").unless(refusal(save.Create)),
		anywhere("ctrl+y", "Duplicate the record", duplicateSelected).unless(refusalOnSelected(save.Create)).afterResults(),
		anywhere("ctrl+d", "Delete the record, or put it in the trash…", deleteSelected).unless(refusalOnSelected(save.Delete)).afterResults(),
		transitionAction("f9", "Restore the record from the trash", save.Restore, func(s schema.Status) bool { return !s.Trashed }).inFooter("restore"),
		transitionAction("", "Publish the record", save.Publish, func(s schema.Status) bool { return s.Published }),
		transitionAction("", "Unpublish the record", save.Unpublish, func(s schema.Status) bool { return !s.Published }),
		anywhere("", "Change the record's type…", retypeSelected).unless(cannotRetype),
		anywhere("f7", "Records that link here…", showReferrers).afterResults().
			unless(either(lacks[client.ReferrerLister]("This repository does not list them"), noRecord)),
		anywhere("f6", "Attach a file…", attachToSelected).unless(either(noFiles, cannotEdit)).afterResults(),
		anywhere("f8", "List the files, and download one…", listFiles).unless(either(noFiles, noRecord)).afterResults(),
		anywhere("", "Index the record again", reindexSelected).
			unless(either(lacks[client.Reindexer]("This repository indexes by itself"), refusalOnSelected(save.Update))),
		anywhere("ctrl+r", "Recent records…", (*app).chooseRecent).inFooter("recent").unless((*app).notConnected),
		anywhere("f2", "Switch profile…", (*app).chooseProfile).inFooter("profile").unless((*app).cannotSwitch),
		anywhere("", "Switch the language of labels…", (*app).chooseLanguage).unless(lacks[client.Translator]("This repository has one language")),
		anywhere("", "Fetch the definitions again", (*app).refreshTypes).unless(lacks[client.Refresher]("This repository has none to fetch")),
		anywhere("", "Add a server or a local catalogue…", (*app).askForProfile).unless((*app).cannotSwitch),
	}
}

func editActions() []*action {
	form := func(question func(*forms.Form) string) func(*app) string {
		return ask(func(e *editor, _ *app) string { return question(e.form) })
	}
	run := func(act func(*forms.Form)) func(*editor, *app) {
		return func(e *editor, a *app) { e.edit(a, func() { act(e.form) }) }
	}
	step := func(move func(*forms.Form, int)) func(*editor, *app, int) {
		return func(e *editor, a *app, step int) { e.edit(a, func() { move(e.form, step) }) }
	}
	moveRepeat := func(keys, label string, by int) *action {
		return do(keys, label, run(func(f *forms.Form) { f.MoveRepeat(by) })).unless(form(func(f *forms.Form) string { return f.MoveBlocked(by) }))
	}
	return []*action{
		do("ctrl+s", "Review the changes and save; or run the search", (*editor).review).hintedBy(ask((*editor).saveHint)).afterResults(),
		do("enter", "Next field; or open the list, add, fold, or break the line", run((*forms.Form).Enter)).
			hintedBy(form((*forms.Form).EnterHint)).afterResults(),
		do("esc", "Close the list, or leave the editor", (*editor).back).inFooter("back"),
		movement("tab", "Next field", 1, step((*forms.Form).Tab)).afterResults(),
		movement("shift+tab", "Previous field", -1, step((*forms.Form).Tab)).afterResults(),
		movement("down", "Down", 1, step((*forms.Form).Move)).afterResults(),
		movement("up", "Up", -1, step((*forms.Form).Move)).afterResults(),
		movement("pgdown", "Next page", 1, step((*forms.Form).Page)),
		movement("pgup", "Previous page", -1, step((*forms.Form).Page)),
		do("ctrl+t", "Go to the next problem", run((*forms.Form).NextProblem)).
			hintedBy(ask((*editor).problemHint)).unless(form(func(f *forms.Form) string { return because(!f.HasProblems(), "There are no problems") })),
		do("f2", "Show all the fields of a long form", run((*forms.Form).ShowAll)).inFooter("all fields").
			unless(form(func(f *forms.Form) string { return because(!f.HoldsBack(), "They are all shown") })),
		do("ctrl+n", "Add a repeat after this one", run((*forms.Form).AddRepeat)).
			hintedBy(form(func(f *forms.Form) string { return because(f.EnterHint() != "add", "add") })).unless(form((*forms.Form).AddBlocked)),
		do("ctrl+d", "Remove this repeat, group or value", (*editor).remove).
			hintedBy(form(func(f *forms.Form) string { return because(f.AddBlocked() == "", "remove") })).unless(form((*forms.Form).RemoveBlocked)),
		do("ctrl+z", "Undo", run((*forms.Form).Undo)).inFooter("undo").
			unless(form(func(f *forms.Form) string { return because(!f.CanUndo(), "There is nothing to undo") })),
		do("ctrl+y", "Redo", run((*forms.Form).Redo)).inFooter("redo").
			unless(form(func(f *forms.Form) string { return because(!f.CanRedo(), "There is nothing to redo") })),
		do("ctrl+g", "Go to a field…", goToField[*editor]).inFooter("go to"),
		moveRepeat("shift+up f7", "Move this repeat up", -1),
		moveRepeat("shift+down f8", "Move this repeat down", 1),
		do("ctrl+f", "Fold or unfold this group", run((*forms.Form).ToggleFold)).
			unless(form(func(f *forms.Form) string { return because(!f.CanFold(), "This field is not in a group") })),
		do("ctrl+o", "Look at the linked record", (*editor).followLink).
			unless(form(func(f *forms.Form) string { return because(f.Focused().Target() == "", "There is no link here") })),
		do("f3", "Edit this field or group as JSON, or stop doing so", run((*forms.Form).ToggleJSON)).unless(form((*forms.Form).JSONBlocked)),
		do("f6", "Attach a file…", (*editor).askForFile).unless(ask((*editor).cannotAttach)),
		do("f5", "Start again from the latest saved version…", (*editor).askToReload).
			unless(ask(func(e *editor, _ *app) string { return because(e.base == nil, "This record has not been saved yet") })),
		do("ctrl+v", "Explain how to paste", func(_ *editor, a *app) {
			a.say("Paste with your terminal's own key, such as ctrl+shift+v or shift+insert")
		}),
	}
}

func reviewActions() []*action {
	return []*action{
		do("enter ctrl+s", "Save; or if there are problems, go to the first", (*review).accept).hintedBy(ask((*review).acceptHint)),
		do("ctrl+f", "Send it anyway, and let the server judge", (*review).force).inFooter("send anyway").unless(ask((*review).cannotForce)),
		do("ctrl+o", "Look at the newest records of this type", (*review).showNewest).inFooter("look for it").
			unless(ask(func(r *review, _ *app) string {
				return because(!r.mayDuplicate(), "Only after a create that got no reply")
			})),
	}
}

func pageActions() []*action {
	return []*action{
		do("esc enter", "Go back", pageScreen.back).inFooter("back"),
		movement("down", "Down", 1, pageScreen.scroll),
		movement("up", "Up", -1, pageScreen.scroll),
		movement("pgdown", "Next page", 1, pageScreen.turn),
		movement("pgup", "Previous page", -1, pageScreen.turn),
	}
}

func menuActions() []*action {
	return []*action{
		do("enter", "Choose", (*menu).choose).inFooter("choose"),
		do("esc", "Close the list", (*menu).back).inFooter("close"),
		movement("down tab", "Next", 1, (*menu).move),
		movement("up shift+tab", "Previous", -1, (*menu).move),
		movement("pgdown", "Next page", menuHeight-1, (*menu).move),
		movement("pgup", "Previous page", 1-menuHeight, (*menu).move),
	}
}

func questionActions() []*action {
	return []*action{
		do("y Y", "Yes", (*question).yes).hintedBy(ask(func(q *question, _ *app) string { return q.verb })),
		do("esc n N enter", "No", (*question).no).inFooter("cancel"),
	}
}

func promptActions() []*action {
	return []*action{
		do("enter", "Next field; from the last, go ahead", (*prompt).enter).hintedBy(ask((*prompt).enterHint)),
		do("ctrl+s", "Go ahead", (*prompt).submit),
		do("esc", "Cancel", (*prompt).back).inFooter("cancel"),
		movement("tab down", "Next field", 1, onForm[*prompt]((*forms.Form).Tab)),
		movement("shift+tab up", "Previous field", -1, onForm[*prompt]((*forms.Form).Tab)),
	}
}

func globalActions() []*action {
	palette := anywhere("ctrl+p", "List all commands", (*app).showPalette).inFooter("commands").unless(inPanel)
	palette.isMovement = true
	return []*action{
		palette,
		anywhere("f1", "Help", (*app).showHelp).inFooter("help"),
		anywhere("f4", "Sign in…", func(a *app) { a.askToSignIn(a.afterChangeOfUser, nil, nil) }).unless((*app).cannotSignIn),
		anywhere("", "Sign out", (*app).signOut).unless((*app).cannotSignOut),
		anywhere("ctrl+c ctrl+q", "Quit", (*app).askToQuit),
	}
}

func inPanel(a *app) string { return because(is[panel](a.top()), "Close this first, with esc") }

func noQuerySyntax(a *app) string {
	return because(a.facts.QuerySyntax == "", "This repository takes plain words only")
}

func unsorted(a *app) string {
	return because(a.facts.Unsorted, "This server gives its hits in its own order only")
}
