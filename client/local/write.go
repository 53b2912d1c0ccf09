package local

import (
	"cmp"
	"context"

	"kartotek/client"
	"kartotek/client/internal/index"
	"kartotek/internal/record"
)

// Create implements client.Creator.
func (c *Catalogue) Create(ctx context.Context, typeName string, content *record.Node, options client.WriteOptions) (client.Record, error) {
	return c.writeRecord(ctx, options, func(b *Batch) (client.Record, error) { return b.Create(ctx, typeName, content) })
}

// Recreate implements client.Recreator.
func (c *Catalogue) Recreate(ctx context.Context, deleted client.Record, options client.WriteOptions) (client.Record, error) {
	return c.writeRecord(ctx, options, func(b *Batch) (client.Record, error) {
		taken, err := b.exists(ctx, deleted.ID)
		if taken {
			err = client.Errorf(client.ErrForbidden, "%s is there already", deleted.ID)
		}
		if err != nil {
			return client.Record{}, err
		}
		made, err := b.create(ctx, deleted.ID, deleted.Type, deleted.Content)
		if err == nil {
			b.reindexReferrers(made.ID)
		}
		return made, err
	})
}

// Create adds a record. It checks links and secrets, but not the rules of the type.
func (b *Batch) Create(ctx context.Context, typeName string, content *record.Node) (client.Record, error) {
	return b.create(ctx, "", typeName, content)
}

// create makes up an id unless it is given one.
func (b *Batch) create(ctx context.Context, id, typeName string, content *record.Node) (client.Record, error) {
	t, err := b.typeNamed(ctx, typeName)
	if err != nil {
		return client.Record{}, err
	}
	if err := b.check(ctx, t, nil, content); err != nil {
		return client.Record{}, err
	}
	now := b.stamp()
	r := row{Record: client.Record{ID: id, Type: t.Name, Content: content, Created: now, Modified: now}}
	if id == "" {
		if r.ID, err = b.newID(ctx, t, content); err != nil {
			return client.Record{}, err
		}
	}
	if err := b.store(ctx, t, &r, nil); err != nil {
		return client.Record{}, err
	}
	b.addToTotal(t.Name, 1)
	return r.Record, nil
}

// Update implements client.Updater. It compares the version and writes in one step.
func (c *Catalogue) Update(ctx context.Context, base client.Record, content *record.Node, options client.WriteOptions) (client.Record, error) {
	return c.writeRecord(ctx, options, func(b *Batch) (client.Record, error) { return b.update(ctx, base, content, options.Type) })
}

func (b *Batch) update(ctx context.Context, base client.Record, content *record.Node, newType string) (client.Record, error) {
	old, err := b.row(ctx, base.ID)
	if err != nil {
		return client.Record{}, err
	}
	if old.Version != base.Version {
		return client.Record{}, &client.ConflictError{Base: base, Theirs: old.Record}
	}
	t, err := b.typeAfterUpdate(ctx, old.Record, newType)
	if err != nil {
		return client.Record{}, err
	}
	if err := b.check(ctx, t, old.Content, content); err != nil {
		return client.Record{}, err
	}
	if t.Status(content).Trashed && !t.Status(old.Content).Trashed {
		if err := b.checkTrashing(ctx, old.ID); err != nil {
			return client.Record{}, err
		}
	}
	if err := b.erase(ctx, old.ID, old.revision); err != nil {
		return client.Record{}, err
	}
	r := old
	r.Type, r.Content, r.Modified = t.Name, content, b.stamp()
	if err := b.store(ctx, t, &r, old.Content); err != nil {
		return r.Record, err
	}
	if old.Type != t.Name {
		b.addToTotal(old.Type, -1)
		b.addToTotal(t.Name, 1)
	}
	if r.title != old.title {
		b.reindexReferrers(r.ID)
	}
	return r.Record, nil
}

func (v *view) typeAfterUpdate(ctx context.Context, old client.Record, newType string) (recordType, error) {
	before, err := v.storedTypeNamed(ctx, old.Type)
	if err != nil {
		return recordType{}, err
	}
	after, err := v.typeNamed(ctx, cmp.Or(newType, old.Type))
	if err == nil && after.Name != before.name && (before.family == "" || before.family != after.stored.family) {
		err = client.Errorf(client.ErrForbidden, "%s cannot change from %s to %s, which is another kind of record; make a new record instead", old.ID, old.Type, after.Name)
	}
	return after, err
}

// Delete implements client.Deleter. Links to the record stay, and point at nothing.
func (c *Catalogue) Delete(ctx context.Context, id string) error {
	return c.DeleteVersion(ctx, client.Record{ID: id})
}

// DeleteVersion implements client.VersionDeleter. A base without a version stands for any.
func (c *Catalogue) DeleteVersion(ctx context.Context, base client.Record) error {
	id := base.ID
	return c.Write(ctx, func(b *Batch) error {
		// A record whose content is damaged can still be deleted.
		old, err := b.row(ctx, id)
		if old.ID == "" {
			return err
		}
		if base.Version != "" && old.Version != base.Version {
			return &client.ConflictError{Base: base, Theirs: old.Record}
		}
		if _, err := b.tick(ctx); err != nil {
			return err
		}
		if err := b.erase(ctx, id, old.revision); err != nil {
			return err
		}
		if err := b.hideFiles(ctx, id); err != nil {
			return err
		}
		b.addToTotal(old.Type, -1)
		b.reindexReferrers(id)
		return b.dropUniques(ctx, old)
	})
}

// store completes a row and writes it as a new revision. old is nil for a new record.
func (b *Batch) store(ctx context.Context, t recordType, r *row, old *record.Node) (err error) {
	switch {
	case !t.stored.isCora():
		r.Content = withGenerated(t.Type, r.Record)
	case old == nil:
		r.Content = asFirstStored(t.Type, r.Record)
	default:
		r.Content = withRecordInfo(t.Type, r.Record, old)
	}
	if t.stored.isCora() {
		r.Definition = t.Type // the caller may have only the create definition, which lacks what was filled in
	}
	content := t.stored.encode(r.Content)
	// What could not be read back must not be written.
	if r.Content, err = t.stored.decode(content); err != nil {
		return unstorable(err.Error())
	}
	if r.revision, err = b.tick(ctx); err != nil {
		return err
	}
	if r.firstRevision == 0 {
		r.firstRevision = r.revision
	}
	r.Version, r.title = version(r.revision), t.storedTitle(r.Content)
	err = b.Exec(ctx, `INSERT INTO records (revision, first_revision, id, id_key, type, title_key, title,
		created_at, created_by, modified_at, modified_by, content) VALUES (?, ?, ?, ?, ?, '', ?, ?, ?, ?, ?, ?)`,
		r.revision, r.firstRevision, r.ID, index.IDKey(r.ID), r.Type, r.title,
		r.Created.At.UnixMilli(), r.Created.By, r.Modified.At.UnixMilli(), r.Modified.By, content)
	if err != nil {
		return err
	}
	if err := b.swapUniques(ctx, t, r.ID, old, r.Content); err != nil {
		return err
	}
	return b.index(ctx, t, *r)
}

func (b *Batch) erase(ctx context.Context, id string, revision int64) error {
	if err := b.unindex(ctx, id, revision); err != nil {
		return err
	}
	return b.Exec(ctx, `DELETE FROM records WHERE revision = ?`, revision)
}
