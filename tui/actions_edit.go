package tui

import (
	"cmp"

	"kartotek/forms"
	"kartotek/internal/record"
	"kartotek/schema"
)

// The editor's part of the table of actions.

func editorThat(holds func(*editor) bool) func(screen) bool {
	return func(s screen) bool { return is[*editor](s) && holds(s.(*editor)) }
}

func askForm(question func(*forms.Form) string) func(*app) string {
	return ask(func(e *editor, _ *app) string { return question(e.form) })
}

func formCan(can func(*forms.Form) bool, reason string) func(*app) string {
	return askForm(func(f *forms.Form) string { return because(!can(f), reason) })
}

func inForm(act func(*forms.Form)) func(*editor, *app) {
	return func(e *editor, a *app) { e.edit(a, func() { act(e.form) }) }
}

func stepInForm(move func(*forms.Form, int)) func(*editor, *app, int) {
	return func(e *editor, a *app, step int) { e.edit(a, func() { move(e.form, step) }) }
}

func moveRepeat(spec, label string, step int) *action {
	return do(spec, label, inForm(func(f *forms.Form) { f.MoveRepeat(step) })).unless(askForm(func(f *forms.Form) string { return f.MoveBlocked(step) }))
}

// storeValue sets the focused field to a value that cannot be typed.
func storeValue(spec, label string, value *record.Node, allowed func(*schema.Field) bool) *action {
	return do(spec, label, inForm(func(f *forms.Form) { f.Store(value) })).unless(askForm(func(f *forms.Form) string {
		return cmp.Or(f.JSONBlocked(), because(!allowed(f.Focused().Field), "This field cannot hold that"))
	}))
}

func linkActions() []*action {
	return []*action{
		do("create = ctrl+n", "Create the record that is missing…", (*editor).offerToCreateTarget).inFooter("create").
			unless(ask((*editor).cannotCreateTarget)).afterResults(),
		do("inspect = ctrl+o", "Look at the selected record", func(e *editor, a *app) { a.view(e.form.Candidate()) }).inFooter("look").
			unless(formCan(func(f *forms.Form) bool { return f.Candidate() != "" }, "No record is selected")).afterResults(),
	}
}

func templateActions() []*action {
	return []*action{
		do("counter = ctrl+t", "Count this field up for each record, or stop doing so", (*editor).toggleCounter).inFooter("counter"),
	}
}

func editActions() []*action {
	return append([]*action{
		do("save = ctrl+s", "Review the changes and save; or run the search", (*editor).review).hintedBy(ask((*editor).saveHint)).afterResults(),
		do("enter = enter", "Next field; or open the list, add, fold, or break the line", inForm((*forms.Form).Enter)).
			hintedBy(askForm((*forms.Form).EnterHint)).afterResults(),
		do("back = esc", "Close the list, or leave the editor", (*editor).back).inFooter("back"),
		movement("next = tab", "Next field", 1, stepInForm((*forms.Form).Tab)).afterResults(),
		movement("previous = shift+tab", "Previous field", -1, stepInForm((*forms.Form).Tab)).afterResults(),
		movement("down = down", "Down", 1, stepInForm((*forms.Form).Move)).afterResults(),
		movement("up = up", "Up", -1, stepInForm((*forms.Form).Move)).afterResults(),
		movement("page_down = pgdown", "Next page", 1, stepInForm((*forms.Form).Page)),
		movement("page_up = pgup", "Previous page", -1, stepInForm((*forms.Form).Page)),
		do("problem = ctrl+t", "Go to the next problem", inForm((*forms.Form).NextProblem)).
			hintedBy(ask((*editor).problemHint)).unless(formCan((*forms.Form).HasProblems, "There are no problems")),
		do("kind = f9", "Switch this field to another of its kinds…", (*editor).chooseVariant).hintedBy(askForm(variantHint)).
			unless(formCan(hasVariants, "This field has only one kind")),
		do("all_fields = f2", "Show all the fields of a long form", inForm((*forms.Form).ShowAll)).inFooter("all fields").
			unless(formCan((*forms.Form).HoldsBack, "They are all shown")),
	}, append(structureActions(), toolActions()...)...)
}

func structureActions() []*action {
	return []*action{
		do("add = ctrl+n", "Add a repeat after this one", inForm((*forms.Form).AddRepeat)).
			hintedBy(askForm(func(f *forms.Form) string { return because(f.EnterHint() != "add", "add") })).unless(askForm((*forms.Form).AddBlocked)),
		do("remove = ctrl+d", "Remove this repeat, group or value", (*editor).remove).
			hintedBy(askForm(func(f *forms.Form) string { return because(f.AddBlocked() == "", "remove") })).unless(askForm((*forms.Form).RemoveBlocked)),
		do("undo = ctrl+z", "Undo", inForm((*forms.Form).Undo)).inFooter("undo").unless(formCan((*forms.Form).CanUndo, "There is nothing to undo")),
		do("redo = ctrl+y", "Redo", inForm((*forms.Form).Redo)).inFooter("redo").unless(formCan((*forms.Form).CanRedo, "There is nothing to redo")),
		do("go_to = ctrl+g", "Go to a field…", goToField[*editor]).inFooter("go to"),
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
		do("copy = ctrl+x", "Copy this value; again, the group around it", copyField[*editor]),
		do("paste = ctrl+v", "Paste the copied value or group", (*editor).paste),
		do("character = ctrl+l", "Insert a special character…", (*editor).chooseCharacter).
			unless(formCan(func(f *forms.Form) bool { return f.IsTyping() || f.IsChoosing() }, "This field takes no text")),
		do("follow = ctrl+o", "Look at the linked record", (*editor).followLink).
			unless(formCan(func(f *forms.Form) bool { return f.Focused().Target() != "" }, "There is no link here")),
		do("json = f3", "Edit this field or group as JSON, or stop doing so", inForm((*forms.Form).ToggleJSON)).unless(askForm((*forms.Form).JSONBlocked)),
		do("external = f10", "Edit this field or group in $EDITOR", func(e *editor, a *app) { e.editOutside(a, e.form.Value()) }).
			unless(askForm(func(f *forms.Form) string { return f.OutsideBlocked(f.Focused()) })),
		do("external_record =", "Edit the whole record in $EDITOR", func(e *editor, a *app) { e.editOutside(a, e.form.Whole()) }).
			unless(askForm(func(f *forms.Form) string { return f.OutsideBlocked(f.Type().Bind(f.Content())) })),
		do("attach = f6", "Attach a file…", (*editor).askForFile).unless(ask((*editor).cannotAttach)),
		do("id =", "Choose the new record's handle or suffix…", (*editor).askForID).unless(ask((*editor).cannotChooseID)),
		do("template =", "Make a template of this record…", (*editor).startTemplate).unless(ask((*editor).notARecord)),
		do("switch = ctrl+r", "Keep this open, and go to another record…", (*editor).chooseOther).unless(ask((*editor).cannotPark)),
		do("reload = f5", "Start again from the latest saved version…", (*editor).askToReload).
			unless(ask(func(e *editor, _ *app) string { return because(e.base == nil, "This record has not been saved yet") })),
	}
}
