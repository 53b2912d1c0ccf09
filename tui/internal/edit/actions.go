package edit

import (
	"kartotek/forms"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/tui/internal/formview"
	"kartotek/tui/internal/shell"
)

func LinkActions() []*shell.Action {
	return []*shell.Action{
		shell.Do("create = Create record", "Create the record that is missing…", formview.InEditor(offerToCreateTarget)).InFooter("create").
			Unless(formview.AskEditor(cannotCreateTarget)).AfterResults(),
		shell.Do("inspect = Look at record", "Look at the selected record", formview.InEditor(func(e *formview.Editor, ui shell.Context) { ui.Routes().View(ui, e.Form.Candidate()) })).
			InFooter("look").
			Unless(formview.FormCan(func(f *forms.Form) bool { return f.Candidate() != "" }, "No record is selected")).
			AfterResults(),
	}
}

func BesideActions() []*shell.Action {
	return []*shell.Action{
		shell.Do("copy = Copy from beside", "Copy a value from the record beside this one…", (*Editor).chooseFromBeside).InFooter("copy from"),
	}
}

func TemplateActions() []*shell.Action {
	return []*shell.Action{
		shell.Do("counter = Counter", "Count this field up for each record, or stop doing so", (*TemplateEditor).toggleCounter).InFooter("counter"),
	}
}

// RecordFormActions are listed for every form, and work where it holds a record.
func RecordFormActions() []*shell.Action {
	onRecord := func(spec, label string, run func(*Editor, shell.Context), blocked func(*Editor, shell.Context) string) *shell.Action {
		return shell.Do(spec, label, run).Unless(shell.Either(notARecord, shell.Ask(blocked)))
	}
	return []*shell.Action{
		onRecord("attach = Attach file", "Attach a file…", (*Editor).askForFile, (*Editor).cannotAttach),
		shell.Do("fill = Fill from ISBN or DOI", "Fill this record from an ISBN or a DOI…", (*Editor).askForNumber).Unless(notARecord),
		onRecord("id = Choose id", "Choose the new record's handle or suffix…", (*Editor).askForID, (*Editor).cannotChooseID),
		shell.Do("template = Make template", "Make a template of this record…", (*Editor).startTemplate).Unless(notARecord),
		onRecord("switch = Switch record", "Keep this open, and go to another record…", (*Editor).chooseOther, (*Editor).cannotPark),
		onRecord("beside = Record beside", "Show another record beside this one, to copy from; or the outline again…", (*Editor).chooseBeside, (*Editor).hasNoOthers),
		onRecord("reload = Start again", "Start again from the latest saved version…", (*Editor).askToReload, (*Editor).cannotReload),
	}
}

func notARecord(ui shell.Context) string {
	return text.If(!shell.Is[*Editor](ui.Top()), "This form is not a record")
}

func ReviewActions() []*shell.Action {
	return []*shell.Action{
		shell.Do("save = Save", "Save; or if there are problems, go to the first", (*Review).accept).HintedBy(shell.Ask((*Review).acceptHint)),
		shell.Do("save_and_next = Save and next", "Save, and start the next record", (*Review).acceptAndGoOn).
			InFooter("save and next").
			Unless(shell.Ask((*Review).cannotGoOn)),
		shell.Do("force = Save anyway", "Send it anyway, and let the server judge", (*Review).force).
			InFooter("send anyway").
			Unless(shell.Ask((*Review).cannotForce)),
		shell.Do("twin = Look at its twin", "Look at a record that this one may be a duplicate of", (*Review).viewTwin).
			InFooter("look at it").
			Unless(shell.Ask((*Review).hasNoTwin)),
		shell.Do("queue = Queue", "Put it in the outbox, to send later", (*Review).queue).Unless(shell.Ask((*Review).cannotQueue)),
	}
}

func MergeActions() []*shell.Action {
	notYet, noClash := shell.Ask((*MergeScreen).notYet), shell.Ask((*MergeScreen).noClash)
	return []*shell.Action{
		shell.Do("mine = Keep mine", "Keep my value", picking(record.Mine)).InFooter("mine").Unless(noClash),
		shell.Do("theirs = Keep theirs", "Keep their value", picking(record.Theirs)).InFooter("theirs").Unless(noClash),
		shell.Do("save = Save", "Save both sides' changes, once each clash is settled", (*MergeScreen).save).
			HintedBy(shell.Ask((*MergeScreen).saveHint)).
			Unless(notYet),
		shell.Do("edit = Edit", "Take both sides' changes into the form, and edit there", (*MergeScreen).edit).InFooter("edit").Unless(notYet),
		shell.Movement("next", "Next clash, or down", 1, (*MergeScreen).move),
		shell.Movement("previous", "Previous clash, or up", -1, (*MergeScreen).move),
	}
}

func FillActions() []*shell.Action {
	return []*shell.Action{
		shell.Do("accept = Fill", "Create the missing people and places, and fill the form", (*FillScreen).accept).InFooter("fill"),
		shell.Do("save = Fill and review", "Do that, and go on to the review", (*FillScreen).acceptAndReview).InFooter("review"),
		shell.Do("choose = Other choice", "Choose otherwise for this name or value", (*FillScreen).chooseNext).
			InFooter("change").Unless(shell.Ask((*FillScreen).hasNoChoice)),
		shell.Do("look_up = Look up name", "Look this name up in a service, to give its new record an identifier…", (*FillScreen).lookUp).
			InFooter("look up").Unless(shell.Ask((*FillScreen).cannotLookUp)),
		shell.Do("source = Ask another", "Ask another library or service…", (*FillScreen).askAnother).Unless(shell.Ask((*FillScreen).hasNoNumber)),
		shell.Movement("down", "Next choice, or down", 1, (*FillScreen).move),
		shell.Movement("up", "Previous choice, or up", -1, (*FillScreen).move),
	}
}
