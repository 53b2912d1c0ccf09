package session

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"kartotek/client"
	"kartotek/internal/files"
	"kartotek/internal/text"
)

// FileStore is the repository's, or an error that says that it has none.
func (s *Session) FileStore() (client.FileStore, error) {
	store, keepsFiles := s.Repository.(client.FileStore)
	if !keepsFiles {
		return nil, client.Errorf(client.ErrForbidden, "kartotek cannot reach files in the profile %s, only on Cora servers", s.Profile.Name)
	}
	return store, nil
}

// Upload sends a file for a record. The name is the file's own if it is "".
func (s *Session) Upload(ctx context.Context, host client.Record, path, name string) (client.File, error) {
	store, err := s.FileStore()
	if err != nil {
		return client.File{}, err
	}
	content, err := OpenUpload(path)
	if err != nil {
		return client.File{}, err
	}
	defer content.Close()
	if name == "" {
		name = filepath.Base(path)
	}
	return store.Upload(ctx, host, client.Upload{Name: name, Content: content})
}

// OpenUpload opens a file that can be uploaded.
func OpenUpload(path string) (*os.File, error) {
	if info, err := os.Stat(files.ExpandHome(path)); err == nil && (!info.Mode().IsRegular() || info.Size() == 0) {
		return nil, fmt.Errorf("%s is empty or not an ordinary file; choose a file with something in it", path)
	}
	return files.Open(files.ExpandHome(path))
}

// LocalName is a safe name to save a file under: a name from a server never decides the folder.
func LocalName(file client.File) string {
	name := file.Name[strings.LastIndexAny(file.Name, `/\`)+1:]
	name = strings.TrimLeft(strings.ReplaceAll(text.Visible(name), ":", "-"), ". -~")
	if name == "" {
		return "download"
	}
	return name
}

// Download saves a file whole or not at all, and replaces another only if told to.
func (s *Session) Download(ctx context.Context, file client.File, path string, replace bool) error {
	store, err := s.FileStore()
	if err != nil {
		return err
	}
	path = files.ExpandHome(path)
	if _, err := os.Lstat(path); !replace && !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s is there already (%w); choose another name", path, fs.ErrExist)
	}
	partial, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path)+".*")
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, files.Cause(err))
	}
	if err = errors.Join(store.Download(ctx, file, partial), partial.Close()); err == nil {
		err = os.Rename(partial.Name(), path)
	}
	if err != nil {
		return errors.Join(err, os.Remove(partial.Name()))
	}
	return nil
}
