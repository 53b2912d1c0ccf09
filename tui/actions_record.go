package tui

import (
	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/internal/text"
	"kartotek/tui/internal/account"
	"kartotek/tui/internal/browse"
	"kartotek/tui/internal/bulk"
	"kartotek/tui/internal/details"
	"kartotek/tui/internal/edit"
	"kartotek/tui/internal/journal"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

func recordActions() []*shell.Action {
	return []*shell.Action{
		shell.Anywhere("edit = Edit", "Edit the record", edit.OpenSelected).InFooter("edit").Unless(edit.CannotEditAnywhere).AfterResults(),
		shell.Anywhere("new = New record", "New record…", edit.ChooseNewType).InFooter("new").Unless(records.Refusal(save.Create)),
		shell.Anywhere("duplicate = Duplicate", "Duplicate the record", edit.DuplicateSelected).Unless(records.RefusalOnSelected(save.Create)).AfterResults(),
		shell.Anywhere("template = Make template", "Make a template of the record…", edit.TemplateFromSelected).Unless(records.RefusalOnSelected(save.Create)),
		shell.Anywhere("delete = Delete", "Delete the record, or put it in the trash…", details.DeleteSelected).
			Unless(records.RefusalOnSelected(save.Delete)).
			AfterResults(),
		details.TransitionAction("restore = Restore", "Restore the record from the trash", save.Restore).
			InFooter("restore"),
		details.TransitionAction("publish = Publish", "Publish the record", save.Publish),
		details.TransitionAction("unpublish = Unpublish", "Unpublish the record", save.Unpublish),
		shell.Anywhere("retype = Change type", "Change the record's type…", edit.RetypeSelected).Unless(edit.CannotRetype),
		shell.Anywhere("referrers = Links", "Links to and from the record", details.ShowRelations).
			Unless(shell.Either(shell.NotConnected, records.NoRecord)).
			AfterResults(),
		shell.Anywhere("attach = Attach file", "Attach a file…", details.AttachToSelected).Unless(details.CannotChangeFiles).AfterResults(),
		shell.Anywhere("files = Files", "Files: preview, download, add and delete", details.ListFiles).
			Unless(shell.Either(records.NoFiles, records.NoRecord, details.HoldsNoFiles)).
			AfterResults(),
		shell.Anywhere("reindex = Reindex", "Index the record again", details.ReindexSelected).
			Unless(shell.Either(shell.Lacks[client.Reindexer]("This repository indexes by itself"), records.RefusalOnSelected(save.Update))),
		shell.Anywhere("recent = Recent records", "Open and recent records…", edit.ChooseRecent).InFooter("recent").Unless(shell.NotConnected),
		shell.Anywhere("profile = Switch profile", "Switch profile…", account.ChooseProfile).InFooter("profile").Unless(account.CannotSwitch),
		shell.Anywhere("add_profile = Add profile", "Add a server or a local catalogue…", account.AskForProfile).Unless(account.CannotSwitch),
		shell.Anywhere("add_preset = Add preset", "Add a well-known catalogue, such as a national library's…", account.ChoosePreset).Unless(account.CannotSwitch),
		shell.Anywhere("language = Language", "Switch the language of labels…", account.ChooseLanguage).
			Unless(shell.Lacks[client.Translator]("This repository has one language")),
		shell.Anywhere("definitions = Refresh definitions", "Fetch the definitions again", account.RefreshTypes).
			Unless(shell.Lacks[client.Refresher]("This repository has none to fetch")),
	}
}

func markingActions() []*shell.Action {
	return []*shell.Action{
		shell.Do("mark = Mark", "Mark the record, or take its mark off", (*browse.Browser).ToggleMark).
			Unless(records.NoRecord).
			AfterResults().
			HintedBy(shell.Ask(func(b *browse.Browser, _ shell.Context) string { return text.If(len(b.Marked) > 0, "mark") })),
		shell.Do("menu = Many at once", "Work on the marked records, or on all that the search finds…", func(b *browse.Browser, ui shell.Context) {
			b.OfferBulk(ui, shell.ActionsNamed(ui, append(bulkNames(), movesOf(b)...)...))
		}).
			InFooter("many").
			Unless(shell.NotConnected).
			AfterResults(),
	}
}

// bulkNames are the entries of the menu that many.menu opens.
func bulkNames() []string {
	return shell.ActionNames([]shell.Section{shell.NewSection("many", "", nil, bulkActions())})
}

func bulkActions() []*shell.Action {
	noRecords := shell.Ask(records.List.HasNoScope)
	return []*shell.Action{
		shell.Do("fix = Fix", "Fix: make the same change to them all…", bulk.StartFix).Unless(shell.Either(records.Refusal(save.Update), noRecords)),
		shell.Do("values = Count values", "Count a field's values, and find near-duplicates…", bulk.ChooseFieldToCount).Unless(noRecords),
		shell.Do("reconcile = Reconcile names", "Reconcile: find identifiers for their names in a service…", bulk.ChooseNamesToReconcile).Unless(shell.Either(records.Refusal(save.Update), noRecords)),
		shell.Do("check = Check", "Check for invalid records, broken links and duplicates", bulk.StartCheck).Unless(noRecords),
		shell.Do("merge = Merge", "Merge the two marked records, side by side…", bulk.MergeMarked).Unless(shell.Ask(bulk.LacksTwoMarks)),
		shell.Do("export = Export", "Export to a spreadsheet or another file…", bulk.ExportAll).Unless(noRecords),
		shell.Do("export_fields = Export fields", "Export chosen fields…", bulk.ExportChosen).Unless(noRecords),
		shell.Do("import = Import", "Import a spreadsheet or another file…", bulk.AskToImport).Unless(records.Refusal(save.Update)),
		shell.Do("import_folder = Import folder", "Import a folder of scans or other files…", bulk.AskToImportFolder).
			Unless(shell.Either(records.Refusal(save.Update), bulk.KeepsNoFiles)),
		shell.Anywhere("add_types = Add types", "Add a type: from a spreadsheet, ready-made or your own…", addTypes).Unless(bulk.CannotAddTypes),
		shell.Do("mark_ids = Mark by ids", "Mark records by a list of ids…", (*browse.Browser).AskForIDs).Unless(shell.NotConnected),
		shell.Do("unmark = Unmark all", "Take all the marks off", (*browse.Browser).UnmarkAll).Unless(shell.Ask((*browse.Browser).HasNoMarks)),
		shell.Anywhere("runs = Runs", "Earlier runs: resume or undo one…", bulk.ChooseRun).Unless(shell.NotConnected),
	}
}

// aboutRecordActions belong with those on the selected record.
func aboutRecordActions() []*shell.Action {
	onRecord := func(spec, label string, run func(shell.Context), blocked func(shell.Context) string) *shell.Action {
		return shell.Anywhere(spec, label, run).Unless(shell.Either(blocked, records.NoRecord)).AfterResults()
	}
	return []*shell.Action{
		onRecord("versions", "Versions", details.ShowVersions, details.NoVersions),
		onRecord("access = Access", "Access: who may read and write", details.ShowAccess, shell.Lacks[client.AccessKeeper]("This repository has no access lists")),
		onRecord("methods = Call method", "Call a method of the record…", details.ChooseMethod, shell.Lacks[client.MethodCaller]("This repository has no methods")),
		onRecord("sections = Text and annotations", "Show the record's text, annotations or items…", details.ChooseSection, details.NoSections),
		onRecord("formats = Other format", "Show the record in another format…", details.ChooseFormat, details.NoFormats),
		shell.Anywhere("about = About", "About this repository", details.ShowIntroduction).
			Unless(shell.Lacks[client.Introducer]("This repository says nothing about itself")),
		shell.Anywhere("password = Change password", "Change my password…", account.ChangeOwnPassword).Unless(account.CannotChangePassword),
	}
}

func recordSections() []shell.Section {
	return []shell.Section{
		shell.NewSection("files", "Among a record's files", shell.Is[*details.FilesScreen], shell.AllUnless(records.NoFiles, details.FilesActions())),
		shell.NewSection("links", "In the tree of links", shell.Is[*details.RelationsScreen], details.RelationsActions()),
		shell.NewSection("versions", "Among versions", shell.Is[*details.VersionsScreen], shell.AllUnless(details.NoVersions, details.VersionsActions())),
		shell.NewSection("access", "In the access lists", shell.Is[*details.AccessScreen], details.AccessActions()),
		shell.NewSection("people", "Picking a user or group", shell.Is[*details.PrincipalPicker], []*shell.Action{
			shell.Do("choose = Add", "Add this one", (*details.PrincipalPicker).Choose).InFooter("add").AfterResults(),
		}),
		shell.NewSection("rows", "In the tree, or among files, links, versions, access lists or users", shell.Is[shell.RowScreen], shell.RowActions()),
		shell.NewSection("path", "Picking a file on this machine", shell.PicksPath, shell.PathActions()),
	}
}

func safetyActions() []*shell.Action {
	return append([]*shell.Action{
		shell.Anywhere("undo = Undo last save", "Undo my last saved change…", journal.UndoLast).Unless(records.Refusal(save.Update)),
		shell.Anywhere("history = History", "History of the record", journal.ShowHistoryOfSelected).Unless(records.NoRecord),
		shell.Anywhere("all_history = All history", "History of all changes from this machine", func(ui shell.Context) { journal.ShowHistory(ui, "") }),
		shell.Anywhere("drafts", "Drafts", journal.ShowDrafts),
		shell.Anywhere("outbox", "Outbox", journal.ShowOutbox).
			HintedBy(func(ui shell.Context) string { return text.If(records.UnsentCount(ui) > 0, "outbox") }),
	}, account.OfflineActions()...)
}
