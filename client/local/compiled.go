package local

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"sync"

	"kartotek/internal/sqlite"
	"kartotek/schema"
	"kartotek/schema/cora"
)

// labelLanguages are the languages that Cora types are indexed in. The first is the default.
var labelLanguages = []string{"en", "sv"}

// compiledTypes keeps each type and pool for as long as its definition stays the same.
type compiledTypes struct {
	mutex    sync.Mutex
	labelsIn string
	byName   map[translation]compiledType
	pools    map[string]*cora.Pool // by digest
}

type translation struct{ typeName, labelsIn string }

type compiledType struct {
	digest string
	*schema.Type
}

// SetLanguage implements client.Translator. Only Cora types have more than one language.
func (c *Catalogue) SetLanguage(language string) {
	c.compiled.mutex.Lock()
	defer c.compiled.mutex.Unlock()
	c.compiled.labelsIn = cmp.Or(language, labelLanguages[0])
}

func (c *Catalogue) labelLanguage() string {
	c.compiled.mutex.Lock()
	defer c.compiled.mutex.Unlock()
	return c.compiled.labelsIn
}

// Refresh implements client.Refresher.
func (c *Catalogue) Refresh() {
	c.compiled.mutex.Lock()
	defer c.compiled.mutex.Unlock()
	c.compiled.byName, c.compiled.pools = nil, nil
}

func (v *view) compile(ctx context.Context, stored storedType, labelsIn string) (*schema.Type, error) {
	key := translation{typeName: stored.name}
	if stored.isCora() {
		key.labelsIn = labelsIn
	}
	kept := &v.catalogue.compiled
	kept.mutex.Lock()
	defer kept.mutex.Unlock()
	if known := kept.byName[key]; known.digest == stored.digest {
		return known.Type, nil
	}
	compiled, err := v.compileAnew(ctx, stored, labelsIn)
	if err != nil {
		return nil, err
	}
	if kept.byName == nil {
		kept.byName = map[translation]compiledType{}
	}
	kept.byName[key] = compiledType{stored.digest, compiled}
	return compiled, nil
}

func (v *view) compileAnew(ctx context.Context, stored storedType, labelsIn string) (*schema.Type, error) {
	switch stored.writtenIn {
	case jsonSchemaLanguage:
		definition, err := sqlite.Value[[]byte](ctx, v, `SELECT definition FROM types WHERE number = ?`, stored.number)
		if err != nil {
			return nil, err
		}
		return compileBundle(stored.name, definition)
	case coraLanguage:
		pool, err := v.lockedPool(ctx, stored)
		if err != nil {
			return nil, err
		}
		if compiled, found := pool.Type(stored.name, cora.Options{Language: labelsIn}); found {
			return compiled, nil
		}
		return nil, damagedPool(stored)
	}
	return nil, fmt.Errorf("the type %s is defined in %q, which this kartotek cannot read; upgrade kartotek", stored.name, stored.writtenIn)
}

// pool gives the definitions of a Cora type, which are read when they are first needed.
func (v *view) pool(ctx context.Context, stored storedType) (*cora.Pool, error) {
	v.catalogue.compiled.mutex.Lock()
	defer v.catalogue.compiled.mutex.Unlock()
	return v.lockedPool(ctx, stored)
}

func (v *view) lockedPool(ctx context.Context, stored storedType) (*cora.Pool, error) {
	kept := &v.catalogue.compiled
	if pool := kept.pools[stored.digest]; pool != nil {
		return pool, nil
	}
	definitions, err := sqlite.Value[[]byte](ctx, v, `SELECT definitions FROM pools WHERE digest = ?`, stored.digest)
	if err != nil {
		return nil, err
	}
	pool, err := cora.ReadPool(bytes.NewReader(definitions))
	if err != nil {
		return nil, damagedPool(stored)
	}
	kept.keepPool(stored.digest, pool)
	return pool, nil
}

// keepPool needs the mutex held.
func (c *compiledTypes) keepPool(digest string, pool *cora.Pool) {
	if c.pools == nil {
		c.pools = map[string]*cora.Pool{}
	}
	c.pools[digest] = pool
}

func damagedPool(stored storedType) error {
	return fmt.Errorf("the definition of %s is damaged; add its pool again", stored.name)
}
