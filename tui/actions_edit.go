package tui

import (
	"cmp"

	"kartotek/forms"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

func askForm(question func(*forms.Form) string) func(Context) string {
	return ask(func(e editing, _ Context) string { return question(e.theForm()) })
}

func formCan(can func(*forms.Form) bool, reason string) func(Context) string {
	return askForm(func(f *forms.Form) string { return text.If(!can(f), reason) })
}

func inEditor(act func(*formEditor, Context)) func(editing, Context) {
	return func(e editing, ui Context) { act(e.theEditor(), ui) }
}

func askEditor(question func(*formEditor, Context) string) func(Context) string {
	return ask(func(e editing, ui Context) string { return question(e.theEditor(), ui) })
}

func inForm(act func(*forms.Form)) func(editing, Context) {
	return inEditor(func(e *formEditor, ui Context) { e.edit(ui, func() { act(e.form) }) })
}

func stepInForm(move func(*forms.Form, int)) func(editing, Context, int) {
	return func(e editing, ui Context, step int) { e.theEditor().edit(ui, func() { move(e.theForm(), step) }) }
}

func moveRepeat(spec, label string, step int) *action {
	return do(spec, label, inForm(func(f *forms.Form) { f.MoveRepeat(step) })).unless(askForm(func(f *forms.Form) string { return f.MoveBlocked(step) }))
}

// storeValue sets the focused field to a value that cannot be typed.
func storeValue(spec, label string, value *record.Node, allowed func(*schema.Field) bool) *action {
	return do(spec, label, inForm(func(f *forms.Form) { f.Store(value) })).unless(askForm(func(f *forms.Form) string {
		return cmp.Or(f.JSONBlocked(), text.If(!allowed(f.Focused().Field), "This field cannot hold that"))
	}))
}

func formActions() []*action {
	return append([]*action{
		do("save = ctrl+s", "Review the changes and save; or run the search", editing.submit).hintedBy(ask(editing.submitHint)).afterResults(),
		do("enter = enter", "Next field; or open the list, add, fold, or break the line", inForm((*forms.Form).Enter)).
			hintedBy(askForm((*forms.Form).EnterHint)).afterResults(),
		do("back = esc", "Close the list, or leave the editor", editing.back).inFooter("back"),
		movement("next = tab", "Next field", 1, stepInForm((*forms.Form).Tab)).afterResults(),
		movement("previous = shift+tab", "Previous field", -1, stepInForm((*forms.Form).Tab)).afterResults(),
		movement("down = down", "Down", 1, stepInForm((*forms.Form).Move)).afterResults(),
		movement("up = up", "Up", -1, stepInForm((*forms.Form).Move)).afterResults(),
		movement("page_down = pgdown", "Next page", 1, stepInForm((*forms.Form).Page)),
		movement("page_up = pgup", "Previous page", -1, stepInForm((*forms.Form).Page)),
		do("problem = ctrl+t", "Go to the next problem", inForm((*forms.Form).NextProblem)).
			hintedBy(askEditor((*formEditor).problemHint)).unless(formCan((*forms.Form).HasProblems, "There are no problems")),
		do("kind = f9", "Switch this field to another of its kinds…", inEditor((*formEditor).chooseVariant)).hintedBy(askForm(variantHint)).
			unless(formCan(hasVariants, "This field has only one kind")),
		do("all_fields = f2", "Show all the fields of a long form", inForm((*forms.Form).ShowAll)).inFooter("all fields").
			unless(formCan((*forms.Form).HoldsBack, "They are all shown")),
	}, append(structureActions(), toolActions()...)...)
}

func structureActions() []*action {
	return []*action{
		do("add = ctrl+n", "Add a repeat after this one", inForm((*forms.Form).AddRepeat)).
			hintedBy(askForm(func(f *forms.Form) string { return text.If(f.EnterHint() != "add", "add") })).unless(askForm((*forms.Form).AddBlocked)),
		do("remove = ctrl+d", "Remove this repeat, group or value", inEditor((*formEditor).remove)).
			hintedBy(askForm(func(f *forms.Form) string { return text.If(f.AddBlocked() == "", "remove") })).unless(askForm((*forms.Form).RemoveBlocked)),
		do("undo = ctrl+z", "Undo", inForm((*forms.Form).Undo)).inFooter("undo").unless(formCan((*forms.Form).CanUndo, "There is nothing to undo")),
		do("redo = ctrl+y", "Redo", inForm((*forms.Form).Redo)).inFooter("redo").unless(formCan((*forms.Form).CanRedo, "There is nothing to redo")),
		do("go_to = ctrl+g", "Go to a field…", goToField[editing]).inFooter("go to"),
		moveRepeat("move_up = shift+up f7", "Move this repeat up", -1),
		moveRepeat("move_down = shift+down f8", "Move this repeat down", 1),
		do("fold = ctrl+f", "Fold or unfold this group", inForm((*forms.Form).ToggleFold)).unless(formCan((*forms.Form).CanFold, "This field is not in a group")),
		do("rename =", "Rename this entry", inForm((*forms.Form).Rename)).unless(formCan((*forms.Form).CanRename, "This field's name is fixed")),
		storeValue("null =", "Set this field to null", record.NewNull(), func(f *schema.Field) bool { return f.Nullable || f.Kind == schema.Any }),
		storeValue("empty =", "Set this field to an empty text", record.NewString(""), func(f *schema.Field) bool { return f.Kind == schema.Text }),
	}
}

func toolActions() []*action {
	return []*action{
		do("copy = ctrl+x", "Copy this value; again, the group around it", copyField[editing]),
		do("paste = ctrl+v", "Paste the copied value or group", inEditor((*formEditor).paste)),
		do("character = ctrl+l", "Insert a special character…", inEditor((*formEditor).chooseCharacter)).
			unless(formCan(func(f *forms.Form) bool { return f.IsTyping() || f.IsChoosing() }, "This field takes no text")),
		do("follow = ctrl+o", "Look at the linked record", inEditor((*formEditor).followLink)).
			unless(formCan(func(f *forms.Form) bool { return f.Focused().Target() != "" }, "There is no link here")),
		do("json = f3", "Edit this field or group as JSON, or stop doing so", inForm((*forms.Form).ToggleJSON)).unless(askForm((*forms.Form).JSONBlocked)),
		do("external = f10", "Edit this field or group in $EDITOR", inEditor(func(e *formEditor, ui Context) { e.editOutside(ui, e.form.Value()) })).
			unless(askForm(func(f *forms.Form) string { return f.OutsideBlocked(f.Focused()) })),
		do("external_record =", "Edit the whole record in $EDITOR", inEditor(func(e *formEditor, ui Context) { e.editOutside(ui, e.form.Whole()) })).
			unless(askForm(func(f *forms.Form) string { return f.OutsideBlocked(f.Type().Bind(f.Content())) })),
	}
}
