package local

import (
	"context"
	"fmt"
	"strings"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// Create implements client.Creator.
func (c *Catalogue) Create(ctx context.Context, typeName string, content *record.Node, options client.WriteOptions) (client.Record, error) {
	return c.writeRecord(ctx, options, func(b *Batch) (client.Record, error) { return b.Create(ctx, typeName, content) })
}

// Create adds a record. It checks links and secrets, but not the rules of the type.
func (b *Batch) Create(ctx context.Context, typeName string, content *record.Node) (client.Record, error) {
	t, err := b.typeNamed(ctx, typeName)
	if err != nil {
		return client.Record{}, err
	}
	if err := b.check(ctx, t.Type, nil, content); err != nil {
		return client.Record{}, err
	}
	now := b.stamp()
	r := row{Record: client.Record{Type: t.Name, Content: content, Created: now, Modified: now}}
	if r.ID, r.idKey, err = b.nextID(ctx, t.Name); err != nil {
		return client.Record{}, err
	}
	if err := b.store(ctx, t, &r); err != nil {
		return client.Record{}, err
	}
	return r.Record, b.addToTotal(ctx, t.Name, 1)
}

// nextID gives an id such as book/12, and a key that sorts it after book/9.
func (b *Batch) nextID(ctx context.Context, typeName string) (id, key string, err error) {
	prefix := strings.Join(text.Words(typeName), "-")
	last, err := value[int64](ctx, b.view, `SELECT last FROM counters WHERE prefix = ?`, prefix)
	if err != nil {
		return "", "", err
	}
	err = b.exec(ctx, `INSERT OR REPLACE INTO counters VALUES (?, ?)`, prefix, last+1)
	return fmt.Sprintf("%s/%d", prefix, last+1), fmt.Sprintf("%s %010d", prefix, last+1), err
}

// Update implements client.Updater. It compares the version and writes in one step.
func (c *Catalogue) Update(ctx context.Context, base client.Record, content *record.Node, options client.WriteOptions) (client.Record, error) {
	return c.writeRecord(ctx, options, func(b *Batch) (client.Record, error) { return b.update(ctx, base, content) })
}

func (b *Batch) update(ctx context.Context, base client.Record, content *record.Node) (client.Record, error) {
	old, err := b.row(ctx, base.ID)
	if err != nil {
		return client.Record{}, err
	}
	if old.Version != base.Version {
		return client.Record{}, &client.ConflictError{Base: base, Theirs: old.Record}
	}
	t, err := b.typeNamed(ctx, old.Type)
	if err != nil {
		return client.Record{}, err
	}
	if err := b.check(ctx, t.Type, old.Content, content); err != nil {
		return client.Record{}, err
	}
	if err := b.erase(ctx, old.ID, old.revision); err != nil {
		return client.Record{}, err
	}
	r := old
	r.Content, r.Modified = content, b.stamp()
	if err := b.store(ctx, t, &r); err != nil || r.title == old.title {
		return r.Record, err
	}
	return r.Record, b.reindexReferrers(ctx, r.ID)
}

// Delete implements client.Deleter. Links to the record stay, and point at nothing.
func (c *Catalogue) Delete(ctx context.Context, id string) error {
	return c.Write(ctx, func(b *Batch) error {
		// A record whose content is damaged can still be deleted.
		old, err := b.row(ctx, id)
		if old.ID == "" {
			return err
		}
		if _, err := b.tick(ctx); err != nil {
			return err
		}
		if err := b.erase(ctx, id, old.revision); err != nil {
			return err
		}
		if err := b.addToTotal(ctx, old.Type, -1); err != nil {
			return err
		}
		return b.reindexReferrers(ctx, id)
	})
}

// store completes a row and writes it as a new revision.
func (b *Batch) store(ctx context.Context, t recordType, r *row) (err error) {
	content := withGenerated(t.Type, r.Record).JSON()
	// What could not be read back must not be written.
	if r.Content, err = record.Parse(content); err != nil {
		return &client.InvalidError{Problems: []schema.Problem{{Message: "cannot be stored: " + err.Error()}}}
	}
	if r.revision, err = b.tick(ctx); err != nil {
		return err
	}
	if r.firstRevision == 0 {
		r.firstRevision = r.revision
	}
	r.Version, r.title = version(r.revision), t.Title(r.Content)
	err = b.exec(ctx, `INSERT INTO records (revision, first_revision, id, id_key, type, title_key, title,
		created_at, created_by, modified_at, modified_by, content) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`,
		r.revision, r.firstRevision, r.ID, r.idKey, r.Type, textKey(r.title), r.title,
		r.Created.At.UnixMilli(), r.Created.By, r.Modified.At.UnixMilli(), r.Modified.By, content)
	if err != nil {
		return err
	}
	return b.index(ctx, t, *r)
}

func (b *Batch) erase(ctx context.Context, id string, revision int64) error {
	if err := b.unindex(ctx, id, revision); err != nil {
		return err
	}
	return b.exec(ctx, `DELETE FROM records WHERE revision = ?`, revision)
}

func (b *Batch) addToTotal(ctx context.Context, typeName string, change int) error {
	total, err := value[int](ctx, b.view, `SELECT records FROM totals WHERE type = ?`, typeName)
	if err != nil {
		return err
	}
	return b.exec(ctx, `INSERT OR REPLACE INTO totals VALUES (?, ?)`, typeName, total+change)
}
