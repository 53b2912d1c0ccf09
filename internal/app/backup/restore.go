package backup

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"kartotek/internal/app/store"
	"kartotek/internal/config"
	"kartotek/internal/fsutil"
	"kartotek/internal/hint"
	"kartotek/internal/sqlite"
)

// Restore is a backup that has been unpacked and found sound. Nothing changes until Apply.
type Restore struct {
	Created time.Time
	// Parts are those of the backup. Replaced are those of them that exist now, and Left exist only now.
	Parts, Replaced, Left []Part
	// Blank are in the backup, but hold nothing, and are not among Parts.
	Blank []Part
	// Profiles says what becomes of the present ones.
	Profiles Profiles
	// Unsent counts the saves in the backup's outbox.
	Unsent int

	home   Home
	staged *stage
	// configuration is the backup's, before any profile is added to it.
	configuration []byte
}

// Prepare checks the whole of a backup. Close the result.
func (h Home) Prepare(ctx context.Context, file string) (*Restore, error) {
	staged, err := h.newStage()
	if err != nil {
		return nil, err
	}
	fsutil.Sweep(filepath.Dir(file))
	r := &Restore{home: h, staged: staged}
	if err := r.prepare(ctx, file); err != nil {
		r.Close()
		return nil, err
	}
	return r, nil
}

// Close removes the unpacked copies.
func (r *Restore) Close() {
	if r.staged.backup != nil {
		r.staged.backup.Close()
	}
	r.staged.remove()
}

func (r *Restore) prepare(ctx context.Context, file string) error {
	contents, err := r.staged.unpack(ctx, file)
	if err != nil {
		return err
	}
	r.Created = contents.Created
	for _, e := range contents.Entries {
		if e.Kind == Configuration {
			err = r.prepareConfiguration(file)
		} else {
			err = r.prepareDatabase(ctx, file, e.Part)
		}
		switch {
		case errors.Is(err, sqlite.ErrBlank):
			r.Blank = append(r.Blank, e.Part)
		case err != nil:
			return err
		default:
			r.Parts = append(r.Parts, e.Part)
		}
	}
	if len(r.Parts) == 0 {
		return damagedBackup(file)
	}
	if err := r.compare(); err != nil {
		return err
	}
	present, _ := config.Load(r.home.Dirs) // one that cannot be read has no profiles to keep
	_, err = r.mergeProfiles(present)
	return err
}

func (r *Restore) compare() error {
	present, _, err := r.home.Parts()
	r.Replaced, r.Left = nil, nil
	for _, part := range present {
		if slices.ContainsFunc(r.Parts, func(other Part) bool { return r.home.sameFile(part, other) }) {
			r.Replaced = append(r.Replaced, part)
		} else {
			r.Left = append(r.Left, part)
		}
	}
	return err
}

// sameFile allows for a disk that ignores case.
func (h Home) sameFile(a, b Part) bool {
	first, errFirst := os.Stat(h.path(a))
	second, errSecond := os.Stat(h.path(b))
	return a == b || errFirst == nil && errSecond == nil && os.SameFile(first, second)
}

func (r *Restore) prepareConfiguration(file string) (err error) {
	if _, err := config.LoadAs(r.staged.Dirs, "the configuration in "+file, r.home.Kinds...); err != nil {
		return hint.With(err, "") // a hint to edit the file does not apply to one inside a backup
	}
	r.configuration, err = os.ReadFile(r.staged.Dirs.ConfigFile())
	return err
}

func (r *Restore) prepareDatabase(ctx context.Context, file string, part Part) error {
	newer, err := r.staged.examine(ctx, part)
	switch {
	case errors.Is(err, sqlite.ErrDamaged) && !errors.Is(err, sqlite.ErrBlank):
		return damagedBackup(file)
	case err != nil:
		return err
	case newer:
		return fmt.Errorf("the backup %s holds a %s in a newer format than this kartotek reads; upgrade kartotek to restore it", file, part.Kind)
	}
	// A process that has the database open has checked its format once and for all.
	if err := r.staged.upgrade(ctx, part); err != nil {
		return err
	}
	if part.Kind == Catalogue {
		return nil
	}
	return sqlite.Use(ctx, r.staged.path(part), func(tx *sql.Tx) (err error) {
		r.Unsent, err = store.DoubtRestored(ctx, tx)
		return err
	})
}

// Outcome is what a restore did, even one that failed on the way.
type Outcome struct {
	// Safety is the backup of what was replaced, or "" if nothing sound was.
	Safety   string
	Restored []Part
	// Damaged are the paths at which the files that could not go into Safety were kept.
	Damaged []string
}

