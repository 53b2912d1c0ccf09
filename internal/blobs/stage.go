package blobs

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"kartotek/internal/filelock"
	"kartotek/internal/fsutil"
)

// Staged is content that is on the disk, but does not have its name yet. Close it.
type Staged struct {
	Blob
	folder   Folder
	file     *os.File
	isPlaced bool
}

// Stage does the slow part of storing content, for which no lock is needed.
func (f Folder) Stage(ctx context.Context, content io.Reader) (*Staged, error) {
	if err := f.make(string(f)); err != nil {
		return nil, err
	}
	f.Sweep()
	file, err := fsutil.CreatePartial(string(f))
	if err != nil {
		return nil, f.cannotWrite(err)
	}
	staged := &Staged{folder: f, file: file}
	if staged.Blob, err = Measure(ctx, file, content); err == nil {
		err = file.Sync()
	}
	if err == nil {
		return staged, nil
	}
	staged.Close()
	if failure, is := errors.AsType[*fs.PathError](err); is && failure.Path == file.Name() {
		err = f.cannotWrite(err)
	}
	return nil, err
}

// Place gives the content its name. It takes the place of what has that name already, and so mends that if it is damaged.
func (s *Staged) Place() error {
	path := s.folder.Path(s.Blob)
	if err := s.folder.make(filepath.Dir(path)); err != nil {
		return err
	}
	// Elsewhere it stays open, and so locked against a sweep, until it has its name.
	if runtime.GOOS == "windows" {
		s.file.Close()
	}
	if err := os.Rename(s.file.Name(), path); err != nil {
		return s.folder.cannotWrite(errors.Unwrap(err))
	}
	s.isPlaced = true
	fsutil.SyncFolder(filepath.Dir(path))
	return nil
}

// Close removes the content unless it has been placed.
func (s *Staged) Close() {
	s.file.Close() // Sync has told of any failure to write
	if !s.isPlaced {
		_ = os.Remove(s.file.Name()) // or else a sweep does
	}
}

// Sweep removes what killed processes had staged.
func (f Folder) Sweep() { fsutil.Sweep(string(f)) }

// Hold keeps a restore, which places content before anything refers to it, apart from the removal of such content.
func (f Folder) Hold() (release func(), err error) {
	lock, err := filelock.Take(filepath.Join(string(f), "lock"), 10*time.Second)
	if errors.Is(err, filelock.ErrHeld) {
		return nil, fmt.Errorf("another kartotek is restoring or pruning %s; try again when it has finished", f)
	}
	if err != nil {
		return nil, f.cannotWrite(err)
	}
	return func() { filelock.Release(lock) }, nil
}

// Remove deletes a blob. It is no error if there is none.
func (f Folder) Remove(blob Blob) error {
	if err := os.Remove(f.Path(blob)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("cannot remove %s: %w", f.Path(blob), fsutil.Cause(err))
	}
	return nil
}

func (f Folder) make(folder string) error {
	if _, err := os.Stat(folder); err == nil {
		return nil
	}
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return f.cannotWrite(err)
	}
	fsutil.SyncFolder(filepath.Dir(folder))
	return nil
}

func (f Folder) cannotWrite(err error) error {
	return fmt.Errorf("cannot write in %s: %w; check that there is room, and that the folder is yours", f, fsutil.Cause(err))
}
