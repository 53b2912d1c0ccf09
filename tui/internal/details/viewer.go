// Package details shows one record, and its files, links, versions and access lists.
package details

import (
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/client"
	"kartotek/forms"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/formview"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
	"kartotek/tui/internal/widget"
)

// Viewer shows one record.
type Viewer struct {
	record  client.Record
	heading string
	form    *forms.Form
	// format is set when the record is shown in another than the usual one.
	format string
	// hits is the list that the record was opened from, or nil.
	hits      records.List
	referrers referrerList
}

func View(ui shell.Context, id string) {
	records.Read(ui, id, func(r client.Record) { ViewRecord(ui, r) })
}

func ViewRecord(ui shell.Context, r client.Record) shell.Screen {
	v := &Viewer{}
	if hits, isList := ui.Top().(records.List); isList {
		if selected, _ := hits.Selection(); selected.ID == r.ID {
			v.hits = hits
		}
	}
	v.show(ui, r)
	v.referrers.fetch(ui, r)
	ui.Push(v)
	return v
}

func (v *Viewer) show(ui shell.Context, r client.Record) {
	previous := v.form
	v.record, v.heading = r, records.TitleOf(ui, r)
	v.form = formview.New(ui, r.TypeIn(ui.Types()), r.Content, forms.Viewing)
	if previous != nil {
		v.form.GoToPath(previous.Focused().Path())
	}
}

func (v *Viewer) TheForm() *forms.Form             { return v.form }
func (v *Viewer) Selection() (client.Record, bool) { return v.record, true }
func (v *Viewer) back(ui shell.Context)            { ui.Close(v) }

func (v *Viewer) Status(_ shell.Context, width int) []string {
	if v.referrers.hasFocus {
		return []string{style.Faint.Render(v.referrers.place())}
	}
	return formview.FormStatus(v.form, width)
}

func (v *Viewer) Key(ui shell.Context, key tea.KeyMsg) {
	v.form.Key(key)
	if strings.TrimSpace(forms.Typed(key)) != "" {
		ui.Say(ui.Keyed("To edit, press {record.edit}; {view.back} goes back"))
	}
}

func (v *Viewer) Title(ui shell.Context) string {
	title := v.form.Type().Label + " · " + v.record.ID
	if v.noHits(ui) == "" {
		title += " · " + v.hits.Place(v.record.ID)
	}
	return title
}

func (v *Viewer) noHits(shell.Context) string {
	return text.If(v.hits == nil || !v.hits.Lists(v.record.ID), "This record was not opened from the list")
}

// leaf shows the next or previous hit, at the same field.
func (v *Viewer) leaf(ui shell.Context, step int) {
	switch id, isEnd := v.hits.Advance(ui, step); {
	case isEnd && step < 0:
		ui.Say("This is the first hit")
	case isEnd:
		ui.Say("This is the last hit")
	case id == "":
		ui.Say("The next hits are on their way")
	default:
		records.Read(ui, id, func(r client.Record) {
			v.format = ""
			v.show(ui, r)
			v.referrers.clear()
			v.referrers.fetch(ui, r)
		})
	}
}

func (v *Viewer) Body(ui shell.Context, width, height int) []string {
	heading := style.Focus.Render(shell.Clipped(v.heading, width-2))
	if note := records.StatusNote(v.form.Type().Status(v.record.Content)); note != "" {
		heading = style.Ends(heading, style.Caution.Render(note), width-2)
	}
	lines := []string{heading}
	if path := records.PathLine(ui, v.form.Type().ParentOf(v.record.Content), width-2); path != "" {
		lines = []string{path, heading}
	}
	stamps := strings.Trim(records.StampText(ui, "created", v.record.Created)+" · "+records.StampText(ui, "changed", v.record.Modified), " ·")
	if stamps != "" {
		lines = append(lines, style.Faint.Wrap(text.Visible(text.Capitalise(stamps)), width-2)...)
	}
	lines = append(style.Indent(" ", lines[:min(len(lines), height/3)]), "")
	room := height - len(lines)
	v.form.SetBlurred(v.referrers.hasFocus)
	lines = append(lines, v.form.View(width, room-v.referrers.leastHeight(room))...)
	return append(lines, v.referrers.draw(ui, width, height-len(lines))...)
}

// remoteTarget is the id in a field that links into another repository, or "".
func (v *Viewer) remoteTarget() string {
	focused := v.form.Focused()
	return text.If(focused.Field.Remote != "", focused.Node.Text())
}

func (v *Viewer) enterHint(shell.Context) string {
	if v.referrers.hasFocus || v.form.Focused().Target()+v.remoteTarget() != "" {
		return "follow"
	}
	return v.form.EnterHint()
}

func (v *Viewer) enter(ui shell.Context) {
	switch focused := v.form.Focused(); {
	case v.referrers.hasFocus:
		View(ui, v.referrers.IDs[v.referrers.Selected])
	case focused.Target() != "":
		View(ui, focused.Target())
	case v.remoteTarget() != "":
		followRemote(ui, v.record.ID, focused.Field.Remote, v.remoteTarget())
	default:
		v.form.Enter()
	}
}

func (v *Viewer) Reload(ui shell.Context) {
	switch {
	case v.format == "":
		records.ForgetAhead(ui)
		v.referrers.fetch(ui, v.record)
		records.Read(ui, v.record.ID, func(client.Record) {})
	case NoFormats(ui) != "":
		ui.Say(NoFormats(ui))
	default:
		v.readInFormat(ui, func() {})
	}
}

func (v *Viewer) showRaw(ui shell.Context) {
	switch form, raw := ui.Session().Raw(v.record); {
	case form != "":
		ui.Push(widget.SourcePage(v.Title(ui)+" · "+form, raw))
	case v.record.Source != "":
		ui.Push(widget.SourcePage(v.Title(ui)+" · XML", widget.IndentedXML(v.record.Source)))
	default:
		ui.Push(widget.JSONPage(v.Title(ui)+" · JSON", v.record.Content))
	}
}

func (v *Viewer) RecordChanged(ui shell.Context, r client.Record) {
	if v.record.ID == r.ID && v.format == "" {
		v.show(ui, r)
	}
	// Another record may have gained or lost its link to this one.
	links := r.TypeIn(ui.Types()).Links(r.Content)
	linksHere := slices.ContainsFunc(links, func(link *schema.Slot) bool { return link.Target() == v.record.ID })
	if linksHere != slices.Contains(v.referrers.IDs, r.ID) || v.referrers.hasOlderPart(r) {
		v.referrers.fetch(ui, v.record)
	}
}
