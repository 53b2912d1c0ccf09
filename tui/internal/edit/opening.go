package edit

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
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

func OpenSelected(ui shell.Context) {
	if originOf(ui) != "" {
		editOrigin(ui)
		return
	}
	r, _ := records.Selected(ui)
	if e := parkedAt(ui, r.ID); e != nil {
		shell.Unpark(ui, e)
		return
	}
	var at record.Path
	if v, viewing := ui.Top().(records.View); viewing {
		at = v.TheForm().Focused().Path()
	}
	openForEdit(ui, r.ID, func(e *Editor) { e.Form.GoToPath(at) })
}

// openForEdit offers a record's draft if it has one, and otherwise opens the record.
func openForEdit(ui shell.Context, reference string, opened func(*Editor)) {
	id := ui.Session().DraftID(ui.Session().Resolve(reference))
	ui.Routes().OfferDrafts(ui, func(d store.Draft) bool { return d.ID == id }, func(isOpenElsewhere bool) {
		editAfresh(ui, reference, func(e *Editor) {
			records.MentionUnsent(ui, func(entry store.Entry) bool { return entry.ID == id })
			opened(e)
			switch {
			case isOpenElsewhere:
				ui.Say("You are editing this record in another kartotek too; the two are merged when saved")
			case shell.HasUsers(ui) && ui.Connection().Identity.IsGuest():
				ui.Say("You are a guest; if saving needs a sign-in, it is asked for then")
			}
		})
	})
}

func editAfresh(ui shell.Context, reference string, opened func(*Editor)) {
	records.Read(ui, reference, func(r client.Record) {
		if reason := cmp.Or(records.Refusal(save.Update)(ui), text.If(r.ReadOnly, records.NotYours(r))); reason != "" {
			ui.DropTypedAhead()
			ui.Failed(client.Errorf(client.ErrForbidden, "%s", reason), nil)
			return
		}
		opened(OpenEditor(ui, r.TypeIn(ui.Types()), &r, r.Content))
	})
}

func DuplicateSelected(ui shell.Context) {
	selected, _ := records.Selected(ui)
	records.Read(ui, selected.ID, func(r client.Record) {
		recordType := ui.Types().Of(r.Type)
		OpenEditor(ui, recordType, nil, recordType.Duplicate(r.Content))
		ui.Say("This is a copy of " + r.ID + ". Saving makes it a new record.")
	})
}

func Open(ui shell.Context, reference string) { openForEdit(ui, reference, func(*Editor) {}) }

// OpenAt opens a record at a field that needs putting right.
func OpenAt(ui shell.Context, id string, at record.Path, why string, whenSaved func()) {
	openForEdit(ui, id, func(e *Editor) {
		e.Form.GoToPath(at)
		e.whenSaved = func(client.Record) { whenSaved() }
		ui.Say(why)
	})
}

// OpenAsVersion makes a version's content an edit like any other, to be reviewed, saved and undone.
func OpenAsVersion(ui shell.Context, id string, version client.Record, name string) {
	openForEdit(ui, id, func(e *Editor) {
		recordType := version.TypeIn(ui.Types())
		if version.Type != e.base.Type {
			e.load(ui, recordType, e.base, e.opened)
		}
		e.Form.Replace(ops.RestoredContent(recordType, version.Content, e.opened), nil)
		ui.Say("The form holds " + name + ui.Keyed("; {edit.save} shows what would change. The files stay as they are."))
	})
}

// originOf is the id that the selected record has where it is edited, if that is not here.
func originOf(ui shell.Context) string {
	r, selected := records.Selected(ui)
	if finder, finds := ui.Session().Repository.(client.OriginFinder); finds && selected {
		return finder.Origin(r)
	}
	return ""
}

func CannotEditAnywhere(ui shell.Context) string {
	return text.If(originOf(ui) == "", records.CannotEdit(ui))
}

func editOrigin(ui shell.Context) {
	id := originOf(ui)
	ui.Routes().InProfileThat(ui, func(p config.Profile) bool { return profile.KindOf(p).HoldsOrigins && !p.ReadOnly }, "Edit "+id+" in",
		"This record is edited in Cora, as "+id+ui.Keyed(", and no profile can write to a Cora; {record.profile} adds one. Here, ")+records.Refusal(save.Update)(ui),
		func() { Open(ui, id) })
}