// Apply backs up what it will replace, and then replaces each part wholly or not at all.
func (r *Restore) Apply(ctx context.Context) (outcome Outcome, err error) {
	// The user may have been slow to answer.
	if err := r.compare(); err != nil {
		return outcome, err
	}
	stamp := time.Now().Format("2006-01-02-150405.000")
	var damaged []Part
	if outcome.Safety, damaged, err = r.keepPresent(ctx, stamp); err != nil {
		return outcome, fmt.Errorf("nothing was restored, because what is stored now could not be kept first: %w", err)
	}
	release, err := r.placeFiles(ctx)
	defer release()
	if err != nil {
		return outcome, fmt.Errorf("nothing was restored, because the files could not be put back: %w", err)
	}
	// Stopping half-way would be worse than either end.
	ctx = context.WithoutCancel(ctx)
	for _, part := range r.Parts {
		path, aside := r.home.path(part), ""
		if target, err := filepath.EvalSymlinks(path); err == nil {
			path = target
		}
		if slices.ContainsFunc(damaged, func(other Part) bool { return r.home.sameFile(part, other) }) {
			aside = path + ".damaged-" + stamp
		}
		if part.Kind == Catalogue {
			if err := errors.Join(r.carryCounters(ctx, part), r.carryFiles(ctx, part)); err != nil {
				return outcome, err
			}
		}
		switch {
		case part.Kind == Configuration:
			err = r.replaceConfiguration(path, aside)
		case aside != "":
			err = replaceDamaged(ctx, path, r.staged.path(part), aside)
		default:
			err = sqlite.Overwrite(ctx, path, r.staged.path(part))
		}
		if _, err := os.Stat(aside); err == nil {
			outcome.Damaged = append(outcome.Damaged, aside)
		}
		if err != nil {
			return outcome, err
		}
		outcome.Restored = append(outcome.Restored, part)
	}
	return outcome, nil
}

func (r *Restore) keepPresent(ctx context.Context, stamp string) (file string, damaged []Part, err error) {
	present, err := r.home.newStage()
	if err != nil {
		return "", nil, err
	}
	defer present.remove()
	var sound []Part
	failures := present.copyFrom(ctx, r.home, r.Replaced)
	for _, part := range r.Replaced {
		err := failures[part]
		if errors.As(err, new(unusableError)) {
			damaged = append(damaged, part)
			continue
		}
		if err == nil && part.Kind == Store {
			err = carryNumbers(ctx, present.path(part), r.staged.path(part))
		}
		if err != nil {
			return "", nil, err
		}
		sound = append(sound, part)
	}
	if len(sound) == 0 {
		return "", damaged, nil
	}
	folder := r.home.safetyFolder()
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return "", nil, cannotWrite(folder, err)
	}
	file = filepath.Join(folder, "before-restore-"+stamp+".zip")
	if err := present.load(ctx, r.home, sound, r.displaced()); err != nil {
		return "", nil, err
	}
	if _, err := present.pack(ctx, file, sound); err != nil {
		return "", nil, err
	}
	return file, damaged, nil
}

// carryNumbers keeps a restored store from giving a new row the number by which
// an open editor knows its own draft.
func carryNumbers(ctx context.Context, present, restored string) error {
	var numbers string
	err := sqlite.Use(ctx, present, func(tx *sql.Tx) error {
		var exists bool
		err := tx.QueryRowContext(ctx, `SELECT count(*) FROM sqlite_schema WHERE name = 'sqlite_sequence'`).Scan(&exists)
		if err != nil || !exists {
			return err
		}
		return tx.QueryRowContext(ctx, `SELECT json_group_object(name, seq) FROM sqlite_sequence`).Scan(&numbers)
	})
	if err != nil || numbers == "" {
		return err
	}
	return sqlite.Use(ctx, restored, func(tx *sql.Tx) error {
		_, err := tx.ExecContext(ctx, `
			UPDATE sqlite_sequence SET seq = max(seq, value) FROM json_each(?1) WHERE name = key;
			INSERT INTO sqlite_sequence SELECT key, value FROM json_each(?1) WHERE key NOT IN (SELECT name FROM sqlite_sequence)`, numbers)
		return err
	})
}

// replaceDamaged writes into the file if SQLite still can, so that processes which have it open follow along.
func replaceDamaged(ctx context.Context, path, from, aside string) error {
	err := sqlite.Snapshot(ctx, path, aside)
	if err == nil {
		err = sqlite.Overwrite(ctx, path, from)
	}
	if !errors.Is(err, sqlite.ErrDamaged) {
		return err
	}
	if err := sqlite.Remove(aside); err != nil {
		return err
	}
	if err := sqlite.Move(path, aside); err != nil {
		return err
	}
	return sqlite.Overwrite(ctx, path, from)
}

func (r *Restore) replaceConfiguration(path, aside string) error {
	replace := func(present *config.Config) error {
		merged, err := r.mergeProfiles(*present)
		if err != nil {
			return err
		}
		return fsutil.Replace(path, merged)
	}
	if aside == "" {
		// Update holds the lock, and writes nothing itself because present is not changed.
		return config.Update(r.home.Dirs, replace)
	}
	content, err := os.ReadFile(path)
	if err != nil {
		return cannotRead(path, err)
	}
	if err := fsutil.Replace(aside, content); err != nil {
		return err
	}
	return replace(&config.Config{})
}
