package formview

import (
	"cmp"

	"kartotek/forms"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/shell"
)

func askForm(question func(*forms.Form) string) func(shell.Context) string {
	return shell.Ask(func(e Screen, _ shell.Context) string { return question(e.TheForm()) })
}

func FormCan(can func(*forms.Form) bool, reason string) func(shell.Context) string {
	return askForm(func(f *forms.Form) string { return text.If(!can(f), reason) })
}

func InEditor(act func(*Editor, shell.Context)) func(Screen, shell.Context) {
	return func(e Screen, ui shell.Context) { act(e.theEditor(), ui) }
}

func AskEditor(question func(*Editor, shell.Context) string) func(shell.Context) string {
	return shell.Ask(func(e Screen, ui shell.Context) string { return question(e.theEditor(), ui) })
}

func inForm(act func(*forms.Form)) func(Screen, shell.Context) {
	return InEditor(func(e *Editor, ui shell.Context) { e.Edit(ui, func() { act(e.Form) }) })
}

func stepInForm(move func(*forms.Form, int)) func(Screen, shell.Context, int) {
	return func(e Screen, ui shell.Context, step int) { e.theEditor().Edit(ui, func() { move(e.TheForm(), step) }) }
}

func moveRepeat(spec, label string, step int) *shell.Action {
	return shell.Do(spec, label, inForm(func(f *forms.Form) { f.MoveRepeat(step) })).Unless(askForm(func(f *forms.Form) string { return f.MoveBlocked(step) }))
}

// storeValue sets the focused field to a value that cannot be typed.
func storeValue(spec, label string, value *record.Node, allowed func(*schema.Field) bool) *shell.Action {
	return shell.Do(spec, label, inForm(func(f *forms.Form) { f.Store(value) })).Unless(askForm(func(f *forms.Form) string {
		return cmp.Or(f.JSONBlocked(), text.If(!allowed(f.Focused().Field), "This field cannot hold that"))
	}))
}

func FormActions() []*shell.Action {
	return append([]*shell.Action{
		shell.Do("save = Save", "Review the changes and save; or run the search", Screen.Submit).HintedBy(shell.Ask(Screen.SubmitHint)).AfterResults(),
		shell.Do("enter = Enter", "Next field; or open the list, add, fold, or break the line", inForm((*forms.Form).Enter)).
			HintedBy(askForm((*forms.Form).EnterHint)).AfterResults(),
		shell.Do("back = Back", "Close the list, or leave the editor", Screen.Back).InFooter("back"),
		shell.Movement("next", "Next field", 1, stepInForm((*forms.Form).Tab)).AfterResults(),
		shell.Movement("previous", "Previous field", -1, stepInForm((*forms.Form).Tab)).AfterResults(),
		shell.Movement("down", "Down", 1, stepInForm((*forms.Form).Move)).AfterResults(),
		shell.Movement("up", "Up", -1, stepInForm((*forms.Form).Move)).AfterResults(),
		shell.Movement("page_down", "Next page", 1, stepInForm((*forms.Form).Page)),
		shell.Movement("page_up", "Previous page", -1, stepInForm((*forms.Form).Page)),
		shell.Do("problem = Next problem", "Go to the next problem", inForm((*forms.Form).NextProblem)).
			HintedBy(AskEditor((*Editor).problemHint)).Unless(FormCan((*forms.Form).HasProblems, "There are no problems")),
		shell.Do("rules = Field's rules", "Show what this field takes, with its pattern", InEditor((*Editor).showRules)).HintedBy(askForm(rulesHint)),
		shell.Do("kind = Switch kind", "Switch this field to another of its kinds…", InEditor((*Editor).chooseVariant)).HintedBy(askForm(variantHint)).
			Unless(FormCan(hasVariants, "This field has only one kind")),
		shell.Do("fold = Fold", "Fold or unfold this group", inForm((*forms.Form).ToggleFold)).
			HintedBy(askForm(func(f *forms.Form) string { return text.If(f.CanUnfoldChain(), "unfold") })).
			Unless(FormCan((*forms.Form).CanFold, "This field is not in a group")),
		shell.Do("all_fields = All fields", "Show all the fields of a long form", inForm((*forms.Form).ShowAll)).InFooter("all fields").
			Unless(FormCan((*forms.Form).HoldsBack, "They are all shown")),
	}, append(structureActions(), toolActions()...)...)
}

