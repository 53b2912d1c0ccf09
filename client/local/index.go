package local

import (
	"context"
	"database/sql"
	"encoding/json"
	"slices"

	"kartotek/internal/sqlite"
)

// index makes a stored record's words and links searchable.
func (b *Batch) index(ctx context.Context, t recordType, r row) error {
	terms, targets, err := b.entryOf(ctx, t, r, map[string]string{})
	if err != nil {
		return err
	}
	if err := b.link(ctx, r.ID, targets); err != nil {
		return err
	}
	return b.Exec(ctx, `INSERT INTO words (rowid, terms) VALUES (?, ?)`, r.revision, terms)
}

// entryOf gives what a record is found by, and the targets of its links that count. It notes in titles those that it reads.
func (v *view) entryOf(ctx context.Context, t recordType, r row, titles map[string]string) (terms string, targets []string, err error) {
	all := termsOf(t, r)
	targets = all.Targets(t.unchecked)
	for _, target := range targets {
		if _, known := titles[target]; !known {
			if titles[target], err = sqlite.Value[string](ctx, v, `SELECT title FROM records WHERE id = ?`, target); err != nil {
				return "", nil, err
			}
		}
		all.AddText(titles[target])
	}
	if t.Status(r.Content).Trashed {
		targets = nil // as on Cora, a record in the trash keeps no other out of it
	}
	return all.String(), targets, nil
}

func (b *Batch) link(ctx context.Context, source string, targets []string) error {
	for _, target := range targets {
		if err := b.Exec(ctx, `INSERT INTO links VALUES (?, ?)`, source, target); err != nil {
			return err
		}
	}
	return nil
}

func (b *Batch) unindex(ctx context.Context, id string, revision int64) error {
	if err := b.Exec(ctx, `DELETE FROM links WHERE source = ?`, id); err != nil {
		return err
	}
	return b.Exec(ctx, `DELETE FROM words WHERE rowid = ?`, revision)
}

// batchBytes bounds the terms that are held in memory at once.
const batchBytes = 1 << 20

// reindex indexes records again. That is no change to them, so their versions stay.
//
// FTS5 writes a new segment, and merges it with others, whenever a rowid is not above the last,
// and around most statements. So all the old entries go at once, and the new ones come in order and in batches.
func (b *Batch) reindex(ctx context.Context, relink bool, condition string, args ...any) error {
	ids, err := sqlite.Column[string](ctx, b.view, `SELECT id FROM records WHERE `+condition+` ORDER BY revision`, args...)
	if err != nil || len(ids) == 0 {
		return err
	}
	if err := b.Exec(ctx, `DELETE FROM words WHERE rowid IN (SELECT revision FROM records WHERE `+condition+`)`, args...); err != nil {
		return err
	}
	for len(ids) > 0 && err == nil {
		ids, err = b.reindexBatch(ctx, ids, relink)
	}
	return err
}

func (b *Batch) reindexBatch(ctx context.Context, ids []string, relink bool) (rest []string, err error) {
	var entries [][2]any
	titles := map[string]string{}
	for size := 0; size < batchBytes && len(entries) < len(ids); {
		r, t, err := b.typedRow(ctx, ids[len(entries)])
		if err != nil {
			return nil, err
		}
		terms, targets, err := b.entryOf(ctx, t, r, titles)
		if err == nil && relink {
			err = b.relink(ctx, r.ID, targets)
		}
		if err != nil {
			return nil, err
		}
		entries, size = append(entries, [2]any{r.revision, terms}), size+len(terms)
	}
	list, _ := json.Marshal(entries) // plain values always can be written
	return ids[len(entries):], b.Exec(ctx, `INSERT INTO words (rowid, terms) SELECT value ->> 0, value ->> 1 FROM json_each(?)`, string(list))
}

// relink writes only if the links differ, which they seldom do.
func (b *Batch) relink(ctx context.Context, source string, targets []string) error {
	old, err := sqlite.Column[string](ctx, b.view, `SELECT target FROM links WHERE source = ? ORDER BY target`, source)
	if err != nil || slices.Equal(old, targets) {
		return err
	}
	if err := b.Exec(ctx, `DELETE FROM links WHERE source = ?`, source); err != nil {
		return err
	}
	return b.link(ctx, source, targets)
}

func (v *view) typedRow(ctx context.Context, id string) (row, recordType, error) {
	r, err := v.row(ctx, id)
	if err != nil {
		return row{}, recordType{}, err
	}
	t, err := v.typeNamed(ctx, r.Type)
	return r, t, err
}

// reindexReferrers follows a change of a record's title, which its referrers are found by.
func (b *Batch) reindexReferrers(ctx context.Context, id string) error {
	return b.reindex(ctx, false, `id IN (SELECT source FROM links WHERE target = ?)`, id)
}

// reindexTypes follows a change of definitions. The titles go first, because the
// records may link to each other.
func (b *Batch) reindexTypes(ctx context.Context, typeNames ...string) error {
	const ofTypes = `type IN (SELECT value FROM json_each(?1))`
	if err := b.dropColumns(ctx); err != nil {
		return err
	}
	names := jsonList(typeNames)
	ids, err := sqlite.Column[string](ctx, b.view, `SELECT id FROM records WHERE `+ofTypes, names)
	if err != nil {
		return err
	}
	retitled := []string{}
	for _, id := range ids {
		changed, err := b.retitle(ctx, id)
		if err != nil {
			return err
		}
		if changed {
			retitled = append(retitled, id)
		}
	}
	return b.reindex(ctx, true, ofTypes+` OR id IN (SELECT source FROM links WHERE target IN (SELECT value FROM json_each(?2)))`, names, jsonList(retitled))
}

// reindexAll upgrades a catalogue's terms. A damaged type or record keeps its old ones, since it can be mended only once the catalogue opens.
func reindexAll(ctx context.Context, tx *sql.Tx) error {
	catalogue := &Catalogue{}
	catalogue.SetLanguage("")
	b := &Batch{view: newView(catalogue, tx)}
	types, err := b.storedTypes(ctx)
	if err != nil {
		return err
	}
	readable := []string{}
	for _, stored := range types {
		if _, err := b.typeNamed(ctx, stored.name); err == nil {
			readable = append(readable, stored.name)
		}
	}
	return b.reindex(ctx, false, `type IN (SELECT value FROM json_each(?)) AND json_valid(content)`, jsonList(readable))
}

func (b *Batch) retitle(ctx context.Context, id string) (changed bool, err error) {
	r, t, err := b.typedRow(ctx, id)
	if err != nil {
		return false, err
	}
	title := t.storedTitle(r.Content)
	if title == r.title {
		return false, nil
	}
	return true, b.Exec(ctx, `UPDATE records SET title = ? WHERE id = ?`, title, id)
}
