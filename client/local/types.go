package local

import (
	"context"
	"crypto/sha256"
	"database/sql"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/schema/jsonschema"
)

// storedType is a type's row, without its definition.
type storedType struct {
	number               int
	name, digest, family string
	writtenIn            language
	system               bool
}

func (t storedType) isCora() bool { return t.writtenIn == coraLanguage }

// Types implements client.Repository. It includes what other processes have added.
func (c *Catalogue) Types(ctx context.Context) (schema.Types, error) {
	labelsIn := c.labelLanguage()
	return read(ctx, c, func(v *view) (schema.Types, error) {
		stored, err := v.storedTypes(ctx)
		types := make(schema.Types, len(stored))
		for i := range stored {
			if types[i], err = v.compile(ctx, stored[i], labelsIn); err != nil {
				return nil, err
			}
		}
		return types, err
	})
}

func (v *view) storedTypes(ctx context.Context) ([]storedType, error) {
	if v.types != nil {
		return v.types, nil
	}
	var types []storedType
	err := v.Each(ctx, `SELECT number, name, digest, family, language, system FROM types ORDER BY name`, nil, func(rows *sql.Rows) error {
		types = append(types, storedType{})
		last := &types[len(types)-1]
		return rows.Scan(&last.number, &last.name, &last.digest, &last.family, &last.writtenIn, &last.system)
	})
	if err != nil {
		return nil, err
	}
	v.types = types
	return types, nil
}

// storedTypeNamed finds a type. Case matters only where two names differ by it.
func (v *view) storedTypeNamed(ctx context.Context, name string) (storedType, error) {
	types, err := v.storedTypes(ctx)
	if err != nil {
		return storedType{}, err
	}
	at := slices.IndexFunc(types, func(t storedType) bool { return t.name == name })
	if at < 0 {
		at = slices.IndexFunc(types, func(t storedType) bool { return strings.EqualFold(t.name, name) })
	}
	if at < 0 {
		return storedType{}, client.Errorf(client.ErrNotFound, "this catalogue has no type %s; add it with kartotek types add", name)
	}
	return types[at], nil
}

// recordType is a type as writes need it.
type recordType struct {
	*schema.Type
	stored storedType
	// indexed is the type in each language that it has, whatever the user's is.
	indexed []*schema.Type
	// unchecked tells the links that lead out of the catalogue.
	unchecked func(link *schema.Slot) bool
}

func (v *view) typeNamed(ctx context.Context, name string) (t recordType, err error) {
	if t.stored, err = v.storedTypeNamed(ctx, name); err != nil {
		return t, err
	}
	if t.Type, err = v.compile(ctx, t.stored, v.catalogue.labelLanguage()); err != nil {
		return t, err
	}
	if !t.stored.isCora() {
		t.indexed, t.unchecked = []*schema.Type{t.Type}, func(*schema.Slot) bool { return false }
		return t, nil
	}
	for _, labelsIn := range labelLanguages {
		translated, err := v.compile(ctx, t.stored, labelsIn)
		if err != nil {
			return t, err
		}
		t.indexed = append(t.indexed, translated)
	}
	types := v.types
	t.unchecked = func(link *schema.Slot) bool { return leadsOutside(link, types) }
	return t, nil
}

// storedTitle does not depend on the language of whoever writes, so that the order of titles is the same for all.
func (t recordType) storedTitle(content *record.Node) string { return t.indexed[0].Title(content) }

// PutSchema implements client.SchemaStore.
func (c *Catalogue) PutSchema(ctx context.Context, typeName string, definition *jsonschema.Schema) error {
	return c.Write(ctx, func(b *Batch) error { return b.PutSchema(ctx, typeName, definition) })
}

// PutSchema adds or replaces a type. The content of its records stays as it is.
func (b *Batch) PutSchema(ctx context.Context, typeName string, definition *jsonschema.Schema) error {
	if err := b.storeSchema(ctx, typeName, definition); err != nil {
		return err
	}
	return b.reindexTypes(ctx, typeName)
}

func (b *Batch) storeSchema(ctx context.Context, typeName string, definition *jsonschema.Schema) error {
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
	return b.putType(ctx, storedType{name: typeName, digest: digestOf(bundle), writtenIn: jsonSchemaLanguage}, bundle)
}

func digestOf(definition []byte) string { return fmt.Sprintf("%x", sha256.Sum256(definition)) }

func (b *Batch) putType(ctx context.Context, t storedType, definition []byte) error {
	b.types = nil
	return b.Exec(ctx, `INSERT INTO types (name, digest, language, family, system, definition) VALUES (?1, ?2, ?3, ?4, ?5, coalesce(?6, x''))
		ON CONFLICT (name) DO UPDATE SET digest = ?2, language = ?3, family = ?4, system = ?5, definition = excluded.definition`,
		t.name, t.digest, string(t.writtenIn), t.family, t.system, definition)
}

const maxTypeName = 64

func (v *view) checkTypeName(ctx context.Context, name string) error {
	if len(text.Words(name)) == 0 || utf8.RuneCountInString(name) > maxTypeName || name != text.Visible(strings.TrimSpace(name)) {
		return fmt.Errorf("%q cannot name a type; use a word or two of at most %d characters, such as Book", text.Shorten(name, maxTypeName), maxTypeName)
	}
	types, err := v.storedTypes(ctx)
	for _, other := range types {
		if other.isCora() && (strings.EqualFold(other.name, name) || strings.EqualFold(other.family, name)) {
			return fmt.Errorf("the name %s is taken by a Cora type in this catalogue; choose another name", name)
		}
		if other.name != name && strings.EqualFold(other.name, name) {
			return fmt.Errorf("there is a type %s already; spell it that way to replace it, or choose another name", other.name)
		}
	}
	return err
}
