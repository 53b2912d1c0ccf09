package browse

import (
	"cmp"
	"context"
	"errors"

	"kartotek/client"
	"kartotek/forms"
	"kartotek/internal/app/save"
	"kartotek/internal/text"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

// open shows at once what the hit holds, and the record as it is now when that has come.
// isUnbegun is true of a catalogue that has no types yet.
func isUnbegun(ui shell.Context) bool {
	return ui.Connection().IsOpen && len(ui.Types()) == 0 && shell.ServerHas[client.SchemaStore](ui) && records.Refusal(save.Create)(ui) == ""
}

func (b *Browser) cannotOpen(ui shell.Context) string {
	return text.If(b.respelt == "" && !isUnbegun(ui), records.NoRecord(ui))
}

func (b *Browser) openHint(ui shell.Context) string {
	return cmp.Or(text.If(isUnbegun(ui), "begin"), text.If(b.respelt != "", "respell"), "open")
}

func (b *Browser) open(ui shell.Context) {
	if isUnbegun(ui) {
		ui.Routes().AddTypes(ui)
		return
	}
	if b.respelt != "" {
		b.query = forms.NewBuffer(b.respelt)
		b.search(ui, 0, "")
		return
	}
	h := b.hits[b.Selected]
	if !ui.Session().Profile.IsServer() || h.isBare() {
		ui.Routes().View(ui, h.ID)
		return
	}
	b.NoteSearch(ui)
	shown := ui.Routes().ViewRecord(ui, h.Record)
	records.ReadAgain(ui, h.ID, func(err error) {
		if ui.Top() == shown && !errors.Is(err, context.Canceled) {
			ui.Complain(errors.New(ui.Sentence(err) + ". This is the record as the search gave it."))
		}
	})
}

// AfterFrame hides a server's delay.
func (b *Browser) AfterFrame(ui shell.Context) {
	if !ui.Connection().IsOpen || !ui.Session().Profile.IsServer() || ui.Session().IsOffline() {
		return
	}
	b.completeVisible(ui)
	if selected, isSelected := b.Selection(); isSelected && !b.searching.Running {
		records.ReadAhead(ui, selected.ID)
	}
}

// isBare reports whether a hit holds little more than its name.
func (h hit) isBare() bool { return h.Partial && h.Content.Len() <= 2 }

func (b *Browser) completeVisible(ui shell.Context) {
	for at := b.Top; at < min(b.Top+b.Height, len(b.hits)) && b.completing < records.MaxTitleFetches; at++ {
		h := &b.hits[at]
		if !h.isBare() || h.isAsked {
			continue
		}
		h.isAsked = true
		b.completing++
		id, repository := h.ID, ui.Session().Repository
		shell.Aside(ui, func(ctx context.Context) (client.Record, error) {
			return repository.Get(ctx, id)
		}, func(whole client.Record, err error) {
			b.completing--
			if err == nil { // opening it tells of a failure
				b.RecordChanged(ui, whole)
			}
		})
	}
}
