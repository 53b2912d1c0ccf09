package session

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"kartotek/client"
	"kartotek/internal/filelock"
	"kartotek/internal/fsutil"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

// FileStore is the repository's, or an error that says that it has none.
func (s *Session) FileStore() (client.FileStore, error) {
	return Need[client.FileStore](s, "keep files")
}

// Upload sends a file for a record. The name is the file's own if it is "".
func (s *Session) Upload(ctx context.Context, host client.Record, path, name string) (client.File, error) {
	return s.UploadAs(ctx, host, path, name, "")
}

// UploadAs is Upload with a media type, for a client.FileCreator.
func (s *Session) UploadAs(ctx context.Context, host client.Record, path, name, mediaType string) (client.File, error) {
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
	var file client.File
	err = s.WithErasingConfirmed(ctx, func(mayErase bool) (err error) {
		file, err = store.Upload(ctx, host, client.Upload{Name: name, Content: content, Original: filepath.Base(path), MediaType: mediaType, MayErase: mayErase})
		return err
	})
	return file, err
}

// WithErasingConfirmed is for a write outside the save path. If that may erase hidden values, it is made again once the user has agreed.
func (s *Session) WithErasingConfirmed(ctx context.Context, write func(mayErase bool) error) error {
	err := write(false)
	if !errors.Is(err, client.ErrMayErase) || s.ConfirmErasing == nil {
		return err
	}
	if err := s.ConfirmErasing(ctx, err); err != nil {
		return err
	}
	return write(true)
}

// Erasing is the same session for a user who has agreed to that.
func (s *Session) Erasing() *Session {
	twin := *s
	twin.ConfirmErasing = func(context.Context, error) error { return nil }
	return &twin
}

// OpenUpload opens a file that can be uploaded.
func OpenUpload(path string) (*os.File, error) {
	if info, err := os.Stat(fsutil.ExpandHome(path)); err == nil && (!info.Mode().IsRegular() || info.Size() == 0) {
		return nil, fmt.Errorf("%s is empty or not an ordinary file; choose a file with something in it", path)
	}
	return fsutil.Open(fsutil.ExpandHome(path))
}

// LocalName is a safe name to save a file under: a name from a server never decides the folder.
func LocalName(file client.File) string {
	name := file.Name[strings.LastIndexAny(file.Name, `/\`)+1:]
	name = strings.TrimLeft(strings.ReplaceAll(text.Visible(name), ":", "-"), ". -~")
	if !filepath.IsLocal(name) { // empty, or on Windows a device
		return "download"
	}
	return name
}

// Download saves a file whole or not at all, and replaces another only if told to. Where
// the repository can resume, what came of a download that broke off waits in a hidden file for the next.
func (s *Session) Download(ctx context.Context, file client.File, path string, replace bool) error {
	store, err := s.FileStore()
	if err != nil {
		return err
	}
	path = fsutil.ExpandHome(path)
	if err := checkPlace(path, replace); err != nil {
		return err
	}
	partial, offset, err := s.openPartial(file, path)
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, fsutil.Cause(err))
	}
	resumer, resumes := store.(client.RangeDownloader)
	resumes = resumes && file.Size > 0
	if resumes && offset > 0 && offset <= file.Size {
		err = resumer.DownloadFrom(ctx, file, offset, partial)
	} else if err = partial.Truncate(0); err == nil {
		if _, err = partial.Seek(0, io.SeekStart); err == nil {
			err = store.Download(ctx, file, partial)
		}
	}
	arrived, _ := partial.Seek(0, io.SeekCurrent)
	if err = errors.Join(err, partial.Sync(), partial.Close()); err == nil {
		err = checkPlace(path, replace)
	}
	if err == nil {
		err = os.Rename(partial.Name(), path)
	}
	switch {
	case err == nil:
		return nil
	case resumes && arrived > 0 && (errors.Is(err, client.ErrUnreachable) || ctx.Err() != nil):
		return fmt.Errorf("%w. The first %s are kept, and the same download goes on from there", err, text.Size(arrived))
	}
	return errors.Join(err, os.Remove(partial.Name()))
}

func checkPlace(path string, replace bool) error {
	switch info, err := os.Lstat(path); {
	case err != nil:
		return nil // any other trouble shows when it is written
	case !info.Mode().IsRegular() && info.Mode().Type() != fs.ModeSymlink:
		return fmt.Errorf("%s is a folder or a device; give the name of a file", path)
	case !replace:
		return fmt.Errorf("%s is there already (%w); choose another name", path, fs.ErrExist)
	}
	return nil
}

// openPartial opens, at its end, the file that a download goes to first. Its name tells which
// version of which file it is the start of; the starts of other versions are cleared away.
func (s *Session) openPartial(file client.File, path string) (_ *os.File, size int64, err error) {
	folder := filepath.Dir(path)
	start := fmt.Sprintf(".kartotek-%x-", uint64(record.DigestOfText(filepath.Base(path))))
	name := fmt.Sprintf("%s%x.part", start, uint64(record.DigestOfText(s.Profile.URL, file.Host, file.ID, file.Version, file.Checksum, strconv.FormatInt(file.Size, 10))))
	entries, err := os.ReadDir(folder)
	if err != nil && !errors.Is(err, fs.ErrPermission) { // a folder that cannot be listed may still be written to
		return nil, 0, err
	}
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), start) && (entry.Name() != name || !entry.Type().IsRegular()) {
			if err := os.Remove(filepath.Join(folder, entry.Name())); err != nil {
				return nil, 0, err
			}
		}
	}
	partial, err := filelock.Take(filepath.Join(folder, name), 0)
	if err != nil {
		return nil, 0, err
	}
	if size, err = partial.Seek(0, io.SeekEnd); err != nil {
		return nil, 0, errors.Join(err, partial.Close())
	}
	return partial, size, nil
}
