// Package backup writes all that kartotek stores to one file, and restores it, while other processes run.
package backup

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"kartotek/internal/app/store"
	"kartotek/internal/config"
	"kartotek/internal/fsutil"
	"kartotek/internal/sqlite"
)

// Kind is a kind of stored thing. The values are part of the backup format.
type Kind string

// The kinds, in the order in which they are restored: a profile appears only once its catalogue is there.
const (
	Catalogue     Kind = "catalogue"
	Store         Kind = "store"
	Configuration Kind = "configuration"
)

// Part is one stored file. Only a catalogue has a profile.
type Part struct {
	Kind    Kind   `json:"kind"`
	Profile string `json:"profile,omitempty"`
}

func (p Part) String() string {
	switch p.Kind {
	case Catalogue:
		return "the catalogue " + p.Profile
	case Store:
		return "the store (drafts, outbox, history, templates, searches)"
	}
	return "the configuration"
}

// Home is where a user's things are stored.
type Home struct {
	Dirs config.Dirs
	// UpgradeCatalogue brings the catalogue at a path to the present format, and makes it if there is none.
	UpgradeCatalogue func(ctx context.Context, path string) error
	// Kinds are what a restored configuration is checked by.
	Kinds config.KindRules
}

func (h Home) path(part Part) string {
	switch part.Kind {
	case Catalogue:
		return h.Dirs.Catalogue(part.Profile)
	case Store:
		return filepath.Join(h.Dirs.State, "store.db")
	}
	return h.Dirs.ConfigFile()
}

// safetyFolder holds the backups that restores make of what they replace.
func (h Home) safetyFolder() string { return filepath.Join(h.Dirs.State, "backups") }

// Parts lists what is stored now, and the files among the catalogues that no profile could be named after.
func (h Home) Parts() (parts []Part, strays []string, err error) {
	folder := filepath.Dir(h.Dirs.Catalogue(config.Sample))
	found, err := os.ReadDir(folder)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, nil, cannotRead(folder, err)
	}
	for _, file := range found {
		switch profile, isDatabase := strings.CutSuffix(file.Name(), ".db"); {
		case !isDatabase:
		case file.IsDir() || config.CheckName(profile) != nil:
			strays = append(strays, filepath.Join(folder, file.Name()))
		default:
			parts = append(parts, Part{Catalogue, profile})
		}
	}
	for _, part := range []Part{{Kind: Store}, {Kind: Configuration}} {
		if _, err := os.Lstat(h.path(part)); err == nil {
			parts = append(parts, part)
		} else if !errors.Is(err, fs.ErrNotExist) {
			return nil, nil, cannotRead(h.path(part), err)
		}
	}
	return parts, strays, nil
}

// stage is a private home in the temporary folder, where copies are checked and changed.
type stage struct {
	Home
	root    string
	remove  func()
	formats map[Kind]sqlite.Identity
	// cargo is for a backup that is being written.
	cargo map[Part]cargo
	// backup is one that is being restored. It stays open, since its packed files are not staged.
	backup *os.File
	packed map[Part][]packedFile
}

func (h Home) newStage() (*stage, error) {
	root, remove, err := fsutil.ScratchFolder()
	if err != nil {
		return nil, err
	}
	h.Dirs = config.Dirs{Config: root, Data: root, State: root}
	return &stage{Home: h, root: root, remove: remove, formats: map[Kind]sqlite.Identity{}, cargo: map[Part]cargo{}, packed: map[Part][]packedFile{}}, nil
}

func (h Home) upgrade(ctx context.Context, part Part) error {
	if part.Kind == Catalogue {
		return h.UpgradeCatalogue(ctx, h.path(part))
	}
	kept := store.Of(h.Dirs)
	_, err := kept.Templates(ctx, "") // any question opens it
	return errors.Join(err, kept.Close())
}

func (h Home) create(ctx context.Context, part Part) error {
	if part.Kind == Catalogue {
		return h.UpgradeCatalogue(ctx, h.path(part))
	}
	kept := store.In(h.Dirs.State)
	err := kept.NoteCharacter(ctx, "å") // any write makes it
	return errors.Join(err, kept.Close())
}

// format is what this kartotek stamps a new database of a kind with.
func (s *stage) format(ctx context.Context, kind Kind) (sqlite.Identity, error) {
	if known, found := s.formats[kind]; found {
		return known, nil
	}
	folder := filepath.Join(s.root, "empty")
	empty, part := Home{Dirs: config.Dirs{Data: folder, State: folder}, UpgradeCatalogue: s.UpgradeCatalogue}, Part{kind, config.Sample}
	if err := empty.create(ctx, part); err != nil {
		return sqlite.Identity{}, err
	}
	identity, err := sqlite.Examine(ctx, empty.path(part))
	if err == nil {
		s.formats[kind] = identity
	}
	return identity, err
}

// examine fails with database.ErrDamaged unless a staged database is sound and of its kind.
func (s *stage) examine(ctx context.Context, part Part) (newer bool, err error) {
	want, err := s.format(ctx, part.Kind)
	if err != nil {
		return false, err
	}
	got, err := sqlite.Examine(ctx, s.path(part))
	if err == nil && got.ApplicationID != want.ApplicationID {
		err = sqlite.ErrDamaged
	}
	return got.Version > want.Version, err
}

func cannotRead(path string, err error) error {
	return fmt.Errorf("cannot read %s: %w", path, fsutil.Cause(err))
}

func cannotWrite(path string, err error) error {
	return fmt.Errorf("cannot write %s: %w", path, fsutil.Cause(err))
}
