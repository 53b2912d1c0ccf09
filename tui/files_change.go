package tui

import (
	"cmp"
	"context"
	"fmt"

	"kartotek/client"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/session"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

// A client.FileKeeper changes a record's files at once. Elsewhere the record links to them, and the editor saves that.

func holdsNoFiles(ui Context) string {
	limiter, limits := ui.session().Repository.(client.FileLimiter)
	if !limits {
		return ""
	}
	selected, _ := selectedRecord(ui)
	return limiter.WhyNoFiles(selected)
}

func cannotChangeFiles(ui Context) string {
	if reason := holdsNoFiles(ui); reason != "" {
		return reason
	}
	if keepsFiles(ui) {
		return cannotWrite(ui)
	}
	return cmp.Or(noFiles(ui), cannotEditAfresh(ui))
}

func attachToSelected(ui Context) {
	if keepsFiles(ui) {
		showFiles(ui, func(s *filesScreen) { s.add(ui) })
		return
	}
	selected, _ := selectedRecord(ui)
	ui.routes().linkFile(ui, selected.ID)
}

func addFile(ui Context, id string) { askToKeepFile(ui, id, nil) }

func (s *filesScreen) add(ui Context) {
	if keepsFiles(ui) {
		askToKeepFile(ui, s.host.ID, nil)
	} else {
		attachToSelected(ui)
	}
}

// askToKeepFile adds a file to a record, in the place of old unless that is nil.
func askToKeepFile(ui Context, id string, old *client.File) {
	p := pathPrompt(ui, "Add a file to "+id, "upload", uploadHelp, "")
	if old != nil {
		p.heading = "Replace " + nameOf(*old) + " by"
	}
	p.goAhead = func(answers *record.Node) {
		// Somebody may have added one of that name meanwhile.
		load(ui, "Listing the files", readFiles(ui.session(), id), func(h ops.Files) { planUpload(ui, h, typedPath(answers), old) })
	}
	ui.push(p)
}

func planUpload(ui Context, files ops.Files, path string, old *client.File) {
	upload, err := files.PlanUpload(path, "", old)
	switch old := upload.Replaces; {
	case err != nil:
		ui.say(ui.sentence(err))
	case old == nil:
		putFile(ui, upload)
	default:
		ui.push(&question{
			heading: "Replace " + nameOf(*old) + "?", verb: "replace", then: func() { putFile(ui, upload) },
			text: fmt.Sprintf("%s goes from %s for good, and %s takes its place as %s. This cannot be undone.", nameAndSize(*old), files.Host.ID, path, upload.Name),
		})
	}
}

func putFile(ui Context, upload ops.Upload) {
	loadErasing(ui, ui.session(), "Uploading", func(ctx context.Context, s *session.Session) (ops.Uploaded, error) {
		return ops.PutFile(ctx, s, upload)
	}, func(done ops.Uploaded) {
		ui.dismiss(nil)
		ui.confirm("Uploaded " + nameAndSize(done.File))
		if done.NotRemoved != nil {
			ui.say(fmt.Sprintf("%s was uploaded, but %s may still be there: %v", nameOf(done.File), nameOf(*upload.Replaces), done.NotRemoved))
		}
		filesChanged(ui, upload.Host.ID, done.ID)
	})
}

// filesChanged reads the record again too, since it has a new version.
func filesChanged(ui Context, id, selectID string) {
	load(ui, "Listing the files", readFiles(ui.session(), id), func(h ops.Files) {
		if s, listing := ui.top().(*filesScreen); listing {
			if s.show(h); selectID != "" {
				s.selectFile(selectID)
			}
		}
		adopt(ui, h.Host)
	})
}

func (s *filesScreen) replace(ui Context) {
	old := s.current()
	if keepsFiles(ui) {
		askToKeepFile(ui, s.host.ID, &old)
		return
	}
	ui.routes().relinkFile(ui, s.host.ID, old)
}

func (s *filesScreen) isTheFileItself(Context) string {
	return text.If(s.current().ID == s.host.ID, "This record is the file itself; change it from the record that has it, or delete the record")
}

func (s *filesScreen) remove(ui Context) {
	file, host := s.current(), s.host
	session := ui.session()
	if !keepsFiles(ui) {
		ui.routes().unlinkFile(ui, host.ID, file)
		return
	}
	ui.push(&question{
		heading: "Delete " + nameOf(file) + "?", verb: "delete",
		text: nameAndSize(file) + " goes from " + host.ID + " for good. This cannot be undone.",
		then: func() {
			load(ui, "Deleting", func(ctx context.Context) (struct{}, error) {
				return struct{}{}, ops.RemoveFile(ctx, session, host, file)
			}, func(struct{}) {
				ui.confirm("Deleted " + nameOf(file))
				filesChanged(ui, host.ID, "")
			})
		},
	})
}
