package local

import (
	"context"
	"crypto/sha256"
	"database/sql"
	"fmt"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"kartotek/client"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/schema/jsonschema"
)

// storedType is a type's row, without its definition.
type storedType struct {
	number       int
	name, digest string
}

// compiledTypes keeps each type for as long as its definition stays the same.
type compiledTypes struct {
	mutex  sync.Mutex
	byName map[string]compiledType
}

type compiledType struct {
	digest string
	*schema.Type
}

// Types implements client.Repository. It includes what other processes have added.
func (c *Catalogue) Types(ctx context.Context) (schema.Types, error) {
	return read(ctx, c, func(v *view) (schema.Types, error) {
		stored, err := v.storedTypes(ctx)
		types := make(schema.Types, len(stored))
		for i := range stored {
			if types[i], err = v.compile(ctx, stored[i]); err != nil {
				return nil, err
			}
		}
		return types, err
	})
}

// Refresh implements client.Refresher.
func (c *Catalogue) Refresh() {
	c.compiled.mutex.Lock()
	defer c.compiled.mutex.Unlock()
	c.compiled.byName = nil
}

func (v *view) storedTypes(ctx context.Context) ([]storedType, error) {
	if v.types != nil {
		return v.types, nil
	}
	var types []storedType
	err := v.each(ctx, `SELECT number, name, digest FROM types ORDER BY name`, nil, func(rows *sql.Rows) error {
		types = append(types, storedType{})
		last := &types[len(types)-1]
		return rows.Scan(&last.number, &last.name, &last.digest)
	})
	if err != nil {
		return nil, err
	}
	v.types = types
	return types, nil
}

func (v *view) compile(ctx context.Context, stored storedType) (*schema.Type, error) {
	kept := &v.catalogue.compiled
	kept.mutex.Lock()
	defer kept.mutex.Unlock()
	if known := kept.byName[stored.name]; known.digest == stored.digest {
		return known.Type, nil
	}
	var writtenIn language
	var definition []byte
	err := v.tx.QueryRowContext(ctx, `SELECT language, definition FROM types WHERE number = ?`, stored.number).Scan(&writtenIn, &definition)
	if err != nil {
		return nil, err
	}
	compiled, err := writtenIn.compile(stored.name, definition)
	if err != nil {
		return nil, err
	}
	if kept.byName == nil {
		kept.byName = map[string]compiledType{}
	}
	kept.byName[stored.name] = compiledType{stored.digest, compiled}
	return compiled, nil
}

// recordType is a type as writes need it.
type recordType struct {
	*schema.Type
	number int
}

func (v *view) typeNamed(ctx context.Context, name string) (recordType, error) {
	types, err := v.storedTypes(ctx)
	if err != nil {
		return recordType{}, err
	}
	at := slices.IndexFunc(types, func(t storedType) bool { return strings.EqualFold(t.name, name) })
	if at < 0 {
		return recordType{}, client.Errorf(client.ErrNotFound, "this catalogue has no type %s; add it with kartotek types add", name)
	}
	compiled, err := v.compile(ctx, types[at])
	return recordType{compiled, types[at].number}, err
}

// PutSchema implements client.SchemaStore.
func (c *Catalogue) PutSchema(ctx context.Context, typeName string, definition *jsonschema.Schema) error {
	return c.Write(ctx, func(b *Batch) error { return b.PutSchema(ctx, typeName, definition) })
}

// PutSchema adds or replaces a type. The content of its records stays as it is.
func (b *Batch) PutSchema(ctx context.Context, typeName string, definition *jsonschema.Schema) error {
	if err := b.checkTypeName(ctx, typeName); err != nil {
		return err
	}
	if err := definition.Err(); err != nil {
		return fmt.Errorf("%s was not stored, because %w", typeName, err)
	}
	bundle, err := bundleSchema(definition)
	if err != nil {
		return err
	}
	if _, err := b.tick(ctx); err != nil {
		return err
	}
	err = b.exec(ctx, `INSERT INTO types (name, digest, language, definition) VALUES (?1, ?2, ?3, ?4)
		ON CONFLICT (name) DO UPDATE SET digest = ?2, language = ?3, definition = ?4`,
		typeName, fmt.Sprintf("%x", sha256.Sum256(bundle)), string(jsonSchemaLanguage), bundle)
	if err != nil {
		return err
	}
	b.types = nil
	return b.reindexType(ctx, typeName)
}

const maxTypeName = 64

func (v *view) checkTypeName(ctx context.Context, name string) error {
	if len(text.Words(name)) == 0 || utf8.RuneCountInString(name) > maxTypeName || name != text.Visible(strings.TrimSpace(name)) {
		return fmt.Errorf("%q cannot name a type; use a word or two of at most %d characters, such as Book", text.Shorten(name, maxTypeName), maxTypeName)
	}
	types, err := v.storedTypes(ctx)
	for _, other := range types {
		if other.name != name && strings.EqualFold(other.name, name) {
			return fmt.Errorf("there is a type %s already; spell it that way to replace it, or choose another name", other.name)
		}
	}
	return err
}
