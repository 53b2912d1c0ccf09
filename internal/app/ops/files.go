package ops

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"kartotek/client"
	"kartotek/internal/app/session"
)

// Files is a record and the files that it has.
type Files struct {
	Host client.Record
	All  []client.File
}

// ListFiles reads the record too, since every change of its files gives it a new version.
func ListFiles(ctx context.Context, s *session.Session, id string) (files Files, err error) {
	store, err := s.FileStore()
	if err != nil {
		return files, err
	}
	if files.Host, err = s.Repository.Get(ctx, id); err != nil {
		return files, err
	}
	files.All, err = store.Files(ctx, files.Host)
	return files, err
}

// Upload is a file that is to become part of a record, in a client.FileKeeper.
type Upload struct {
	Host       client.Record
	Path, Name string
	// MediaType is one that ParseMediaType has given, or "" to have it guessed.
	MediaType string
	// Replaces is nil unless a file goes for good.
	Replaces *client.File
}

// PlanUpload finds what a file would take the place of: old, unless that is nil, or else any of the same name. name may be "".
func (f Files) PlanUpload(path, name string, old *client.File) (Upload, error) {
	upload := Upload{Host: f.Host, Path: path, Name: name, Replaces: old}
	if name == "" && old != nil && keepsItsName(*old, path) {
		upload.Name = old.ID
	} else if name == "" {
		upload.Name = filepath.Base(path)
	}
	inTheWay, isTaken := client.Replaced(f.All, upload.Name)
	if isTaken && old != nil && old.ID != inTheWay.ID {
		return upload, fmt.Errorf("another of the record's files is called %s; rename yours, or replace that one", upload.Name)
	}
	if isTaken {
		upload.Replaces = &inTheWay
	}
	return upload, nil
}

// keepsItsName reports whether a new file can go under an old one's id, which others may
// have links to. It cannot if that is more than a name, or would give it the wrong ending.
func keepsItsName(old client.File, path string) bool {
	ending := filepath.Ext(old.ID)
	return !strings.Contains(old.ID, "/") && (ending == "" || strings.EqualFold(ending, filepath.Ext(path)))
}

// Uploaded is a file as it was stored.
type Uploaded struct {
	client.File
	// NotRemoved is why the file that it replaces may still be there.
	NotRemoved error
}

// PutFile removes the old file only once the new one is there.
func PutFile(ctx context.Context, s *session.Session, upload Upload) (done Uploaded, err error) {
	if err := mayChange(ctx, s, upload.Host); err != nil {
		return done, err
	}
	if done.File, err = s.UploadAs(ctx, upload.Host, upload.Path, upload.Name, upload.MediaType); err != nil {
		return done, err
	}
	old := upload.Replaces
	if old != nil && old.ID != done.ID {
		done.NotRemoved, old = RemoveFile(ctx, s, upload.Host, *old), nil
	}
	return done, s.Saver().LogFile(context.WithoutCancel(ctx), upload.Host.ID, old, &done.File)
}

// FileCaution says what is at stake when a file is removed or replaced.
func FileCaution(s *session.Session) string {
	if _, restores := s.Repository.(client.FileRestorer); restores {
		return "Undo brings it back."
	}
	return "This cannot be undone."
}

// RemoveFile deletes a file that is part of its record: for good, unless the repository is a client.FileRestorer.
func RemoveFile(ctx context.Context, s *session.Session, host client.Record, file client.File) error {
	keeper, err := session.Need[client.FileKeeper](s, "delete a file")
	if err != nil {
		return err
	}
	if err := mayChange(ctx, s, host); err != nil {
		return err
	}
	if err := keeper.RemoveFile(ctx, host, file); err != nil {
		return err
	}
	return s.Saver().LogFile(context.WithoutCancel(ctx), host.ID, &file, nil)
}
