package edit

import (
	"context"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/ops"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

// LinkFile opens a record's editor, and asks for a file to upload and link to.
func LinkFile(ui shell.Context, id string) {
	openForEdit(ui, id, func(e *Editor) {
		if reason := e.cannotAttach(ui); reason != "" {
			ui.Close(e)
			ui.Say(reason)
		} else {
			e.askForFile(ui)
		}
	})
}

func RelinkFile(ui shell.Context, id string, old client.File) {
	openForEdit(ui, id, func(e *Editor) {
		e.askToLinkFile(ui, "Replace "+records.NameOf(old)+" by", func(file client.File) (*record.Node, record.Path, error) {
			for _, link := range e.Form.Type().Links(e.Form.Content()) {
				if link.Target() == old.ID {
					stored, err := link.Field.Link.Codec.Store(file.ID)
					if err != nil {
						return nil, nil, err
					}
					return link.Set(stored), link.Path(), nil
				}
			}
			return e.Form.Type().Attach(e.Form.Content(), file.ID, file.MediaType)
		})
	})
}

func UnlinkFile(ui shell.Context, id string, file client.File) {
	openForEdit(ui, id, func(e *Editor) {
		e.Form.Replace(e.Form.Type().Detach(e.Form.Content(), file.ID), nil)
		e.Submit(ui)
		ui.Say("Saving takes the link to " + records.NameAndSize(file) + " out. The file itself stays, as the record " + file.ID + ".")
	})
}

func (e *Editor) cannotAttach(ui shell.Context) string {
	if len(e.waiting) > 0 { // they can always be taken off
		return ""
	}
	return e.hasNoPlaceForFile(ui)
}

func (e *Editor) hasNoPlaceForFile(ui shell.Context) string {
	if reason := records.NoFiles(ui); reason != "" || records.KeepsFiles(ui) {
		return reason
	}
	content, err := ops.TryLinks(e.Form.Type(), e.Form.Content(), e.waiting.uploads())
	return text.If(err != nil || e.Form.Type().NextFile(content) == nil, schema.ErrNoPlaceForFile.Error())
}

func (e *Editor) askForFile(ui shell.Context) {
	if e.base == nil {
		e.chooseWaitingFile(ui)
		return
	}
	if records.KeepsFiles(ui) {
		ui.Routes().AddFile(ui, e.base.ID)
		return
	}
	e.askToLinkFile(ui, "Attach a file to "+e.name(), func(file client.File) (*record.Node, record.Path, error) {
		return e.Form.Type().Attach(e.Form.Content(), file.ID, file.MediaType)
	})
}

// askToLinkFile uploads a file, and has link put it into the form's content.
func (e *Editor) askToLinkFile(ui shell.Context, heading string, link func(client.File) (*record.Node, record.Path, error)) {
	p := shell.PathPrompt(ui, heading, "upload", records.UploadHelp, "")
	s, host := ui.Session(), *e.base
	p.GoAhead = func(answers *record.Node) {
		shell.Load(ui, "Uploading", func(ctx context.Context) (client.File, error) {
			return s.Upload(ctx, host, shell.TypedPath(answers), "")
		}, func(file client.File) {
			ui.Dismiss(nil)
			content, at, err := link(file)
			if err != nil {
				ui.Complain(err)
				return
			}
			records.NoteTitle(ui, file.ID, file.Name)
			ui.Confirm("Uploaded " + file.Name + ", and its checksum agrees. " + e.takeLinks(content, at) + " to keep it attached.")
		})
	}
	ui.Push(p)
}

// takeLinks puts content with new links to files into the form, and says what to do next.
func (e *Editor) takeLinks(content *record.Node, at record.Path) string {
	missing := e.Form.Missing()
	e.Form.Replace(content, at)
	e.Form.FirstProblem()
	if added := slices.DeleteFunc(e.Form.Missing(), func(label string) bool { return slices.Contains(missing, label) }); len(added) > 0 {
		return "Now required: " + text.List(added, 4) + ". Then save the record"
	}
	return "Save the record"
}
