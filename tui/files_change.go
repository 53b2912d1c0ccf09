package tui

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/session"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// A client.FileKeeper changes a record's files at once. Elsewhere the record links to them, and the editor saves that.

const uploadHelp = "Its path, on the machine that kartotek runs on."

func (a *app) keepsFiles() bool {
	_, keeps := a.session.Repository.(client.FileKeeper)
	return keeps
}

func holdsNoFiles(a *app) string {
	limiter, limits := a.session.Repository.(client.FileLimiter)
	if !limits {
		return ""
	}
	selected, _ := a.selected()
	return limiter.WhyNoFiles(selected)
}

func cannotChangeFiles(a *app) string {
	if reason := holdsNoFiles(a); reason != "" {
		return reason
	}
	if a.keepsFiles() {
		return cannotWrite(a)
	}
	return cmp.Or(noFiles(a), cannotEditAfresh(a))
}

func attachToSelected(a *app) {
	if a.keepsFiles() {
		a.showFiles(func(s *filesScreen) { s.add(a) })
		return
	}
	selected, _ := a.selected()
	a.edit(selected.ID, func(e *editor) {
		if reason := e.cannotAttach(a); reason != "" {
			a.close(e)
			a.say(reason)
		} else {
			e.askForFile(a)
		}
	})
}

func (s *filesScreen) add(a *app) {
	if a.keepsFiles() {
		a.askToKeepFile(s.host.ID, nil)
	} else {
		attachToSelected(a)
	}
}

// askToKeepFile adds a file to a record, in the place of old unless that is nil.
func (a *app) askToKeepFile(id string, old *client.File) {
	p := a.pathPrompt("Add a file to "+id, "upload", uploadHelp, "")
	if old != nil {
		p.heading = "Replace " + nameOf(*old) + " by"
	}
	p.goAhead = func(answers *record.Node) {
		// Somebody may have added one of that name meanwhile.
		load(a, "Listing the files", readFiles(a.session, id), func(h ops.Files) { a.planUpload(h, typedPath(answers), old) })
	}
	a.push(p)
}

func (a *app) planUpload(files ops.Files, path string, old *client.File) {
	upload, err := files.PlanUpload(path, "", old)
	switch old := upload.Replaces; {
	case err != nil:
		a.say(a.sentence(err))
	case old == nil:
		a.putFile(upload)
	default:
		a.push(&question{
			heading: "Replace " + nameOf(*old) + "?", verb: "replace", then: func() { a.putFile(upload) },
			text: fmt.Sprintf("%s goes from %s for good, and %s takes its place as %s. This cannot be undone.", nameAndSize(*old), files.Host.ID, path, upload.Name),
		})
	}
}

func (a *app) putFile(upload ops.Upload) {
	loadErasing(a, a.session, "Uploading", func(ctx context.Context, s *session.Session) (ops.Uploaded, error) {
		return ops.PutFile(ctx, s, upload)
	}, func(done ops.Uploaded) {
		a.dismiss(nil)
		a.confirm("Uploaded " + nameAndSize(done.File))
		if done.NotRemoved != nil {
			a.say(fmt.Sprintf("%s was uploaded, but %s may still be there: %v", nameOf(done.File), nameOf(*upload.Replaces), done.NotRemoved))
		}
		a.filesChanged(upload.Host.ID, done.ID)
	})
}

// filesChanged reads the record again too, since it has a new version.
func (a *app) filesChanged(id, selectID string) {
	load(a, "Listing the files", readFiles(a.session, id), func(h ops.Files) {
		if s, listing := a.top().(*filesScreen); listing {
			if s.show(h); selectID != "" {
				s.selectFile(selectID)
			}
		}
		a.adopt(h.Host)
	})
}

func (s *filesScreen) replace(a *app) {
	old := s.current()
	if a.keepsFiles() {
		a.askToKeepFile(s.host.ID, &old)
		return
	}
	a.edit(s.host.ID, func(e *editor) {
		e.askToLinkFile(a, "Replace "+nameOf(old)+" by", func(file client.File) (*record.Node, record.Path, error) {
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

func (s *filesScreen) isTheFileItself(*app) string {
	return because(s.current().ID == s.host.ID, "This record is the file itself; change it from the record that has it, or delete the record")
}

func (s *filesScreen) remove(a *app) {
	file, host := s.current(), s.host
	session := a.session
	if !a.keepsFiles() {
		a.edit(host.ID, func(e *editor) {
			e.form.Replace(e.form.Type().Detach(e.form.Content(), file.ID), nil)
			e.review(a)
			a.say("Saving takes the link to " + nameAndSize(file) + " out. The file itself stays, as the record " + file.ID + ".")
		})
		return
	}
	a.push(&question{
		heading: "Delete " + nameOf(file) + "?", verb: "delete",
		text: nameAndSize(file) + " goes from " + host.ID + " for good. This cannot be undone.",
		then: func() {
			load(a, "Deleting", func(ctx context.Context) (struct{}, error) {
				return struct{}{}, ops.RemoveFile(ctx, session, host, file)
			}, func(struct{}) {
				a.confirm("Deleted " + nameOf(file))
				a.filesChanged(host.ID, "")
			})
		},
	})
}

func (e *editor) cannotAttach(a *app) string {
	if reason := cmp.Or(noFiles(a), because(e.base == nil, "Save the record first; a file needs one to belong to")); reason != "" || a.keepsFiles() {
		return reason
	}
	return because(e.form.Type().NextFile(e.form.Content()) == nil, schema.ErrNoPlaceForFile.Error())
}

func (e *editor) askForFile(a *app) {
	if a.keepsFiles() {
		a.askToKeepFile(e.base.ID, nil)
		return
	}
	e.askToLinkFile(a, "Attach a file to "+e.name(), func(file client.File) (*record.Node, record.Path, error) {
		return e.form.Type().Attach(e.form.Content(), file.ID, file.MediaType)
	})
}

// askToLinkFile uploads a file, and has link put it into the form's content.
func (e *editor) askToLinkFile(a *app, heading string, link func(client.File) (*record.Node, record.Path, error)) {
	p := a.pathPrompt(heading, "upload", uploadHelp, "")
	s, host := a.session, *e.base
	p.goAhead = func(answers *record.Node) {
		load(a, "Uploading", func(ctx context.Context) (client.File, error) {
			return s.Upload(ctx, host, typedPath(answers), "")
		}, func(file client.File) {
			a.dismiss(nil)
			content, at, err := link(file)
			if err != nil {
				a.complain(err)
				return
			}
			a.titles.known[file.ID] = file.Name
			missing := e.form.Missing()
			e.form.Replace(content, at)
			e.form.FirstProblem()
			next := "Save the record"
			if added := slices.DeleteFunc(e.form.Missing(), func(label string) bool { return slices.Contains(missing, label) }); len(added) > 0 {
				next = "Now required: " + text.List(added, 4) + ". Then save the record"
			}
			a.confirm("Uploaded " + file.Name + ", and its checksum agrees. " + next + " to keep it attached.")
		})
	}
	a.push(p)
}
