package tui

import (
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/client"
	"kartotek/forms"
	"kartotek/internal/style"
	"kartotek/internal/text"
)

// viewer shows one record.
type viewer struct {
	record  client.Record
	heading string
	form    *forms.Form
	// format is set when the record is shown in another than the usual one.
	format string
}

func viewID(ui Context, id string) {
	readRecord(ui, id, func(r client.Record) { viewRecord(ui, r) })
}

func viewRecord(ui Context, r client.Record) screen {
	v := &viewer{}
	v.show(ui, r)
	ui.push(v)
	return v
}

func (v *viewer) show(ui Context, r client.Record) {
	previous := v.form
	v.record, v.heading = r, titleOf(ui, r)
	v.form = newForm(ui, r.TypeIn(ui.types()), r.Content, forms.Viewing)
	if previous != nil {
		v.form.GoToPath(previous.Focused().Path())
	}
}

func (v *viewer) theForm() *forms.Form                 { return v.form }
func (v *viewer) selection() (client.Record, bool)     { return v.record, true }
func (v *viewer) back(ui Context)                      { ui.close(v) }
func (v *viewer) status(_ Context, width int) []string { return formStatus(v.form, width) }

// No letter is a command here, or a word meant for the search would set things off.
func (v *viewer) key(ui Context, key tea.KeyMsg) {
	if v.form.Key(key); strings.TrimSpace(forms.Typed(key)) != "" {
		ui.say(ui.keyed("To edit, press {record.edit}; {view.back} goes back"))
	}
}

func (v *viewer) title(Context) string {
	note := statusNote(v.form.Type().Status(v.record.Content))
	return v.form.Type().Label + " · " + v.record.ID + text.If(note != "", " · "+note)
}

func (v *viewer) body(ui Context, width, height int) []string {
	lines := []string{style.Focus.Render(clipped(v.heading, width-2))}
	stamps := strings.Trim(stampText(ui, "created", v.record.Created)+" · "+stampText(ui, "changed", v.record.Modified), " ·")
	if stamps != "" {
		lines = append(lines, style.Faint.Wrap(text.Visible(text.Capitalise(stamps)), width-2)...)
	}
	lines = append(style.Indent(" ", lines[:min(len(lines), height/3)]), "")
	return append(lines, v.form.View(width, height-len(lines))...)
}

// remoteTarget is the id in a field that links into another repository, or "".
func (v *viewer) remoteTarget() string {
	focused := v.form.Focused()
	return text.If(focused.Field.Remote != "", focused.Node.Text())
}

func (v *viewer) enterHint(Context) string {
	if v.form.Focused().Target()+v.remoteTarget() != "" {
		return "follow"
	}
	return v.form.EnterHint()
}

func (v *viewer) enter(ui Context) {
	switch focused := v.form.Focused(); {
	case focused.Target() != "":
		viewID(ui, focused.Target())
	case v.remoteTarget() != "":
		followRemote(ui, v.record.ID, focused.Field.Remote, v.remoteTarget())
	default:
		v.form.Enter()
	}
}

func (v *viewer) reload(ui Context) {
	switch {
	case v.format == "":
		forgetAhead(ui)
		readRecord(ui, v.record.ID, func(client.Record) {})
	case noFormats(ui) != "":
		ui.say(noFormats(ui))
	default:
		v.readInFormat(ui, func() {})
	}
}

func (v *viewer) showRaw(ui Context) {
	if v.record.Source != "" {
		ui.push(sourcePage(v.title(ui)+" · XML", indentedXML(v.record.Source)))
	} else {
		ui.push(jsonPage(v.title(ui)+" · JSON", v.record.Content))
	}
}

func (v *viewer) recordChanged(ui Context, r client.Record) {
	if v.record.ID == r.ID && v.format == "" {
		v.show(ui, r)
	}
}
