package local

import (
	"context"
	"database/sql"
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
	return b.addTerms(ctx, r.revision, terms)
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
	b.dropTerms(revision)
	return b.Exec(ctx, `DELETE FROM links WHERE source = ?`, id)
}

// batchBytes bounds the terms that are held in memory at once.
const batchBytes = 1 << 20

// reindex indexes records again. That is no change to them, so their versions stay.
func (b *Batch) reindex(ctx context.Context, relink bool, condition string, args ...any) error {
	if err := b.writeTerms(ctx); err != nil {
		return err
	}
	ids, err := sqlite.Column[string](ctx, b.view, `SELECT id FROM records WHERE `+condition+` ORDER BY revision`, args...)
	if err != nil || len(ids) == 0 {
		return err
	}
	if err := b.Exec(ctx, `DELETE FROM words WHERE rowid IN (SELECT revision FROM records WHERE `+condition+`)`, args...); err != nil {
		return err
	}
	const titlesKept = 10_000
	for some := range slices.Chunk(ids, titlesKept) {
		titles := map[string]string{}
		for _, id := range some {
			if err := b.reindexOne(ctx, id, relink, titles); err != nil {
				return err
			}
		}
	}
	return b.writeTerms(ctx)
}

func (b *Batch) reindexOne(ctx context.Context, id string, relink bool, titles map[string]string) error {
	r, t, err := b.typedRow(ctx, id)
	if err != nil {
		return err
	}
	terms, targets, err := b.entryOf(ctx, t, r, titles)
	if err == nil && relink {
		err = b.relink(ctx, r.ID, targets)
	}
	if err != nil {
		return err
	}
	return b.addTerms(ctx, r.revision, terms)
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
func (b *Batch) reindexReferrers(id string) { b.deferred.retitled = append(b.deferred.retitled, id) }

// reindexTypes follows a change of definitions. The titles go first, because the
// records may link to each other.
func (b *Batch) reindexTypes(ctx context.Context, typeNames ...string) error {
	const ofTypes = `type IN (SELECT value FROM json_each(?1))`
	if err := b.dropColumns(ctx); err != nil {
		return err
	}
	names := jsonList(typeNames)
	if err := b.Exec(ctx, `DELETE FROM uniques WHERE type NOT IN (SELECT number FROM types WHERE name NOT IN (SELECT value FROM json_each(?)))`, names); err != nil {
		return err
	}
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

// retitle also indexes the record's unique values.
func (b *Batch) retitle(ctx context.Context, id string) (changed bool, err error) {
	r, t, err := b.typedRow(ctx, id)
	if err != nil {
		return false, err
	}
	if err := b.swapUniques(ctx, t, id, nil, r.Content); err != nil {
		return false, err
	}
	title := t.storedTitle(r.Content)
	if title == r.title {
		return false, nil
	}
	return true, b.Exec(ctx, `UPDATE records SET title = ? WHERE id = ?`, title, id)
}
