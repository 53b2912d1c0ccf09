package store

import (
	"context"
	"database/sql"
	"errors"
	"io/fs"
	"net/url"
	"strings"

	"kartotek/internal/config"
)

// Scope is whose rows these are: a profile's name and, after a space, its server. An id means
// nothing on another server, so a profile that gets another address starts with none of them.
type Scope string

// ScopeOf takes "" for the address of a local catalogue. HTTP and HTTPS lead to the same server.
func ScopeOf(profile, address string) Scope {
	if address == "" {
		return Scope(profile)
	}
	if parsed, err := url.Parse(address); err == nil && parsed.Host != "" {
		defaultPort := map[string]string{"http": ":80", "https": ":443"}[parsed.Scheme]
		address = strings.ToLower(strings.TrimSuffix(parsed.Host, defaultPort)) + strings.TrimRight(parsed.RequestURI(), "/")
	}
	return Scope(profile + " " + address)
}

// Profile is the profile's name.
func (s Scope) Profile() string {
	profile, _, _ := strings.Cut(string(s), " ")
	return profile
}

// Server is the address without its scheme, or "".
func (s Scope) Server() string {
	_, server, _ := strings.Cut(string(s), " ")
	return server
}

// scopedTables have a Scope in their column profile. Searches and templates stay with the name.
var scopedTables = []string{drafts.table, outbox.table, changes.table, runs.table, runItems.table, recents.table, choices.table, "became", "distinct_pair"}

// ofProfile is a condition on those, and takes a profile's name.
const ofProfile = `(profile = ?1 OR substr(profile, 1, length(?1) + 1) = ?1 || ' ')`

// bindToServers finishes the migration to format 3, before which a row named only its profile.
func bindToServers(ctx context.Context, tx *sql.Tx, dirs config.Dirs) error {
	names, err := listIn(ctx, tx, scanText, `SELECT profile FROM `+strings.Join(scopedTables, ` UNION SELECT profile FROM `))
	if err != nil || len(names) == 0 {
		return err
	}
	loaded, err := config.Load(dirs)
	if err != nil {
		return err
	}
	for _, profile := range loaded.Profiles() {
		if err := rescope(ctx, tx, ScopeOf(profile.Name, ""), ScopeOf(profile.Name, profile.URL)); err != nil {
			return err
		}
	}
	return nil
}

func rescope(ctx context.Context, tx *sql.Tx, from, to Scope) error {
	if from == to {
		return nil
	}
	for _, table := range scopedTables {
		if _, err := tx.ExecContext(ctx, `UPDATE OR REPLACE `+table+` SET profile = ? WHERE profile = ?`, to, from); err != nil {
			return err
		}
	}
	return nil
}

// Move hands all that belongs to one address over to another, for a server that has moved.
func (s *Store) Move(ctx context.Context, from, to Scope) error {
	if s.exists() {
		if err := s.write(ctx, func(tx *sql.Tx) error { return rescope(ctx, tx, from, to) }); err != nil {
			return err
		}
	}
	err := moveFiles(s.versionsOf(from), s.versionsOf(to))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}

// Holding counts what is kept for one scope.
type Holding struct {
	Scope                         Scope
	Drafts, Unsent, Runs, Changes int
}

// Holdings has an entry for each of a profile's addresses that has any such work.
func (s *Store) Holdings(ctx context.Context, profile string) ([]Holding, error) {
	return list(ctx, s, func(rows *sql.Rows, h *Holding) error {
		return rows.Scan(&h.Scope, &h.Drafts, &h.Unsent, &h.Runs, &h.Changes)
	},
		`SELECT profile, sum(kind = 1), sum(kind = 2), sum(kind = 3), sum(kind = 4) FROM (
			SELECT profile, 1 AS kind FROM draft WHERE true`+notBeingSaved+`
			UNION ALL SELECT profile, 2 FROM outbox
			UNION ALL SELECT profile, 3 FROM run WHERE `+unfinished+`
			UNION ALL SELECT profile, 4 FROM history
		) WHERE `+ofProfile+` GROUP BY profile`, profile)
}

// Leave ties to a scope all that an older format has left untied, before its profile gets another address.
func (s *Store) Leave(ctx context.Context, scope Scope) error {
	s.versionsOf(scope)
	if !s.exists() {
		return nil
	}
	_, err := s.open(ctx)
	return err
}
