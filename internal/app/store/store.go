// Package store keeps what a user has done on this machine, across profiles.
package store

import (
	"context"
	"database/sql"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"kartotek/internal/config"
	"kartotek/internal/sqlite"
)

var format = sqlite.Format{
	Name:          "store",
	ApplicationID: 0x4B525453, // "KRTS"
	Migrations: []string{`
		CREATE TABLE recent (
			noted   INTEGER PRIMARY KEY AUTOINCREMENT,
			profile TEXT NOT NULL,
			id      TEXT NOT NULL,
			type    TEXT NOT NULL,
			title   TEXT NOT NULL,
			UNIQUE (profile, id)
		);
		CREATE TABLE choice (
			noted   INTEGER PRIMARY KEY AUTOINCREMENT,
			profile TEXT NOT NULL,
			id      TEXT NOT NULL,
			type    TEXT NOT NULL,
			title   TEXT NOT NULL,
			detail  TEXT NOT NULL,
			UNIQUE (profile, id)
		);
		CREATE TABLE past_search (
			noted      INTEGER PRIMARY KEY AUTOINCREMENT,
			profile    TEXT NOT NULL,
			text       TEXT NOT NULL,
			type       TEXT NOT NULL,
			raw        INTEGER NOT NULL,
			sort_by    TEXT NOT NULL,
			sort_path  TEXT NOT NULL,
			descending INTEGER NOT NULL,
			sort_name  TEXT NOT NULL,
			UNIQUE (profile, text, type, raw)
		);
		CREATE TABLE saved_search (
			profile    TEXT NOT NULL,
			name_key   TEXT NOT NULL,
			name       TEXT NOT NULL,
			text       TEXT NOT NULL,
			type       TEXT NOT NULL,
			raw        INTEGER NOT NULL,
			sort_by    TEXT NOT NULL,
			sort_path  TEXT NOT NULL,
			descending INTEGER NOT NULL,
			sort_name  TEXT NOT NULL,
			PRIMARY KEY (profile, name_key)
		);
		CREATE TABLE template (
			profile  TEXT NOT NULL,
			name_key TEXT NOT NULL,
			name     TEXT NOT NULL,
			type     TEXT NOT NULL,
			content  BLOB NOT NULL, -- record.Snapshot
			counters TEXT NOT NULL, -- JSON: paths, each a list of segments
			asked    TEXT NOT NULL, -- likewise
			PRIMARY KEY (profile, name_key)
		);
		CREATE TABLE character (
			noted INTEGER PRIMARY KEY AUTOINCREMENT,
			text  TEXT NOT NULL UNIQUE
		);
		CREATE TABLE draft (` + editTable + `
			focus    TEXT NOT NULL, -- JSON: a path's segments
			template TEXT NOT NULL
		);
		CREATE TABLE outbox (` + editTable + `
			state        TEXT NOT NULL,
			note         TEXT NOT NULL,
			queued       INTEGER NOT NULL,
			attempted    INTEGER NOT NULL,
			draft        INTEGER NOT NULL,
			undoes       INTEGER NOT NULL,
			force        INTEGER NOT NULL,
			lacks_secret INTEGER NOT NULL
		);
		CREATE TABLE history (` + editTable + `
			action TEXT NOT NULL,
			user   TEXT NOT NULL,
			undoes INTEGER NOT NULL
		);
		CREATE INDEX history_of_record ON history (profile, id);
		CREATE TABLE became (
			profile  TEXT NOT NULL,
			stand_in TEXT NOT NULL,
			id       TEXT NOT NULL,
			PRIMARY KEY (profile, stand_in)
		);
		CREATE TABLE version (
			noted   INTEGER PRIMARY KEY AUTOINCREMENT,
			profile TEXT NOT NULL,
			id      TEXT NOT NULL,
			type    TEXT NOT NULL,
			version TEXT NOT NULL,
			content BLOB NOT NULL,
			UNIQUE (profile, id, version)
		);`, `
		CREATE TABLE run (
			number      INTEGER PRIMARY KEY AUTOINCREMENT,
			profile     TEXT NOT NULL,
			summary     TEXT NOT NULL,
			fingerprint TEXT NOT NULL,
			force       INTEGER NOT NULL,
			undoes      INTEGER NOT NULL,
			at          INTEGER NOT NULL,
			started     INTEGER NOT NULL
		);
		CREATE TABLE run_item (` + editTable + `
			run     INTEGER NOT NULL REFERENCES run ON DELETE CASCADE,
			row     INTEGER NOT NULL,
			state   TEXT NOT NULL,
			note    TEXT NOT NULL,
			undoes  INTEGER NOT NULL,
			entry   INTEGER NOT NULL,
			row_key TEXT NOT NULL
		);
		CREATE INDEX item_of_run ON run_item (run);
		CREATE INDEX item_in_state ON run_item (run, state);
		CREATE INDEX item_on_its_way ON run_item (entry) WHERE entry != 0;
		CREATE INDEX item_from_row ON run_item (row_key) WHERE row_key != '';
		ALTER TABLE history ADD COLUMN run INTEGER NOT NULL DEFAULT 0;
		CREATE INDEX history_of_profile ON history (profile);
		CREATE INDEX history_of_run ON history (run) WHERE run != 0;
		ALTER TABLE draft ADD COLUMN suffix TEXT NOT NULL DEFAULT '';
		ALTER TABLE draft ADD COLUMN chosen_id TEXT NOT NULL DEFAULT '';
		ALTER TABLE draft ADD COLUMN leftovers TEXT NOT NULL DEFAULT '{}'; -- JSON
		ALTER TABLE outbox ADD COLUMN suffix TEXT NOT NULL DEFAULT '';
		ALTER TABLE history ADD COLUMN suffix TEXT NOT NULL DEFAULT '';
		ALTER TABLE run_item ADD COLUMN suffix TEXT NOT NULL DEFAULT '';
		DROP TABLE version;`, `
		ALTER TABLE draft ADD COLUMN part TEXT NOT NULL DEFAULT '';
		ALTER TABLE draft ADD COLUMN extras BLOB; -- record.Snapshot
		ALTER TABLE draft ADD COLUMN unkept TEXT NOT NULL DEFAULT 'null'; -- JSON
		ALTER TABLE outbox ADD COLUMN part TEXT NOT NULL DEFAULT '';
		ALTER TABLE outbox ADD COLUMN extras BLOB;
		ALTER TABLE outbox ADD COLUMN unkept TEXT NOT NULL DEFAULT 'null';
		ALTER TABLE outbox ADD COLUMN baseline TEXT NOT NULL DEFAULT 'null'; -- JSON
		ALTER TABLE outbox ADD COLUMN restored INTEGER NOT NULL DEFAULT 0;
		ALTER TABLE outbox ADD COLUMN is_foreign INTEGER NOT NULL DEFAULT 0;
		ALTER TABLE history ADD COLUMN part TEXT NOT NULL DEFAULT '';
		ALTER TABLE history ADD COLUMN extras BLOB;
		ALTER TABLE history ADD COLUMN unkept TEXT NOT NULL DEFAULT 'null';
		ALTER TABLE history ADD COLUMN new_version TEXT NOT NULL DEFAULT '';
		ALTER TABLE run_item ADD COLUMN part TEXT NOT NULL DEFAULT '';
		ALTER TABLE run_item ADD COLUMN extras BLOB;
		ALTER TABLE run_item ADD COLUMN unkept TEXT NOT NULL DEFAULT 'null';
		ALTER TABLE run_item ADD COLUMN restored INTEGER NOT NULL DEFAULT 0;
		ALTER TABLE run ADD COLUMN after_change INTEGER NOT NULL DEFAULT 0;
		UPDATE run SET after_change = (SELECT coalesce(max(number), 0) FROM history WHERE history.at <= run.at)
			WHERE EXISTS (SELECT 1 FROM run_item WHERE run = run.number AND state = 'pending');
		-- From this format on, started counts the runs in the order of their starts.
		UPDATE run SET started = number WHERE started;`, `
		ALTER TABLE saved_search ADD COLUMN columns TEXT NOT NULL DEFAULT 'null'; -- JSON
		CREATE TABLE table_columns (
			profile TEXT NOT NULL,
			type    TEXT NOT NULL,
			columns TEXT NOT NULL, -- JSON
			PRIMARY KEY (profile, type)
		);`, `
		CREATE TABLE bundle (
			number INTEGER PRIMARY KEY AUTOINCREMENT,
			run    INTEGER NOT NULL REFERENCES run ON DELETE CASCADE,
			edits  BLOB NOT NULL -- Zstandard
		);
		CREATE INDEX bundle_of_run ON bundle (run);
		CREATE TABLE imported_row (key TEXT, item INTEGER, PRIMARY KEY (key, item)) WITHOUT ROWID;
		INSERT INTO imported_row SELECT row_key, number FROM run_item WHERE row_key != '' AND run IN (SELECT number FROM run WHERE started);
		DROP INDEX item_from_row;
		ALTER TABLE run_item ADD COLUMN effect TEXT NOT NULL DEFAULT 'update';
		UPDATE run_item SET effect = iif(id = '', 'create', coalesce((SELECT action FROM history INDEXED BY history_of_record
			WHERE history.profile = run_item.profile AND history.id = run_item.id AND history.run = run_item.run), 'update'));
		ALTER TABLE run_item ADD COLUMN twin TEXT; -- JSON
		ALTER TABLE run ADD COLUMN is_ordered INTEGER NOT NULL DEFAULT 0;
		DROP INDEX item_in_state;
		CREATE INDEX item_in_state ON run_item (run, state, effect);
		CREATE TABLE distinct_pair (
			profile TEXT NOT NULL,
			a       TEXT NOT NULL, -- the lesser id
			b       TEXT NOT NULL,
			PRIMARY KEY (profile, a, b)
		) WITHOUT ROWID;
		CREATE TABLE chosen_service (purpose TEXT PRIMARY KEY, name TEXT NOT NULL);`,
	},
}

