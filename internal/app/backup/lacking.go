package backup

import (
	"archive/zip"
	"context"
	"database/sql"
	"errors"
	"os"
	"slices"

	"kartotek/internal/config"
)

// writes counts what has been done to a database. Neither use nor a restore makes it fall, so a smaller number
// means another file, such as one made anew. For the configuration it is 1 unless that is empty. What cannot be read has 0.
func (h Home) writes(ctx context.Context, part Part) (count int64) {
	query := `SELECT revision FROM clock`
	switch part.Kind {
	case Configuration:
		info, err := os.Stat(h.path(part))
		if err != nil {
			return 0
		}
		return min(info.Size(), 1)
	case Store:
		query = `SELECT coalesce(sum(seq), 0) FROM sqlite_sequence WHERE name IN ('history', 'draft', 'outbox')`
	}
	salvage(ctx, h.path(part), query, nil, func(rows *sql.Rows) error { return rows.Scan(&count) })
	return count
}

// lacking lists the parts of an earlier backup that the staged ones lack, or have less of.
func (s *stage) lacking(ctx context.Context, file string, parts []Part) (lacking []Part, err error) {
	// What is no backup, or a damaged one, has nothing to lose.
	archive, err := zip.OpenReader(file)
	if err != nil {
		return nil, nil
	}
	defer archive.Close() //nolint:errcheck // it was only read
	earlier, err := readManifest(archive, file)
	if err != nil {
		return nil, nil
	}
	for _, e := range earlier.Entries {
		if s.wasRemoved(e.Part) {
			continue
		}
		had, err := s.writesOf(ctx, archive, e)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(parts, e.Part) || s.writes(ctx, e.Part) < had {
			lacking = append(lacking, e.Part)
		}
	}
	return lacking, nil
}

// wasRemoved reports whether a catalogue has gone with its profile, which the user has agreed to already.
func (s *stage) wasRemoved(part Part) bool {
	if _, err := os.Stat(s.Dirs.ConfigFile()); err != nil || part.Kind != Catalogue {
		return false
	}
	present, err := config.Load(s.Dirs)
	if err != nil {
		return false
	}
	_, err = present.Find(part.Profile)
	return errors.Is(err, config.ErrNoProfile)
}

// writesOf unpacks an entry whose manifest does not say.
func (s *stage) writesOf(ctx context.Context, archive *zip.ReadCloser, e entry) (int64, error) {
	if e.Writes != nil {
		return *e.Writes, nil
	}
	unpacked, err := s.newStage()
	if err != nil {
		return 0, err
	}
	defer unpacked.remove()
	if whole, err := unpacked.extract(ctx, archive, e); !whole {
		return 0, err
	}
	return unpacked.writes(ctx, e.Part), nil
}