func structureActions() []*shell.Action {
	return []*shell.Action{
		shell.Do("add = Add repeat", "Add a repeat after this one", inForm((*forms.Form).AddRepeat)).
			HintedBy(askForm(func(f *forms.Form) string { return text.If(f.EnterHint() != "add", "add") })).Unless(askForm((*forms.Form).AddBlocked)),
		shell.Do("remove = Remove", "Remove this repeat, group or value", InEditor((*Editor).remove)).
			HintedBy(askForm(func(f *forms.Form) string { return text.If(f.AddBlocked() == "", "remove") })).Unless(askForm((*forms.Form).RemoveBlocked)),
		shell.Do("undo", "Undo", inForm((*forms.Form).Undo)).InFooter("undo").Unless(FormCan((*forms.Form).CanUndo, "There is nothing to undo")),
		shell.Do("redo", "Redo", inForm((*forms.Form).Redo)).InFooter("redo").Unless(FormCan((*forms.Form).CanRedo, "There is nothing to redo")),
		shell.Do("go_to = Go to field", "Go to a field…", GoToField[Screen]).InFooter("go to"),
		moveRepeat("move_up = Move up", "Move this repeat up", -1),
		moveRepeat("move_down = Move down", "Move this repeat down", 1),
		shell.Do("rename = Rename entry", "Rename this entry", inForm((*forms.Form).Rename)).Unless(FormCan((*forms.Form).CanRename, "This field's name is fixed")),
		storeValue("null = Set to null", "Set this field to null", record.NewNull(), func(f *schema.Field) bool { return f.Nullable || f.Kind == schema.Any }),
		storeValue("empty = Set to empty text", "Set this field to an empty text", record.NewString(""), func(f *schema.Field) bool { return f.Kind == schema.Text }),
	}
}

func toolActions() []*shell.Action {
	return []*shell.Action{
		shell.Do("copy = Copy value", "Copy this value; again, the group around it", CopyField[Screen]),
		shell.Do("paste = Paste", "Paste the copied value or group", InEditor((*Editor).paste)),
		shell.Do("character = Special character", "Insert a special character…", InEditor((*Editor).chooseCharacter)).
			Unless(FormCan(func(f *forms.Form) bool { return f.IsTyping() || f.IsChoosing() }, "This field takes no text")),
		shell.Do("follow = Look at link", "Look at the linked record", InEditor((*Editor).followLink)).
			Unless(FormCan(func(f *forms.Form) bool { return f.Focused().Target() != "" }, "There is no link here")),
		shell.Do("json = Edit as JSON", "Edit this field or group as JSON, or stop doing so", inForm((*forms.Form).ToggleJSON)).
			Unless(askForm((*forms.Form).JSONBlocked)),
		shell.Do("external = Field in $EDITOR", "Edit this field or group in $EDITOR", InEditor(func(e *Editor, ui shell.Context) { e.editOutside(ui, e.Form.Value()) })).
			Unless(askForm(func(f *forms.Form) string { return f.OutsideBlocked(f.Focused()) })),
		shell.Do("external_record = Record in $EDITOR", "Edit the whole record in $EDITOR", InEditor(func(e *Editor, ui shell.Context) { e.editOutside(ui, e.Form.Whole()) })).
			Unless(askForm(func(f *forms.Form) string { return f.OutsideBlocked(f.Type().Bind(f.Content())) })),
	}
}
