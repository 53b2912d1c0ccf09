package tui

import (
	"cmp"

	"kartotek/client"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/profile"
	"kartotek/internal/app/save"
	"kartotek/internal/app/store"
	"kartotek/internal/config"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

func editSelected(ui Context) {
	if originOf(ui) != "" {
		editOrigin(ui)
		return
	}
	r, _ := selectedRecord(ui)
	if e := parkedAt(ui, r.ID); e != nil {
		unpark(ui, e)
		return
	}
	var at record.Path
	if v, viewing := ui.top().(recordView); viewing {
		at = v.theForm().Focused().Path()
	}
	openForEdit(ui, r.ID, func(e *editor) { e.form.GoToPath(at) })
}

// openForEdit offers a record's draft if it has one, and otherwise opens the record.
func openForEdit(ui Context, reference string, opened func(*editor)) {
	id := ui.session().DraftID(ui.session().Resolve(reference))
	ui.routes().offerDrafts(ui, func(d store.Draft) bool { return d.ID == id }, func(isOpenElsewhere bool) {
		editAfresh(ui, reference, func(e *editor) {
			mentionUnsent(ui, func(entry store.Entry) bool { return entry.ID == id })
			switch opened(e); {
			case isOpenElsewhere:
				ui.say("You are editing this record in another kartotek too; the two are merged when saved")
			case hasUsers(ui) && ui.connection().identity.IsGuest():
				ui.say("You are a guest; if saving needs a sign-in, it is asked for then")
			}
		})
	})
}

func editAfresh(ui Context, reference string, opened func(*editor)) {
	readRecord(ui, reference, func(r client.Record) {
		if reason := cmp.Or(refusal(save.Update)(ui), text.If(r.ReadOnly, notYours(r))); reason != "" {
			ui.dropTypedAhead()
			ui.failed(client.Errorf(client.ErrForbidden, "%s", reason), nil)
			return
		}
		opened(openEditor(ui, r.TypeIn(ui.types()), &r, r.Content))
	})
}

func duplicateSelected(ui Context) {
	selected, _ := selectedRecord(ui)
	readRecord(ui, selected.ID, func(r client.Record) {
		recordType := ui.types().Of(r.Type)
		openEditor(ui, recordType, nil, recordType.Duplicate(r.Content))
		ui.say("This is a copy of " + r.ID + ". Saving makes it a new record.")
	})
}

func editRecord(ui Context, reference string) { openForEdit(ui, reference, func(*editor) {}) }

// editAt opens a record at a field that needs putting right.
func editAt(ui Context, id string, at record.Path, why string, whenSaved func()) {
	openForEdit(ui, id, func(e *editor) {
		e.form.GoToPath(at)
		e.whenSaved = func(client.Record) { whenSaved() }
		ui.say(why)
	})
}

// editAsVersion makes a version's content an edit like any other, to be reviewed, saved and undone.
func editAsVersion(ui Context, id string, version client.Record, name string) {
	openForEdit(ui, id, func(e *editor) {
		recordType := version.TypeIn(ui.types())
		if version.Type != e.base.Type {
			e.load(ui, recordType, e.base, e.opened)
		}
		e.form.Replace(ops.RestoredContent(recordType, version.Content, e.opened), nil)
		ui.say("The form holds " + name + ui.keyed("; {edit.save} shows what would change. The files stay as they are."))
	})
}

// originOf is the id that the selected record has where it is edited, if that is not here.
func originOf(ui Context) string {
	r, selected := selectedRecord(ui)
	if finder, finds := ui.session().Repository.(client.OriginFinder); finds && selected {
		return finder.Origin(r)
	}
	return ""
}

func cannotEditAnywhere(ui Context) string { return text.If(originOf(ui) == "", cannotEdit(ui)) }

func editOrigin(ui Context) {
	id := originOf(ui)
	ui.routes().inProfileThat(ui, func(p config.Profile) bool { return profile.KindOf(p).HoldsOrigins && !p.ReadOnly }, "Edit "+id+" in",
		"This record is edited in Cora, as "+id+ui.keyed(", and no profile can write to a Cora; {record.profile} adds one. Here, ")+refusal(save.Update)(ui),
		func() { editRecord(ui, id) })
}
