package edit

import (
	"fmt"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/forms"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/formview"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

// besideRecord is another record, shown beside the form to copy from.
type besideRecord struct {
	title string
	form  *forms.Form
	// editor is where that record is being edited, or nil.
	editor *Editor
	// followed is the key of the field that it was last scrolled to.
	followed string
}

func HasRecordBeside(s shell.Screen) bool {
	e, edits := s.(*Editor)
	return edits && e.beside != nil
}

func (e *Editor) chooseBeside(ui shell.Context) {
	offer := recordOffer{
		heading: "Show beside the form", except: e.name(),
		editors:    slices.DeleteFunc(openEditors(ui), func(other *Editor) bool { return other == e }),
		pickEditor: func(other *Editor) { e.showBeside(ui, &besideRecord{editor: other}) },
		pickRecent: func(id string) {
			records.Read(ui, id, func(r client.Record) {
				form := formview.New(ui, r.TypeIn(ui.Types()), r.Content, forms.Previewing)
				e.showBeside(ui, &besideRecord{title: records.TitleOf(ui, r), form: form})
			})
		},
	}
	if e.beside != nil {
		offer.others = []shell.Choice{{Label: "The outline", Value: func() { e.beside = nil }}}
	}
	offerRecords(ui, offer)
}

func (e *Editor) showBeside(ui shell.Context, other *besideRecord) {
	e.beside = other
	other.catchUp(ui)
	ui.Say(ui.Keyed("{beside.copy} copies from ") + other.title + fmt.Sprintf(", which shows in a window of %d columns or more", paneFrom))
}

// catchUp takes in the edits that an open record has had since it was last shown.
func (b *besideRecord) catchUp(ui shell.Context) {
	if b.editor == nil || b.form != nil && b.form.Content() == b.editor.Form.Content() {
		return
	}
	b.title, b.followed = b.editor.recordTitle(), ""
	b.form = formview.New(ui, b.editor.Form.Type(), b.editor.Form.Content(), forms.Previewing)
}

// view keeps the field in sight that the user is at in their own form.
func (b *besideRecord) view(ui shell.Context, focused *schema.Slot, width, height int) []string {
	b.catchUp(ui)
	if b.followed != focused.Key() {
		b.followed = focused.Key()
		b.form.GoToPath(focused.Path())
	}
	heading := " " + style.Strong.Render(style.Cut(text.Visible(b.title), width-1))
	return append([]string{heading}, b.form.View(width, height-1)...)
}

// chooseFromBeside lists the other record's values, and first those of the focused field.
func (e *Editor) chooseFromBeside(ui shell.Context) {
	e.beside.catchUp(ui)
	here := e.Form.Focused().Path().String()
	var same, others []shell.Choice
	for _, field := range e.beside.form.Destinations() {
		if field.Value.Field.Masked || field.Value.IsGenerated() || field.Value.IsControl() {
			continue
		}
		choice := shell.Choice{Label: field.Label, Detail: field.Detail, Path: field.Path, Value: func() { e.copyFromBeside(ui, field.Value) }}
		if field.Path == here || strings.HasPrefix(field.Path, here+"/") {
			same = append(same, choice)
		} else {
			others = append(others, choice)
		}
	}
	ui.Push(shell.NewMenu("Copy from "+text.Shorten(e.beside.title, 40), append(same, others...)))
}

// copyFromBeside fills the value's own field. It goes to the focus if that is a field of its name, or if it has none here.
func (e *Editor) copyFromBeside(ui shell.Context, source *schema.Slot) {
	e.Edit(ui, func() {
		e.Form.CloseDropdown()
		place := ""
		if !source.Field.IsLeaf() || source.Field.Name != e.Form.Focused().Field.Name || source.IsRepeat() {
			place = e.Form.PasteInPlace(source)
		}
		if place == "" {
			place = e.Form.Paste(source)
		}
		if place == "" {
			ui.Say(source.Label() + " does not fit here; go to the field that it belongs in")
		} else {
			ui.Confirm("Copied into " + place)
		}
	})
}
