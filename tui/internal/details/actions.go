package details

import (
	"kartotek/client"
	"kartotek/internal/text"
	"kartotek/tui/internal/formview"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

var (
	NoVersions = shell.Lacks[client.Versioner]("This repository keeps no versions")
	NoFormats  = shell.Lacks[client.FormatReader]("This repository has one format")
)

func FilesActions() []*shell.Action {
	isEmpty := shell.Ask((*FilesScreen).isEmpty)
	cannotChange := shell.Either(isEmpty, shell.Ask((*FilesScreen).isTheFileItself), CannotChangeFiles)
	return []*shell.Action{
		shell.Do("preview = Preview", "Preview the text or image", (*FilesScreen).preview).InFooter("view").Unless(isEmpty).AfterResults(),
		shell.Do("download = Download", "Download the file…", (*FilesScreen).askToDownload).InFooter("download").Unless(isEmpty).AfterResults(),
		shell.Do("add = Add file", "Add a file…", (*FilesScreen).add).InFooter("add").Unless(CannotChangeFiles),
		shell.Do("remove = Delete file", "Delete the file, or the link to it…", (*FilesScreen).remove).InFooter("delete").Unless(cannotChange).AfterResults(),
		shell.Do("replace = Replace file", "Replace the file…", (*FilesScreen).replace).InFooter("replace").Unless(cannotChange).AfterResults(),
		shell.Do("reload = Reload", "List the files again", (*FilesScreen).reload),
	}
}

func RelationsActions() []*shell.Action {
	return []*shell.Action{
		shell.Do("open = Open", "Open the record", (*RelationsScreen).open).InFooter("open"),
		shell.Do("unfold = Unfold", "Show this record's own links", (*RelationsScreen).unfold).
			InFooter("unfold").
			Unless(shell.Ask((*RelationsScreen).cannotUnfold)),
		shell.Do("fold = Fold", "Hide them, or go up a level", (*RelationsScreen).fold).InFooter("fold"),
	}
}

func VersionsActions() []*shell.Action {
	return []*shell.Action{
		shell.Do("make = Make version", "Make a version of the record as it is now…", (*VersionsScreen).askToMake).InFooter("make").Unless(records.CannotWrite),
		shell.Do("restore = Restore", "Restore this version, in the editor", (*VersionsScreen).restore).InFooter("restore").
			Unless(shell.Ask((*VersionsScreen).cannotRestore)).AfterResults(),
		shell.Do("mark = Compare with this", "Compare the others with this one", (*VersionsScreen).mark).InFooter("compare").
			Unless(shell.Ask(func(s *VersionsScreen, _ shell.Context) string {
				return text.If(s.Selected == s.against, "They are compared with this one already")
			})),
		shell.Do("open = Open", "Open this version", (*VersionsScreen).open).InFooter("open"),
	}
}

func AccessActions() []*shell.Action {
	return []*shell.Action{
		shell.Do("save = Save", "Review the change and save…", (*AccessScreen).review).InFooter("save").
			Unless(shell.Ask(func(s *AccessScreen, _ shell.Context) string {
				return text.If(!s.isEdited(), "There are no changes to save")
			})),
		shell.Do("add = Add", "Add a user or group to this list…", (*AccessScreen).add).InFooter("add").Unless(records.CannotWrite),
		shell.Do("remove = Remove", "Take this one out of the list", (*AccessScreen).remove).
			InFooter("remove").
			Unless(shell.Either(records.CannotWrite, shell.Ask((*AccessScreen).noName))),
		shell.Do("default = Default or empty", "Leave this list to the type's default; again, make it empty", (*AccessScreen).toggleDefault).
			HintedBy(shell.Ask((*AccessScreen).toggleHint)).Unless(records.CannotWrite),
		shell.Do("undo = Undo", "Undo; after a save, bring back the lists as they were", (*AccessScreen).undo).InFooter("undo").
			Unless(shell.Ask(func(s *AccessScreen, _ shell.Context) string {
				return text.If(len(s.earlier) == 0, "There is nothing to undo")
			})),
	}
}

func ViewActions() []*shell.Action {
	return []*shell.Action{
		shell.Do("follow = Follow link", "Follow the link, or fold the group", (*Viewer).enter).HintedBy(shell.Ask((*Viewer).enterHint)),
		shell.Do("back = Back", "Go back", (*Viewer).back).InFooter("back"),
		shell.Movement("down", "Down", 1, (*Viewer).move),
		shell.Movement("up", "Up", -1, (*Viewer).move),
		shell.Movement("page_down", "Next page", 1, (*Viewer).page),
		shell.Movement("page_up", "Previous page", -1, (*Viewer).page),
		shell.Movement("top", "To the top", -1, (*Viewer).jump),
		shell.Movement("bottom", "To the bottom", 1, (*Viewer).jump),
		shell.Movement("next_link", "Next link", 1, (*Viewer).tab),
		shell.Movement("previous_link", "Previous link", -1, (*Viewer).tab),
		shell.Do("next_hit = Next hit", "Show the next record of the list", func(v *Viewer, ui shell.Context) { v.leaf(ui, 1) }).
			InFooter("next").Unless(shell.Ask((*Viewer).noHits)),
		shell.Do("previous_hit = Previous hit", "Show the previous record of the list", func(v *Viewer, ui shell.Context) { v.leaf(ui, -1) }).
			Unless(shell.Ask((*Viewer).noHits)),
		shell.Do("more = More", "More about the record: files, links, versions, access…", (*Viewer).showMore).InFooter("more"),
		shell.Do("raw = Raw JSON or XML", "Show the raw JSON or XML", (*Viewer).showRaw),
		shell.Do("go_to = Go to field", "Go to a field…", (*Viewer).goToField),
		shell.Do("copy = Copy value", "Copy this value; again, the group around it", formview.CopyField[*Viewer]).Unless(shell.Ask((*Viewer).onReferrer)),
		shell.Do("reload = Reload", "Read the record again", (*Viewer).Reload),
	}
}
