package tui

import (
	"cmp"
	"context"
	"slices"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// linkFile opens a record's editor, and asks for a file to upload and link to.
func linkFile(ui Context, id string) {
	openForEdit(ui, id, func(e *editor) {
		if reason := e.cannotAttach(ui); reason != "" {
			ui.close(e)
			ui.say(reason)
		} else {
			e.askForFile(ui)
		}
	})
}

func relinkFile(ui Context, id string, old client.File) {
	openForEdit(ui, id, func(e *editor) {
		e.askToLinkFile(ui, "Replace "+nameOf(old)+" by", func(file client.File) (*record.Node, record.Path, error) {
			for _, link := range e.form.Type().Links(e.form.Content()) {
				if link.Target() == old.ID {
					stored, err := link.Field.Link.Codec.Store(file.ID)
					if err != nil {
						return nil, nil, err
					}
					return link.Set(stored), link.Path(), nil
				}
			}
			return e.form.Type().Attach(e.form.Content(), file.ID, file.MediaType)
		})
	})
}

func unlinkFile(ui Context, id string, file client.File) {
	openForEdit(ui, id, func(e *editor) {
		e.form.Replace(e.form.Type().Detach(e.form.Content(), file.ID), nil)
		e.submit(ui)
		ui.say("Saving takes the link to " + nameAndSize(file) + " out. The file itself stays, as the record " + file.ID + ".")
	})
}

func (e *editor) cannotAttach(ui Context) string {
	if reason := cmp.Or(noFiles(ui), text.If(e.base == nil, "Save the record first; a file needs one to belong to")); reason != "" || keepsFiles(ui) {
		return reason
	}
	return text.If(e.form.Type().NextFile(e.form.Content()) == nil, schema.ErrNoPlaceForFile.Error())
}

func (e *editor) askForFile(ui Context) {
	if keepsFiles(ui) {
		ui.routes().addFile(ui, e.base.ID)
		return
	}
	e.askToLinkFile(ui, "Attach a file to "+e.name(), func(file client.File) (*record.Node, record.Path, error) {
		return e.form.Type().Attach(e.form.Content(), file.ID, file.MediaType)
	})
}

// askToLinkFile uploads a file, and has link put it into the form's content.
func (e *editor) askToLinkFile(ui Context, heading string, link func(client.File) (*record.Node, record.Path, error)) {
	p := pathPrompt(ui, heading, "upload", uploadHelp, "")
	s, host := ui.session(), *e.base
	p.goAhead = func(answers *record.Node) {
		load(ui, "Uploading", func(ctx context.Context) (client.File, error) {
			return s.Upload(ctx, host, typedPath(answers), "")
		}, func(file client.File) {
			ui.dismiss(nil)
			content, at, err := link(file)
			if err != nil {
				ui.complain(err)
				return
			}
			noteTitle(ui, file.ID, file.Name)
			missing := e.form.Missing()
			e.form.Replace(content, at)
			e.form.FirstProblem()
			next := "Save the record"
			if added := slices.DeleteFunc(e.form.Missing(), func(label string) bool { return slices.Contains(missing, label) }); len(added) > 0 {
				next = "Now required: " + text.List(added, 4) + ". Then save the record"
			}
			ui.confirm("Uploaded " + file.Name + ", and its checksum agrees. " + next + " to keep it attached.")
		})
	}
	ui.push(p)
}
