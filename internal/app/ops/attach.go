package ops

import (
	"cmp"
	"context"
	"fmt"
	"mime"
	"path/filepath"
	"strings"

	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// StoredName is the name that the file is to have in its record.
func (u Upload) StoredName() string { return cmp.Or(u.Name, filepath.Base(u.Path)) }

// CheckUploads finds, before any is sent, a file that cannot be read or that would replace another of them.
func CheckUploads(uploads []Upload) error {
	pathOf := map[string]string{}
	for _, upload := range uploads {
		content, err := session.OpenUpload(upload.Path)
		if err != nil {
			return err
		}
		content.Close()
		name := upload.StoredName()
		if other, isTaken := pathOf[name]; isTaken {
			return fmt.Errorf("two of the files are called %s (%s and %s); give one another name", name, other, upload.Path)
		}
		pathOf[name] = upload.Path
	}
	return nil
}

// Attached is how far some files have come.
type Attached struct {
	// Host is the record as it is stored.
	Host  client.Record
	Files []client.File
	// Left were not sent, and Failure is why.
	Left    []Upload
	Failure error
	// Linked is nil unless AttachToNew has left the host's content, with links to Files, to be saved.
	Linked *record.Node
}

// SendFiles uploads files for a record in turn, until one fails. It saves no links.
func SendFiles(ctx context.Context, s *session.Session, host client.Record, uploads []Upload) Attached {
	done := Attached{Host: host, Left: uploads}
	for _, upload := range uploads {
		file, err := s.UploadAs(ctx, host, upload.Path, upload.Name, upload.MediaType)
		if done.Failure = err; err != nil {
			break
		}
		done.Files, done.Left = append(done.Files, file), done.Left[1:]
	}
	return done
}

// LinkFiles links from a record's content to files that have been uploaded for it.
func LinkFiles(recordType *schema.Type, content *record.Node, files []client.File) (_ *record.Node, err error) {
	for _, file := range files {
		byEnding, _, _ := strings.Cut(mime.TypeByExtension(filepath.Ext(file.Name)), ";")
		if content, _, err = recordType.Attach(content, file.ID, cmp.Or(byEnding, file.MediaType)); err != nil {
			return nil, err
		}
	}
	return content, nil
}

// TryLinks links to the files by made-up ids, so that none is uploaded which could not then be linked.
func TryLinks(recordType *schema.Type, content *record.Node, uploads []Upload) (*record.Node, error) {
	var files []client.File
	for _, upload := range uploads {
		files = append(files, client.File{ID: "pending", Name: upload.StoredName()})
	}
	return LinkFiles(recordType, content, files)
}

// AttachToNew sends the files that have waited for a record to be saved, and saves the links to them if nothing stands in the way.
func AttachToNew(ctx context.Context, s *session.Session, host client.Record, recordType *schema.Type, uploads []Upload) Attached {
	done := SendFiles(ctx, s, host, uploads)
	if len(done.Files) == 0 {
		return done
	}
	if _, keeps := s.Repository.(client.FileKeeper); keeps {
		// A file may give its record a new version. If that cannot be read, the next save merges.
		if current, err := s.Repository.Get(ctx, host.ID); err == nil {
			done.Host = current
		}
		return done
	}
	var err error
	if done.Linked, err = LinkFiles(recordType, host.Content, done.Files); err != nil {
		return Attached{Host: host, Left: uploads, Failure: err}
	}
	// Links that are not saved are left to the user, whose own save then tells what is wrong.
	if result, err := s.Saver().Commit(ctx, save.Prepare(recordType, &host, done.Linked), save.Options{Merge: true}); err == nil {
		done.Host, done.Linked = result.Record, nil
	}
	return done
}

// Shortfall says which files a record that is there lacks, and why. It is nil if none is left.
func (a Attached) Shortfall(s *session.Session) error {
	if len(a.Left) == 0 {
		return nil
	}
	var paths []string
	for _, upload := range a.Left {
		paths = append(paths, upload.Path)
	}
	return hint.With(partly(s, a.Failure, "%s is without %s", a.Host.ID, text.List(paths, 20)),
		"attach what is left with %s", hint.Command("files put %s FILE...", a.Host.ID))
}
