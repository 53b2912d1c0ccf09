package tui

import (
	"kartotek/forms"
	"kartotek/internal/text"
)

func linkActions() []*action {
	return []*action{
		do("create = ctrl+n", "Create the record that is missing…", inEditor((*formEditor).offerToCreateTarget)).inFooter("create").
			unless(askEditor((*formEditor).cannotCreateTarget)).afterResults(),
		do("inspect = ctrl+o", "Look at the selected record", inEditor(func(e *formEditor, ui Context) { ui.routes().view(ui, e.form.Candidate()) })).inFooter("look").
			unless(formCan(func(f *forms.Form) bool { return f.Candidate() != "" }, "No record is selected")).afterResults(),
	}
}

func templateActions() []*action {
	return []*action{
		do("counter = ctrl+t", "Count this field up for each record, or stop doing so", (*templateEditor).toggleCounter).inFooter("counter"),
	}
}

// recordFormActions are listed for every form, and work where it holds a record.
func recordFormActions() []*action {
	onRecord := func(spec, label string, run func(*editor, Context), blocked func(*editor, Context) string) *action {
		return do(spec, label, run).unless(either(notARecord, ask(blocked)))
	}
	return []*action{
		onRecord("attach = f6", "Attach a file…", (*editor).askForFile, (*editor).cannotAttach),
		onRecord("id =", "Choose the new record's handle or suffix…", (*editor).askForID, (*editor).cannotChooseID),
		do("template =", "Make a template of this record…", (*editor).startTemplate).unless(notARecord),
		onRecord("switch = ctrl+r", "Keep this open, and go to another record…", (*editor).chooseOther, (*editor).cannotPark),
		onRecord("reload = f5", "Start again from the latest saved version…", (*editor).askToReload, (*editor).cannotReload),
	}
}

func notARecord(ui Context) string {
	return text.If(!is[*editor](ui.top()), "This form is not a record")
}
