package store

import (
	"context"
	"database/sql"
	"errors"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/record"
)

const searchColumns = "text, type, raw, sort_by, sort_path, descending, sort_name"

var (
	pastSearches  = history{table: "past_search", columns: searchColumns, limit: 100}
	savedSearches = shelf{table: "saved_search", noun: "saved search"}
	// sortWords are stored in place of numbers, which a new kind of order could shift.
	sortWords = []string{
		client.ByRelevance: "relevance", client.ByTitle: "title", client.ByModified: "modified",
		client.ByCreated: "created", client.ByID: "id", client.ByPath: "path",
	}
)

// Search is a search that can be run again. Only a saved one has a Name.
type Search struct {
	Name, Text, Type string
	Raw              bool
	Sort             client.Sort
	// SortName is the order as the user knows it.
	SortName string
	// Columns are nil unless it is saved and showed a table.
	Columns []Column
}

func (q Search) values() []any {
	return []any{q.Text, q.Type, q.Raw, sortWords[q.Sort.By], q.Sort.Path.Pointer(), q.Sort.Descending, q.SortName}
}

func scanSearch(rows *sql.Rows, q *Search) error {
	var by, path string
	err := rows.Scan(&q.Name, &q.Text, &q.Type, &q.Raw, &by, &path, &q.Sort.Descending, &q.SortName, asJSON(&q.Columns))
	q.Sort.By, q.Sort.Path = client.SortKey(max(0, slices.Index(sortWords, by))), record.ParsePath(path)
	return err
}

// NoteSearch puts a search first in a profile's history, in place of one that differs only in its order.
func (s *Store) NoteSearch(ctx context.Context, profile string, search Search) error {
	return s.note(ctx, pastSearches, ScopeOf(profile, ""), search.values()...)
}

// SaveSearch keeps a search under its name, in place of one with that name in any case.
func (s *Store) SaveSearch(ctx context.Context, profile string, search Search) error {
	name := strings.TrimSpace(search.Name)
	if name == "" {
		return errors.New("a saved search needs a name; give it one, such as undated letters")
	}
	return s.exec(ctx, `INSERT OR REPLACE INTO saved_search (profile, name_key, name, columns, `+searchColumns+`)
		VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`, append([]any{profile, nameKey(name), name, asJSON(&search.Columns)}, search.values()...)...)
}

// RemoveSearch forgets a saved search. A missing one is client.ErrNotFound.
func (s *Store) RemoveSearch(ctx context.Context, profile, name string) error {
	return s.removeNamed(ctx, savedSearches, profile, name)
}

// Searches lists a profile's saved searches by name, and its history with the latest first.
func (s *Store) Searches(ctx context.Context, profile string) (saved, history []Search, err error) {
	saved, err = list(ctx, s, scanSearch, `SELECT name, `+searchColumns+`, columns FROM saved_search WHERE profile = ? ORDER BY name_key`, profile)
	if err != nil {
		return nil, nil, err
	}
	history, err = list(ctx, s, scanSearch, `SELECT '', `+searchColumns+`, 'null' FROM past_search WHERE profile = ? ORDER BY noted DESC`, profile)
	return saved, history, err
}
