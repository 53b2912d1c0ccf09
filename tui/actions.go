package tui

import (
	"slices"

	"kartotek/tui/internal/account"
	"kartotek/tui/internal/browse"
	"kartotek/tui/internal/bulk"
	"kartotek/tui/internal/details"
	"kartotek/tui/internal/edit"
	"kartotek/tui/internal/formview"
	"kartotek/tui/internal/journal"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
	"kartotek/tui/internal/types"
	"kartotek/tui/internal/widget"
)

// actionTable is every action there is. Of two with the same key, the first wins;
// the footer shows them in this order, as far as they fit. The names are used in
// the configuration, and so must not change.
func actionTable() []shell.Section {
	table := sections()
	shell.Bind(table, keyMeanings)
	explain(table)
	return table
}

func sections() []shell.Section {
	return slices.Concat([]shell.Section{
		shell.NewSection("unreachable", "When the server cannot be reached", records.IsCutOff, account.UnreachableActions()),
		shell.NewSection("changes", "With changed cells", browse.HasChanges, browse.ChangesActions()),
		shell.NewSection("table", "Among the table's cells", shell.Is[*browse.CellScreen], browse.TableActions()),
		shell.NewSection("cell", "Typing in a cell", browse.IsInCell, browse.CellActions()),
		shell.NewSection("browse", "Browsing", shell.Is[*browse.Browser], browse.Actions()),
		shell.NewSection("view", "Viewing a record", shell.Is[*details.Viewer], details.ViewActions()),
		shell.NewSection("tree", "In the tree of wholes and parts", shell.Is[*browse.Tree], browse.TreeActions()),
		shell.NewSection("record", "Browsing or viewing", func(s shell.Screen) bool { return shell.Is[records.List](s) || shell.Is[*details.Viewer](s) }, slices.Concat(hierarchyActions(), recordActions(), aboutRecordActions(), edit.CopyActions(), types.Actions(), safetyActions())),
		shell.NewSection("narrow", "Browsing: narrowing the search", shell.Is[*browse.Browser], browse.NarrowingActions()),
		shell.NewSection("many", "Browsing: many records at once", shell.Is[*browse.Browser], append(markingActions(), bulkActions()...)),
		shell.NewSection("facets", "Among the counts beside the records", shell.Is[*browse.FacetScreen], browse.FacetActions()),
		shell.NewSection("link", "Picking a link", edit.IsPickingLink, append(edit.LinkActions(), edit.LookUpTargetAction())),
		shell.NewSection("template", "Making a template", shell.Is[*edit.TemplateEditor], edit.TemplateActions()),
		shell.NewSection("beside", "Editing with another record beside", edit.HasRecordBeside, edit.BesideActions()),
		shell.NewSection("leftovers", "Editing a copy with values that found no place", edit.HasLeftovers, edit.LeftoverActions()),
		shell.NewSection("recipe", "Writing the steps of a fix", shell.Is[*bulk.RecipeForm], bulk.RecipeActions()),
		shell.NewSection("fields", "Among a type's fields", shell.Is[*types.FieldsScreen], types.FieldsActions()),
		shell.NewSection("impact", "Reviewing a change of a type", shell.Is[*types.Review], types.ReviewActions()),
		shell.NewSection("edit", "Editing", shell.Is[formview.Screen], append(slices.Insert(formview.FormActions(), 3, edit.LookUpAction()), edit.RecordFormActions()...)),
		shell.NewSection("review", "Reviewing a save", shell.Is[*edit.Review], edit.ReviewActions()),
		shell.NewSection("merge", "Merging with a newer version", shell.Is[*edit.MergeScreen], edit.MergeActions()),
		shell.NewSection("fill", "Seeing what a library's record would fill", shell.Is[*edit.FillScreen], edit.FillActions()),
		shell.NewSection("drafts", "Among drafts", shell.Is[*journal.DraftsScreen], journal.DraftsActions()),
		shell.NewSection("outbox", "In the outbox", shell.Is[*journal.OutboxScreen], journal.OutboxActions()),
		shell.NewSection("history", "In the history", shell.Is[*journal.HistoryScreen], journal.HistoryActions()),
		shell.NewSection("run", "In the preview or the outcome of a run", shell.Is[*bulk.RunScreen], bulk.RunActions()),
		shell.NewSection("values", "Among a field's values", shell.Is[*bulk.ValuesScreen], bulk.ValuesActions()),
		shell.NewSection("candidates", "Among the candidates for many names", shell.Is[*bulk.CandidatesScreen], bulk.CandidatesActions()),
		shell.NewSection("hits", "Looking a name up", shell.Is[*formview.HitPicker], formview.HitActions()),
		shell.NewSection("findings", "Among the findings of a check", shell.Is[*bulk.FindingsScreen], bulk.FindingsActions()),
		shell.NewSection("combine", "Merging two duplicates", shell.Is[*bulk.MergeScreen], bulk.MergeActions()),
		shell.NewSection("edits", "Among drafts, in the outbox, the history, a run or a check", shell.Is[widget.LedgerScreen], widget.LedgerActions()),
	}, recordSections(), []shell.Section{
		shell.NewSection("page", "Reading a page", shell.Is[shell.PageScreen], shell.PageActions()),
		shell.NewSection("list", "In a list of choices", shell.Is[*shell.Menu], shell.MenuActions()),
		shell.NewSection("confirm", "Reviewing a change of access", shell.IsReviewQuestion, []*shell.Action{shell.Do("save", "Save", (*shell.Question).Yes)}),
		shell.NewSection("question", "Answering a question", shell.Is[*shell.Question], shell.QuestionActions()),
		shell.NewSection("prompt", "In a small form, such as for signing in", shell.Is[*shell.Prompt], shell.PromptActions()),
		shell.NewSection("app", shell.Everywhere, shell.Is[shell.Screen], globalActions()),
	})
}