// Store opens its database when it is first needed, so that a command which only reads leaves no files.
type Store struct {
	dir    string
	format sqlite.Format
	// opening guards db. writing queues this process's writers, whom SQLite would have sleep and try again.
	opening, writing turn
	db               *sql.DB
	codec            codec
}

// turn is a mutex that a simulated clock can see a goroutine wait for.
type turn chan struct{}

func (t turn) take()    { t <- struct{}{} }
func (t turn) release() { <-t }

// In returns the store in a folder.
func In(dir string) *Store {
	return &Store{dir: dir, format: format, opening: make(turn, 1), writing: make(turn, 1), codec: newCodec()}
}

// Of returns a home's store. Unlike one from In, it can tie the rows of an older format to their servers.
func Of(dirs config.Dirs) *Store {
	s := In(dirs.State)
	s.format.Finish = func(ctx context.Context, tx *sql.Tx) error { return bindToServers(ctx, tx, dirs) }
	return s
}

func (s *Store) path() string { return filepath.Join(s.dir, "store.db") }

func (s *Store) exists() bool {
	_, err := os.Stat(s.path())
	return !errors.Is(err, fs.ErrNotExist)
}

func (s *Store) open(ctx context.Context) (*sql.DB, error) {
	s.opening.take()
	defer s.opening.release()
	var err error
	if s.db == nil {
		s.db, err = sqlite.Open(ctx, s.path(), s.format)
	}
	return s.db, err
}

// ForgetProfile removes all that is kept for a profile, whatever addresses it has had.
func (s *Store) ForgetProfile(ctx context.Context, profile string) error {
	if err := errors.Join(os.RemoveAll(s.versionsOfProfile(profile)), os.RemoveAll(s.usualOfProfile(profile))); err != nil {
		return err
	}
	if err := s.remove(ctx, ofProfile, []any{profile}, slices.Concat(scopedTables, []string{"past_search", "saved_search", "table_columns", "template"})...); err != nil {
		return err
	}
	return s.forgetRowsOfGoneRuns(ctx)
}

// Close releases the database.
func (s *Store) Close() error {
	s.opening.take()
	defer s.opening.release()
	if s.db == nil {
		return nil
	}
	return s.db.Close()
}
