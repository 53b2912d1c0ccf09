package local

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"strings"

	"kartotek/internal/sqlite"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/schema/cora"
)

// incomingPool is a pool that has been read, but not stored.
type incomingPool struct {
	definitions []byte
	pool        *cora.Pool
	types       schema.Types
}

func readPool(source io.Reader) (in incomingPool, err error) {
	if in.definitions, err = cora.SlimPool(source); err != nil {
		return in, err
	}
	if in.pool, err = cora.ReadPool(bytes.NewReader(in.definitions)); err != nil {
		return in, err
	}
	in.types = in.pool.Types(cora.Options{})
	return in, nil
}

// PutPool implements client.PoolStore. The pool is read before other writers are made to wait.
func (c *Catalogue) PutPool(ctx context.Context, pool io.Reader, dryRun bool) ([]string, error) {
	in, err := readPool(pool)
	if err != nil {
		return nil, err
	}
	if err := c.writeUnless(ctx, dryRun, func(b *Batch) error { return b.putPool(ctx, in) }); err != nil {
		return nil, err
	}
	return in.types.Names(), nil
}

// PutPool adds or replaces the types of a Cora pool, and returns them. The content of their records stays as it is.
func (b *Batch) PutPool(ctx context.Context, pool io.Reader) (schema.Types, error) {
	in, err := readPool(pool)
	if err != nil {
		return nil, err
	}
	return in.types, b.putPool(ctx, in)
}

func (b *Batch) putPool(ctx context.Context, in incomingPool) error {
	if err := b.storePool(ctx, in); err != nil {
		return err
	}
	return b.reindexCoraTypes(ctx)
}

func (b *Batch) storePool(ctx context.Context, in incomingPool) error {
	digest := digestOf(in.definitions)
	for _, t := range in.types {
		if err := b.checkPoolType(ctx, t); err != nil {
			return err
		}
	}
	if _, err := b.tick(ctx); err != nil {
		return err
	}
	if err := b.Exec(ctx, `INSERT OR REPLACE INTO pools VALUES (?, ?)`, digest, in.definitions); err != nil {
		return err
	}
	for _, t := range in.types {
		stored := storedType{name: t.Name, digest: digest, family: t.Family.Name, writtenIn: coraLanguage, system: t.System}
		if err := b.putType(ctx, stored, nil); err != nil {
			return err
		}
	}
	kept := &b.catalogue.compiled
	kept.mutex.Lock()
	kept.keepPool(digest, in.pool)
	kept.mutex.Unlock()
	return b.dropUnusedPools(ctx)
}

func (b *Batch) dropUnusedPools(ctx context.Context) error {
	return b.Exec(ctx, `DELETE FROM pools WHERE digest NOT IN (SELECT digest FROM types)`)
}

// reindexCoraTypes takes the records of all pools, since their links to a new record type count from now on.
func (b *Batch) reindexCoraTypes(ctx context.Context) error {
	names, err := sqlite.Column[string](ctx, b.view, `SELECT name FROM types WHERE language = ?`, string(coraLanguage))
	if err != nil {
		return err
	}
	return b.reindexTypes(ctx, names...)
}

func (v *view) checkPoolType(ctx context.Context, t *schema.Type) error {
	if err := cmp.Or(t.Rules.Err(), t.Creating().Rules.Err()); err != nil {
		return fmt.Errorf("the pool was not added, because its type %s cannot be used: %w", text.Visible(t.Name), err)
	}
	if family := t.Family.Name; family == "" || strings.Contains(family, "/") {
		return fmt.Errorf("the pool was not added, because its validation type %s has no usable record type; correct its validatesRecordType", text.Visible(t.Name))
	}
	types, err := v.storedTypes(ctx)
	if err != nil {
		return err
	}
	for _, other := range types {
		for _, name := range []string{t.Name, t.Family.Name} {
			if !other.isCora() && strings.EqualFold(other.name, name) {
				return fmt.Errorf("the pool was not added, because it has a type %s and this catalogue has a JSON Schema type %s; "+
					"give the pool a catalogue of its own with kartotek profile add NAME --kind local", name, other.name)
			}
		}
		if other.name != t.Name || other.family == t.Family.Name {
			continue
		}
		// The record type is part of every id.
		records, err := sqlite.Value[int](ctx, v, `SELECT records FROM totals WHERE type = ?`, t.Name)
		if err != nil {
			return err
		}
		if records > 0 {
			return fmt.Errorf("the pool was not added, because its %s is a kind of %s, while this catalogue has such records as %s; "+
				"give the pool a catalogue of its own with kartotek profile add NAME --kind local", t.Name, t.Family.Name, other.family)
		}
	}
	return nil
}