func globalActions() []*shell.Action {
	palette := shell.Anywhere("commands = Commands", "List all commands", shell.ShowPalette).InFooter("commands").Unless(shell.InPanel)
	palette.IsMovement = true
	return []*shell.Action{
		palette,
		shell.Anywhere("help", "Help", shell.ShowHelp).InFooter("help"),
		shell.Anywhere("sign_in = Sign in", "Sign in…", func(ui shell.Context) { account.AskToSignIn(ui, func() { records.RefreshAll(ui) }, nil, nil) }).Unless(account.CannotSignIn),
		shell.Anywhere("sign_out", "Sign out", account.SignOut).Unless(account.CannotSignOut),
		shell.Anywhere("mouse = Mouse on or off", "Give the mouse back to the terminal, to select text; or take it again", shell.ToggleMouse),
		shell.Anywhere("quit", "Quit", edit.AskToQuit),
	}
}

// keyedScreens has one of each screen on which a user's keys could clash.
func keyedScreens() []shell.Screen {
	return []shell.Screen{
		&browse.Browser{}, &edit.Editor{}, &shell.Menu{}, &shell.Prompt{}, &details.PrincipalPicker{}, &shell.Prompt{Folder: &shell.FolderList{}},
		&details.FilesScreen{}, &details.RelationsScreen{}, &details.VersionsScreen{}, &details.AccessScreen{}, &details.Viewer{},
		&edit.Review{}, &edit.MergeScreen{}, &edit.FillScreen{}, &journal.DraftsScreen{}, &journal.OutboxScreen{}, &journal.HistoryScreen{},
		&browse.Tree{}, &browse.FacetScreen{}, &browse.CellScreen{}, &bulk.RunScreen{}, &bulk.ValuesScreen{}, &bulk.FindingsScreen{}, &bulk.MergeScreen{}, &shell.Question{},
		&types.FieldsScreen{}, &types.Review{}, &formview.HitPicker{}, &bulk.CandidatesScreen{},
	}
}

// rebound is the table of actions with a user's own keys in place of the usual ones.
func rebound(bindings map[string][]string) ([]shell.Section, error) {
	table := actionTable()
	if err := shell.Rebind(table, bindings); err != nil {
		return nil, err
	}
	return table, shell.CheckClashes(table, keyedScreens())
}

// CheckKeys says why the workbench would refuse a user's keys, or gives nil.
func CheckKeys(bindings map[string][]string) error {
	_, err := rebound(bindings)
	return err
}
