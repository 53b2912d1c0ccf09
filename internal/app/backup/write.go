package backup

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"kartotek/internal/config"
	"kartotek/internal/fsutil"
	"kartotek/internal/hint"
	"kartotek/internal/sqlite"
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

// WorseError is an earlier backup that holds more than the one that was to replace it.
type WorseError struct {
	File string
	// Lacking are its parts that are gone now, or have been made anew.
	Lacking []Part
}

func (e *WorseError) Error() string {
	return fmt.Sprintf("no backup was written, because %s holds more of %s than this machine does; restore it, or give the new backup another name", e.File, e.Lacking[0])
}

// Write writes the parts to a file, wholly or not at all, and gives its size. A good backup is
// never replaced by a worse one: a damaged part fails it, and a lost one gives a WorseError.
func (h Home) Write(ctx context.Context, file string, parts []Part) (size int64, err error) {
	return h.write(ctx, file, parts, true)
}

// Overwrite is Write whatever an earlier backup holds.
func (h Home) Overwrite(ctx context.Context, file string, parts []Part) (size int64, err error) {
	return h.write(ctx, file, parts, false)
}

func (h Home) write(ctx context.Context, file string, parts []Part, compare bool) (size int64, err error) {
	staged, err := h.newStage()
	if err != nil {
		return 0, err
	}
	defer staged.remove()
	fsutil.Sweep(h.safetyFolder())
	failures := staged.copyFrom(ctx, h, parts)
	for _, part := range parts {
		if err := failures[part]; err != nil {
			return 0, fmt.Errorf("no backup was written: %w", err)
		}
	}
	if compare {
		lacking, err := staged.lacking(ctx, file, parts)
		if err != nil {
			return 0, err
		}
		if len(lacking) > 0 {
			return 0, &WorseError{file, lacking}
		}
	}
	if err := staged.load(ctx, h, parts, heldOrSound); err != nil {
		return 0, err
	}
	return staged.pack(ctx, file, parts)
}

// unusableError is a stored file that no restore would accept.
type unusableError struct{ error }

// copyFrom stages and checks the parts of a home, and gives the failure of each, or nil.
func (s *stage) copyFrom(ctx context.Context, h Home, parts []Part) map[Part]error {
	views, failures := h.pin(ctx, parts)
	for _, pinned := range views {
		failures[pinned.Part] = pinned.CopyTo(ctx, s.path(pinned.Part))
	}
	// The checks come last, since writers may be waiting for the views.
	for _, part := range parts {
		err := failures[part]
		if part.Kind == Configuration {
			err = s.copyConfiguration(h)
		} else if err == nil {
			_, err = s.examine(ctx, part)
		}
		if errors.Is(err, sqlite.ErrDamaged) {
			err = unusableError{hint.With(fmt.Errorf("%s is damaged or is not a kartotek %s", h.path(part), part.Kind),
				"restore an earlier backup with %s, or move it away", hint.Command("backup --restore"))}
		}
		failures[part] = err
	}
	return failures
}

type pinnedPart struct {
	Part
	*sqlite.View
}

// pin takes views of the databases while the store stands still, so that it agrees with every catalogue.
// A store that cannot be held still is at least no newer than they are, since its view is the first.
func (h Home) pin(ctx context.Context, parts []Part) (views []pinnedPart, failures map[Part]error) {
	if thaw, err := sqlite.Freeze(ctx, h.path(Part{Kind: Store})); err == nil {
		defer thaw()
	}
	failures = map[Part]error{}
	for _, kind := range []Kind{Store, Catalogue} {
		for _, part := range parts {
			if part.Kind != kind {
				continue
			}
			view, err := sqlite.Pin(ctx, h.path(part))
			if err != nil {
				failures[part] = err
				continue
			}
			views = append(views, pinnedPart{part, view})
		}
	}
	return views, failures
}

func (s *stage) copyConfiguration(h Home) error {
	content, err := os.ReadFile(h.Dirs.ConfigFile())
	if err != nil {
		return cannotRead(h.Dirs.ConfigFile(), err)
	}
	if _, err := config.Load(h.Dirs); err != nil {
		return unusableError{err}
	}
	return fsutil.Replace(s.Dirs.ConfigFile(), content)
}
