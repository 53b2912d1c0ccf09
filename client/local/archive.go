package local

import (
	"context"
	"database/sql"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/sqlite"
	"kartotek/internal/text"
	"kartotek/schema/jsonschema"
)

var _ client.TypeArchive = (*Catalogue)(nil)

// archivedType is a type's row as the history keeps it.
type archivedType struct {
	Digest     string   `json:"digest"`
	Language   language `json:"language"`
	Family     string   `json:"family,omitempty"`
	System     bool     `json:"system,omitempty"`
	Definition string   `json:"definition,omitempty"`
}

// TypeDefinitions implements client.TypeArchive.
func (c *Catalogue) TypeDefinitions(ctx context.Context) (*record.Node, error) {
	return read(ctx, c, func(v *view) (*record.Node, error) { return v.typeDefinitions(ctx) })
}

func (v *view) typeDefinitions(ctx context.Context) (*record.Node, error) {
	var types, pools []*record.Node
	err := v.Each(ctx, `SELECT name, digest, language, family, system, definition FROM types ORDER BY name`, nil, func(rows *sql.Rows) error {
		var name string
		var t archivedType
		if err := rows.Scan(&name, &t.Digest, &t.Language, &t.Family, &t.System, &t.Definition); err != nil {
			return err
		}
		encoded, err := json.Marshal(t)
		types = append(types, record.NewString(string(encoded)).Named(name))
		return err
	})
	if err != nil {
		return nil, err
	}
	err = v.Each(ctx, `SELECT digest, definitions FROM pools ORDER BY digest`, nil, func(rows *sql.Rows) error {
		var digest string
		var definitions []byte
		err := rows.Scan(&digest, &definitions)
		pools = append(pools, record.NewString(base64.StdEncoding.EncodeToString(definitions)).Named(digest))
		return err
	})
	return record.NewObject(record.NewObject(types...).Named("types"), record.NewObject(pools...).Named("pools")), err
}

// TrySchema implements client.TypeArchive.
func (c *Catalogue) TrySchema(ctx context.Context, typeName string, definition *jsonschema.Schema) (before, after *record.Node, err error) {
	return c.try(ctx, func(b *Batch) error { return b.storeSchema(ctx, typeName, definition) })
}

// TryPool implements client.TypeArchive.
func (c *Catalogue) TryPool(ctx context.Context, pool io.Reader) (before, after *record.Node, err error) {
	in, err := readPool(pool)
	if err != nil {
		return nil, nil, err
	}
	return c.try(ctx, func(b *Batch) error { return b.storePool(ctx, in) })
}

func (c *Catalogue) try(ctx context.Context, change func(*Batch) error) (before, after *record.Node, err error) {
	err = c.writeUnless(ctx, true, func(b *Batch) (err error) {
		if before, err = b.typeDefinitions(ctx); err != nil {
			return err
		}
		if err := change(b); err != nil {
			return err
		}
		after, err = b.typeDefinitions(ctx)
		return err
	})
	return before, after, err
}

// SetTypeDefinitions implements client.TypeArchive.
func (c *Catalogue) SetTypeDefinitions(ctx context.Context, base, wanted *record.Node) error {
	return c.Write(ctx, func(b *Batch) error {
		current, err := b.typeDefinitions(ctx)
		if err != nil {
			return err
		}
		if !record.Equal(current, base) {
			const name = "types"
			return &client.ConflictError{Base: client.Record{ID: name, Type: name, Content: base}, Theirs: client.Record{ID: name, Type: name, Content: current}}
		}
		if _, err := b.tick(ctx); err != nil {
			return err
		}
		if err := b.addPools(ctx, wanted.Member("pools")); err != nil {
			return err
		}
		var changed []string
		for _, change := range record.Diff(current.Member("types"), wanted.Member("types")) {
			name := change.Path()[0]
			if err := b.setType(ctx, name, change.Old, change.New); err != nil {
				return err
			}
			changed = append(changed, name)
		}
		return b.finishTypes(ctx, changed, !record.Equal(current.Member("pools"), wanted.Member("pools")))
	})
}

func (b *Batch) addPools(ctx context.Context, pools *record.Node) error {
	for _, pool := range pools.Members() {
		definitions, err := base64.StdEncoding.DecodeString(pool.Text())
		if err != nil {
			return errUnreadableTypes
		}
		if err := b.Exec(ctx, `INSERT OR IGNORE INTO pools VALUES (?, ?)`, pool.Name(), definitions); err != nil {
			return err
		}
	}
	return nil
}

var errUnreadableTypes = errors.New("the definitions that the history has kept cannot be read; add the type again from its file")

// setType takes nil for a type that is not there.
func (b *Batch) setType(ctx context.Context, name string, old, wanted *record.Node) error {
	var before, after archivedType
	if old != nil && json.Unmarshal([]byte(old.Text()), &before) != nil || wanted != nil && json.Unmarshal([]byte(wanted.Text()), &after) != nil {
		return errUnreadableTypes
	}
	records, err := sqlite.Value[int](ctx, b.view, `SELECT records FROM totals WHERE type = ?`, name)
	if err != nil {
		return err
	}
	// The language says how the records are stored, and the family is part of their ids.
	if records > 0 && (before.Language != after.Language || before.Family != after.Family) {
		return client.Errorf(client.ErrForbidden, "the type %s has %s, and so has to stay; delete or undo those first", text.Visible(name), text.Count(records, "record"))
	}
	if wanted == nil {
		b.types = nil
		return b.Exec(ctx, `DELETE FROM types WHERE name = ?`, name)
	}
	return b.putType(ctx, storedType{name: name, digest: after.Digest, family: after.Family, writtenIn: after.Language, system: after.System}, []byte(after.Definition))
}

// finishTypes indexes what a change of types bears on, and clears away the pools that no type uses.
func (b *Batch) finishTypes(ctx context.Context, changed []string, poolsChanged bool) error {
	if !poolsChanged {
		return b.reindexTypes(ctx, changed...)
	}
	lacking, err := sqlite.Value[string](ctx, b.view, `SELECT name FROM types WHERE language = ? AND digest NOT IN (SELECT digest FROM pools)`, string(coraLanguage))
	if err != nil {
		return err
	}
	if lacking != "" {
		return fmt.Errorf("the pool of the type %s has been replaced since; add it again from its file", text.Visible(lacking))
	}
	if err := b.dropUnusedPools(ctx); err != nil {
		return err
	}
	return b.reindexCoraTypes(ctx)
}
