package details

import (
	"cmp"
	"context"
	"fmt"

	"kartotek/client"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/session"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

// A client.FileKeeper changes a record's files at once. Elsewhere the record links to them, and the editor saves that.

func HoldsNoFiles(ui shell.Context) string {
	limiter, limits := ui.Session().Repository.(client.FileLimiter)
	if !limits {
		return ""
	}
	selected, _ := records.Selected(ui)
	return limiter.WhyNoFiles(selected)
}

func CannotChangeFiles(ui shell.Context) string {
	if reason := HoldsNoFiles(ui); reason != "" {
		return reason
	}
	if records.KeepsFiles(ui) {
		return records.CannotWrite(ui)
	}
	return cmp.Or(records.NoFiles(ui), records.CannotEditAfresh(ui))
}

func AttachToSelected(ui shell.Context) {
	if records.KeepsFiles(ui) {
		showFiles(ui, func(s *FilesScreen) { s.add(ui) })
		return
	}
	selected, _ := records.Selected(ui)
	ui.Routes().LinkFile(ui, selected.ID)
}

func AddFile(ui shell.Context, id string) { askToKeepFile(ui, id, nil) }

func (s *FilesScreen) add(ui shell.Context) {
	if records.KeepsFiles(ui) {
		askToKeepFile(ui, s.host.ID, nil)
	} else {
		AttachToSelected(ui)
	}
}

// askToKeepFile adds a file to a record, in the place of old unless that is nil.
func askToKeepFile(ui shell.Context, id string, old *client.File) {
	p := shell.PathPrompt(ui, "Add a file to "+id, "upload", records.UploadHelp, "")
	if old != nil {
		p.Heading = "Replace " + records.NameOf(*old) + " by"
	}
	p.GoAhead = func(answers *record.Node) {
		// Somebody may have added one of that name meanwhile.
		shell.Load(ui, "Listing the files", readFiles(ui.Session(), id), func(h ops.Files) { planUpload(ui, h, shell.TypedPath(answers), old) })
	}
	ui.Push(p)
}

func planUpload(ui shell.Context, files ops.Files, path string, old *client.File) {
	upload, err := files.PlanUpload(path, "", old)
	switch old := upload.Replaces; {
	case err != nil:
		ui.Say(ui.Sentence(err))
	case old == nil:
		putFile(ui, upload)
	default:
		ui.Push(&shell.Question{
			Heading: "Replace " + records.NameOf(*old) + "?", Verb: "replace", Then: func() { putFile(ui, upload) },
			Text: fmt.Sprintf("%s goes from %s, and %s takes its place as %s. %s",
				records.NameAndSize(*old), files.Host.ID, path, upload.Name, ops.FileCaution(ui.Session())),
		})
	}
}

func putFile(ui shell.Context, upload ops.Upload) {
	records.LoadErasing(ui, ui.Session(), "Uploading", func(ctx context.Context, s *session.Session) (ops.Uploaded, error) {
		return ops.PutFile(ctx, s, upload)
	}, func(done ops.Uploaded) {
		ui.Dismiss(nil)
		ui.Confirm("Uploaded " + records.NameAndSize(done.File))
		if done.NotRemoved != nil {
			ui.Say(fmt.Sprintf("%s was uploaded, but %s may still be there: %v", records.NameOf(done.File), records.NameOf(*upload.Replaces), done.NotRemoved))
		}
		filesChanged(ui, upload.Host.ID, done.ID)
	})
}

// filesChanged reads the record again too, since it has a new version.
func filesChanged(ui shell.Context, id, selectID string) {
	shell.Load(ui, "Listing the files", readFiles(ui.Session(), id), func(h ops.Files) {
		if s, listing := ui.Top().(*FilesScreen); listing {
			s.Show(h)
			if selectID != "" {
				s.selectFile(selectID)
			}
		}
		records.Adopt(ui, h.Host)
	})
}

func (s *FilesScreen) replace(ui shell.Context) {
	old := s.current()
	if records.KeepsFiles(ui) {
		askToKeepFile(ui, s.host.ID, &old)
		return
	}
	ui.Routes().RelinkFile(ui, s.host.ID, old)
}

func (s *FilesScreen) isTheFileItself(shell.Context) string {
	return text.If(s.current().ID == s.host.ID, "This record is the file itself; change it from the record that has it, or delete the record")
}

func (s *FilesScreen) remove(ui shell.Context) {
	file, host := s.current(), s.host
	session := ui.Session()
	if !records.KeepsFiles(ui) {
		ui.Routes().UnlinkFile(ui, host.ID, file)
		return
	}
	ui.Push(&shell.Question{
		Heading: "Delete " + records.NameOf(file) + "?", Verb: "delete",
		Text: records.NameAndSize(file) + " goes from " + host.ID + ". " + ops.FileCaution(session),
		Then: func() {
			shell.Load(ui, "Deleting", func(ctx context.Context) (struct{}, error) {
				return struct{}{}, ops.RemoveFile(ctx, session, host, file)
			}, func(struct{}) {
				ui.Confirm("Deleted " + records.NameOf(file))
				filesChanged(ui, host.ID, "")
			})
		},
	})
}
