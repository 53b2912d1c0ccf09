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

func (a *app) view(id string) {
	a.read(id, func(r client.Record) {
		v := &viewer{}
		v.show(a, r)
		a.push(v)
	})
}

func (v *viewer) show(a *app, r client.Record) {
	previous := v.form
	v.record, v.heading = r, a.titleOf(r)
	v.form = a.newForm(r.TypeIn(a.types), r.Content, forms.Viewing)
	if previous != nil {
		v.form.GoToPath(previous.Focused().Path())
	}
}

func (v *viewer) theForm() *forms.Form              { return v.form }
func (v *viewer) selection() (client.Record, bool)  { return v.record, true }
func (v *viewer) back(a *app)                       { a.close(v) }
func (v *viewer) status(_ *app, width int) []string { return formStatus(v.form, width) }

// No letter is a command here, or a word meant for the search would set things off.
func (v *viewer) key(a *app, key tea.KeyMsg) {
	if v.form.Key(key); strings.TrimSpace(forms.Typed(key)) != "" {
		a.say(a.keyed("To edit, press {record.edit}; {view.back} goes back"))
	}
}

func (v *viewer) title(*app) string {
	note := statusNote(v.form.Type().Status(v.record.Content))
	return v.form.Type().Label + " · " + v.record.ID + because(note != "", " · "+note)
}

func (v *viewer) body(a *app, width, height int) []string {
	lines := []string{style.Focus.Render(clipped(v.heading, width-2))}
	stamps := strings.Trim(a.stamp("created", v.record.Created)+" · "+a.stamp("changed", v.record.Modified), " ·")
	if stamps != "" {
		lines = append(lines, style.Faint.Wrap(text.Visible(text.Capitalise(stamps)), width-2)...)
	}
	lines = append(style.Indent(" ", lines[:min(len(lines), height/3)]), "")
	return append(lines, v.form.View(width, height-len(lines))...)
}

// remoteTarget is the id in a field that links into another repository, or "".
func (v *viewer) remoteTarget() string {
	focused := v.form.Focused()
	return because(focused.Field.Remote != "", focused.Node.Text())
}

func (v *viewer) enterHint(*app) string {
	if v.form.Focused().Target()+v.remoteTarget() != "" {
		return "follow"
	}
	return v.form.EnterHint()
}

func (v *viewer) enter(a *app) {
	switch focused := v.form.Focused(); {
	case focused.Target() != "":
		a.view(focused.Target())
	case v.remoteTarget() != "":
		a.followRemote(v.record.ID, focused.Field.Remote, v.remoteTarget())
	default:
		v.form.Enter()
	}
}

func (v *viewer) reload(a *app) {
	switch {
	case v.format == "":
		a.forgetAhead()
		a.read(v.record.ID, func(client.Record) {})
	case noFormats(a) != "":
		a.say(noFormats(a))
	default:
		v.readInFormat(a, func() {})
	}
}

func (v *viewer) showRaw(a *app) {
	if v.record.Source != "" {
		a.push(sourcePage(v.title(a)+" · XML", indentedXML(v.record.Source)))
	} else {
		a.push(jsonPage(v.title(a)+" · JSON", v.record.Content))
	}
}
