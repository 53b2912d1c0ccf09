package local

import (
	"context"

	"kartotek/client/internal/index"
	"kartotek/internal/database"
)

// index makes a stored record's words and links searchable.
func (b *Batch) index(ctx context.Context, t recordType, r row) error {
	all, trashed := termsOf(t, r), t.Status(r.Content).Trashed
	for _, target := range all.Targets(t.unchecked) {
		title, err := database.Value[string](ctx, b.view, `SELECT title FROM records WHERE id = ?`, target)
		if err != nil {
			return err
		}
		all.AddText(title)
		if trashed {
			continue // as on Cora, a record in the trash keeps no other out of it
		}
		if err := b.Exec(ctx, `INSERT INTO links VALUES (?, ?)`, r.ID, target); err != nil {
			return err
		}
	}
	return b.Exec(ctx, `INSERT INTO words (rowid, terms) VALUES (?, ?)`, r.revision, all.String())
}

func (b *Batch) unindex(ctx context.Context, id string, revision int64) error {
	if err := b.Exec(ctx, `DELETE FROM links WHERE source = ?`, id); err != nil {
		return err
	}
	return b.Exec(ctx, `DELETE FROM words WHERE rowid = ?`, revision)
}

// reindex indexes records again. That is no change to them, so their versions stay.
func (b *Batch) reindex(ctx context.Context, idQuery string, arg string) error {
	ids, err := database.Column[string](ctx, b.view, idQuery, arg)
	if err != nil {
		return err
	}
	for _, id := range ids {
		r, err := b.row(ctx, id)
		if err != nil {
			return err
		}
		t, err := b.typeNamed(ctx, r.Type)
		if err != nil {
			return err
		}
		if err := b.unindex(ctx, id, r.revision); err != nil {
			return err
		}
		if err := b.index(ctx, t, r); err != nil {
			return err
		}
	}
	return nil
}

// reindexReferrers follows a change of a record's title, which its referrers are found by.
func (b *Batch) reindexReferrers(ctx context.Context, id string) error {
	return b.reindex(ctx, `SELECT id FROM links JOIN records ON id = source WHERE target = ? ORDER BY revision`, id)
}

// reindexTypes follows a change of definitions. The titles go first, because the
// records may link to each other.
func (b *Batch) reindexTypes(ctx context.Context, typeNames ...string) error {
	const ofTypes = `type IN (SELECT value FROM json_each(?1))`
	names := jsonList(typeNames)
	ids, err := database.Column[string](ctx, b.view, `SELECT id FROM records WHERE `+ofTypes, names)
	if err != nil {
		return err
	}
	for _, id := range ids {
		if err := b.retitle(ctx, id); err != nil {
			return err
		}
	}
	return b.reindex(ctx, `SELECT id FROM records WHERE `+ofTypes+`
		OR id IN (SELECT source FROM records JOIN links ON target = id WHERE `+ofTypes+`) ORDER BY revision`, names)
}

func (b *Batch) retitle(ctx context.Context, id string) error {
	r, err := b.row(ctx, id)
	if err != nil {
		return err
	}
	t, err := b.typeNamed(ctx, r.Type)
	if err != nil {
		return err
	}
	if title := t.storedTitle(r.Content); title != r.title {
		return b.Exec(ctx, `UPDATE records SET title = ?, title_key = ? WHERE id = ?`, title, index.TextKey(title), id)
	}
	return nil
}
