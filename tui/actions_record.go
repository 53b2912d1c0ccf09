package tui

import (
	"kartotek/client"
	"kartotek/internal/text"
)

// The part of the table of actions for what a record has beside its fields.

// aboutRecordActions belong with those on the selected record.
func aboutRecordActions() []*action {
	onRecord := func(spec, label string, run func(Context), blocked func(Context) string) *action {
		return anywhere(spec, label, run).unless(either(blocked, noRecord)).afterResults()
	}
	return []*action{
		onRecord("versions =", "Versions", showVersions, noVersions),
		onRecord("access =", "Access: who may read and write", showAccess, lacks[client.AccessKeeper]("This repository has no access lists")),
		onRecord("methods =", "Call a method of the record…", chooseMethod, lacks[client.MethodCaller]("This repository has no methods")),
		onRecord("sections =", "Show the record's text, annotations or items…", chooseSection, noSections),
		onRecord("formats =", "Show the record in another format…", chooseFormat, noFormats),
		anywhere("about =", "About this repository", showIntroduction).unless(lacks[client.Introducer]("This repository says nothing about itself")),
		anywhere("password =", "Change my password…", changeOwnPassword).unless(cannotChangePassword),
	}
}

func recordSections() []section {
	return []section{
		newSection("files", "Among a record's files", is[*filesScreen], allUnless(noFiles, filesActions())),
		newSection("links", "In the tree of links", is[*relationsScreen], relationsActions()),
		newSection("versions", "Among versions", is[*versionsScreen], allUnless(noVersions, versionsActions())),
		newSection("access", "In the access lists", is[*accessScreen], accessActions()),
		newSection("people", "Picking a user or group", is[*principalPicker], []*action{
			do("choose = enter", "Add this one", (*principalPicker).choose).inFooter("add").afterResults(),
		}),
		newSection("rows", "Among files, links, versions, access lists or users", is[rowScreen], rowActions()),
		newSection("path", "Picking a file on this machine", picksPath, pathActions()),
	}
}

var (
	noVersions = lacks[client.Versioner]("This repository keeps no versions")
	noFormats  = lacks[client.FormatReader]("This repository has one format")
)

// allUnless is for a screen that can outlast its capability: the user may go offline in a record opened from it.
func allUnless(blocked func(Context) string, actions []*action) []*action {
	for _, ac := range actions {
		if ac.blocked == nil {
			ac.unless(blocked)
		} else {
			ac.unless(either(blocked, ac.blocked))
		}
	}
	return actions
}

func filesActions() []*action {
	isEmpty := ask((*filesScreen).isEmpty)
	cannotChange := either(isEmpty, ask((*filesScreen).isTheFileItself), cannotChangeFiles)
	return []*action{
		do("preview = enter", "Preview the text or image", (*filesScreen).preview).inFooter("view").unless(isEmpty).afterResults(),
		do("download = ctrl+s", "Download the file…", (*filesScreen).askToDownload).inFooter("download").unless(isEmpty).afterResults(),
		do("add = f6 ctrl+n", "Add a file…", (*filesScreen).add).inFooter("add").unless(cannotChangeFiles),
		do("remove = ctrl+d", "Delete the file, or the link to it…", (*filesScreen).remove).inFooter("delete").unless(cannotChange).afterResults(),
		do("replace = ctrl+r", "Replace the file…", (*filesScreen).replace).inFooter("replace").unless(cannotChange).afterResults(),
		do("reload = f5", "List the files again", (*filesScreen).reload),
	}
}

func relationsActions() []*action {
	return []*action{
		do("open = enter", "Open the record", (*relationsScreen).open).inFooter("open"),
		do("unfold = right", "Show this record's own links", (*relationsScreen).unfold).inFooter("unfold").unless(ask((*relationsScreen).cannotUnfold)),
		do("fold = left", "Hide them, or go up a level", (*relationsScreen).fold).inFooter("fold"),
	}
}

func versionsActions() []*action {
	return []*action{
		do("make = ctrl+n", "Make a version of the record as it is now…", (*versionsScreen).askToMake).inFooter("make").unless(cannotWrite),
		do("restore = ctrl+e", "Restore this version, in the editor", (*versionsScreen).restore).inFooter("restore").
			unless(ask((*versionsScreen).cannotRestore)).afterResults(),
		do("mark = ctrl+x", "Compare the others with this one", (*versionsScreen).mark).inFooter("compare").
			unless(ask(func(s *versionsScreen, _ Context) string {
				return text.If(s.selected == s.against, "They are compared with this one already")
			})),
		do("open = enter", "Open this version", (*versionsScreen).open).inFooter("open"),
	}
}

func accessActions() []*action {
	return []*action{
		do("save = ctrl+s", "Review the change and save…", (*accessScreen).review).inFooter("save").
			unless(ask(func(s *accessScreen, _ Context) string { return text.If(!s.isEdited(), "There are no changes to save") })),
		do("add = enter ctrl+n", "Add a user or group to this list…", (*accessScreen).add).inFooter("add").unless(cannotWrite),
		do("remove = ctrl+d", "Take this one out of the list", (*accessScreen).remove).inFooter("remove").unless(either(cannotWrite, ask((*accessScreen).noName))),
		do("default = ctrl+t", "Leave this list to the type's default; again, make it empty", (*accessScreen).toggleDefault).
			hintedBy(ask((*accessScreen).toggleHint)).unless(cannotWrite),
		do("undo = ctrl+z", "Undo; after a save, bring back the lists as they were", (*accessScreen).undo).inFooter("undo").
			unless(ask(func(s *accessScreen, _ Context) string {
				return text.If(len(s.earlier) == 0, "There is nothing to undo")
			})),
	}
}

func rowActions() []*action {
	return []*action{
		do("back = esc", "Go back", rowScreen.back).inFooter("back"),
		movement("down = down tab", "Next", 1, rowScreen.step).afterResults(),
		movement("up = up shift+tab", "Previous", -1, rowScreen.step).afterResults(),
		movement("page_down = pgdown", "Next page", 1, rowScreen.leap),
		movement("page_up = pgup", "Previous page", -1, rowScreen.leap),
	}
}

func pathActions() []*action {
	return []*action{
		do("enter = enter", "Go into the folder, or take the file", (*prompt).takePath).hintedBy(ask((*prompt).takePathHint)).afterResults(),
		do("complete = tab", "Complete the name", (*prompt).completePath).inFooter("complete").afterResults(),
		movement("down = down", "Next in the folder", 1, (*prompt).moveInFolder).inFooter("pick").afterResults(),
		movement("up = up", "Previous in the folder", -1, (*prompt).moveInFolder).afterResults(),
		movement("page_down = pgdown", "Next page", folderHeight-1, (*prompt).moveInFolder).afterResults(),
		movement("page_up = pgup", "Previous page", 1-folderHeight, (*prompt).moveInFolder).afterResults(),
	}
}
