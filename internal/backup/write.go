package backup

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"kartotek/internal/config"
	"kartotek/internal/database"
	"kartotek/internal/files"
)

// CheckTarget refuses a place that a backup must not be written to, and reports
// whether writing there would destroy something other than an earlier backup.
func (h Home) CheckTarget(file string) (destroys bool, err error) {
	info, err := os.Stat(file)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		// A missing folder is not made: it may be a disk that is not mounted.
		if _, err := os.Stat(filepath.Dir(file)); err != nil {
			return false, fmt.Errorf("there is no folder %s; make it first, or choose another", filepath.Dir(file))
		}
		return false, nil
	case err != nil:
		return false, cannotWrite(file, err)
	case !info.Mode().IsRegular():
		return false, fmt.Errorf("%s is a folder or a device; give the name of a file, such as kartotek.zip", file)
	}
	parts, _, err := h.Parts()
	for _, part := range parts {
		if own, err := os.Stat(h.path(part)); err == nil && os.SameFile(own, info) {
			return false, fmt.Errorf("%s is %s itself; give the backup another name", file, part)
		}
	}
	return info.Size() > 0 && !startsLikeBackup(file), err
}

// Write writes the parts to a file, wholly or not at all, and gives its size. A
// damaged part fails it, so that a good backup is never replaced by a worse one.
func (h Home) Write(ctx context.Context, file string, parts []Part) (size int64, err error) {
	staged, err := h.newStage()
	if err != nil {
		return 0, err
	}
	defer staged.remove()
	for _, part := range parts {
		if err := staged.copyFrom(ctx, h, part); err != nil {
			return 0, fmt.Errorf("no backup was written: %w", err)
		}
	}
	return staged.pack(ctx, file, parts)
}

// unusableError is a stored file that no restore would accept.
type unusableError struct{ error }

func (s *stage) copyFrom(ctx context.Context, h Home, part Part) error {
	path := h.path(part)
	if _, err := os.Stat(path); err != nil {
		return cannotRead(path, err)
	}
	if part.Kind == Configuration {
		content, err := os.ReadFile(path)
		if err != nil {
			return cannotRead(path, err)
		}
		if _, err := config.Load(h.Dirs); err != nil {
			return unusableError{err}
		}
		return files.Replace(s.path(part), content)
	}
	err := database.Snapshot(ctx, path, s.path(part))
	if err == nil {
		_, err = s.examine(ctx, part)
	}
	if errors.Is(err, database.ErrDamaged) {
		return unusableError{fmt.Errorf("%s is damaged or is not a kartotek %s; restore an earlier backup, or move it away", path, part.Kind)}
	}
	return err
}
