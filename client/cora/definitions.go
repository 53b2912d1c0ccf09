package cora

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"kartotek/client"
	"kartotek/client/internal/lazy"
	"kartotek/internal/hint"
	"kartotek/schema"
	"kartotek/schema/cora"
)

// library holds the current definitions. They are loaded and fetched during a turn, but read at any time.
type library struct {
	turn    lazy.Turn
	current atomic.Pointer[definitions]
	// era counts the calls of Refresh. Definitions of an earlier one are out of date.
	era atomic.Int64
	// doubted is set once the definitions have been fetched again unasked.
	doubted bool
	// askedForUnits is set once Types has tried to sign in.
	askedForUnits atomic.Bool
}

// definitions is a pool, and what has been compiled from it.
type definitions struct {
	*cora.Pool
	era int64

	mutex    sync.Mutex
	compiled map[string]schema.Types
}

// types compiles once for each language, set of units and set of parts.
func (d *definitions) types(options cora.Options) schema.Types {
	key := fmt.Sprintf("%q %#v %#v", options.Language, options.Units, options.Parts)
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if d.compiled[key] == nil {
		d.compiled[key] = d.Types(options)
	}
	return d.compiled[key]
}

func (d *definitions) find(validationType string, options cora.Options) (*schema.Type, bool) {
	types := d.types(options)
	if at := slices.Index(types.Names(), validationType); at >= 0 {
		return types[at], true
	}
	return nil, false
}

// Types implements client.Repository.
func (c *Client) Types(ctx context.Context) (schema.Types, error) {
	known, err := c.definitions(ctx)
	if err != nil {
		return nil, err
	}
	// A new record's form depends on the user's units. If signing in fails, the next request says so.
	if c.session.pass.Load() == nil && c.units() == nil && !c.library.askedForUnits.Load() {
		_, _ = c.currentPass(ctx, nil)
		c.library.askedForUnits.Store(ctx.Err() == nil)
	}
	return known.types(c.typeOptions()), nil
}

// KeptTypes implements client.TypeKeeper.
func (c *Client) KeptTypes(context.Context) (schema.Types, bool) {
	known := c.library.current.Load()
	if known == nil {
		pool, err := cora.ReadCache(c.cache.readPool())
		if err != nil {
			return nil, false
		}
		// The first era's, as definitions would make it.
		c.library.current.CompareAndSwap(nil, &definitions{Pool: pool, compiled: map[string]schema.Types{}})
		known = c.library.current.Load()
	}
	return known.types(c.typeOptions()), true
}

func (c *Client) typeOptions() cora.Options {
	return cora.Options{Language: *c.language.Load(), Units: c.units()}
}

// units are those of the sign-in, and before that those that the same user had last time.
func (c *Client) units() []string {
	user, current, remembered := *c.session.user.Load(), c.session.pass.Load(), c.cache.read()
	isRemembered := user != "" && remembered.User == user
	switch {
	case current == nil && isRemembered:
		return remembered.Units
	case current == nil:
		return nil
	case user != "" && current.units != nil && (!isRemembered || !slices.Equal(remembered.Units, current.units)):
		c.cache.note(func(n *notes) { n.User, n.Units = user, current.units })
	}
	return current.units
}

// Refresh implements client.Refresher.
func (c *Client) Refresh() {
	c.library.era.Add(1)
	c.site.Forget()
	c.rights.Forget()
}

func (c *Client) definitions(ctx context.Context) (*definitions, error) {
	l := &c.library
	if known := l.current.Load(); known != nil && known.era == l.era.Load() {
		return known, nil
	}
	if err := l.turn.Take(ctx); err != nil {
		return nil, err
	}
	defer l.turn.Release()
	era := l.era.Load()
	if known := l.current.Load(); known != nil && known.era == era {
		return known, nil
	}
	if era == 0 {
		if pool, err := cora.ReadCache(c.cache.readPool()); err == nil {
			return l.keep(pool, era), nil
		}
	}
	return c.fetchDefinitions(ctx)
}

func (l *library) keep(pool *cora.Pool, era int64) *definitions {
	fresh := &definitions{Pool: pool, era: era, compiled: map[string]schema.Types{}}
	l.current.Store(fresh)
	return fresh
}

// fetchDefinitions is called during a turn.
func (c *Client) fetchDefinitions(ctx context.Context) (*definitions, error) {
	era, pool := c.library.era.Load(), cora.NewPool()
	meter := newMeter(ctx, fetchingDefinitions, 0)
	group, groupCtx := errgroup.WithContext(ctx)
	for _, recordType := range cora.DefinitionTypes {
		group.Go(func() error {
			return c.eachDefinition(groupCtx, recordType, meter, func(next decodeFunc) error {
				var entry struct{ Record struct{ Data cora.Data } }
				err := next(&entry)
				if err == nil {
					pool.Add(recordType, &entry.Record.Data)
				}
				return err
			})
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	if gaps := pool.Gaps(); gaps != nil {
		c.warn("%v; %s", c.withheld(gaps), askForDefinitions)
	}
	var encoded bytes.Buffer
	if err := pool.WriteCache(&encoded); err != nil {
		return nil, err
	}
	c.units() // so that they are written with the pool
	c.cache.keepPool(encoded.Bytes())
	return c.library.keep(pool, era), nil
}

// doubt fetches the definitions again, at most once a run, because the server shows that they have changed.
// It returns the best that there is: if the fetch fails, the work goes on with the old ones.
func (c *Client) doubt(ctx context.Context, old *definitions) *definitions {
	l := &c.library
	if l.turn.Take(ctx) != nil {
		return old
	}
	defer l.turn.Release()
	if current := l.current.Load(); current != old || l.doubted {
		return current
	}
	fresh, err := c.fetchDefinitions(ctx)
	l.doubted = ctx.Err() == nil
	if err != nil {
		return old
	}
	c.rights.Forget()
	return fresh
}

const (
	maxUnexplained = 200
	// trustedFor is how long fresh definitions are believed over records that are older than they are.
	trustedFor = 24 * time.Hour
)

// definitionsFor doubts the definitions if they do not cover a record. But servers also hold
// records that no definition covers any more, and those must not cost a fetch in every run.
func (c *Client) definitionsFor(ctx context.Context, read envelope) (*definitions, error) {
	fetchedBefore := c.cache.read().Fetched
	known, err := c.definitions(ctx)
	if err != nil || known.Knows(read.content) {
		return known, err
	}
	if recordType, _ := known.RecordType(read.info.RecordType); recordType.System || read.info.ValidationType == "" {
		return known, nil
	}
	remembered, version := c.cache.read(), read.id()+" "+read.info.Updated
	isLegacy := len(remembered.Unexplained) > 0 && time.Since(remembered.Fetched) < trustedFor && parseTime(read.info.Updated).Before(remembered.Fetched)
	if isLegacy || slices.Contains(remembered.Unexplained, version) {
		return known, nil
	}
	if remembered.Fetched.Equal(fetchedBefore) {
		known = c.doubt(ctx, known)
	}
	if isFresh := !c.cache.read().Fetched.Equal(fetchedBefore); isFresh && !known.Knows(read.content) {
		c.cache.note(func(n *notes) {
			n.Unexplained = slices.Concat([]string{version}, n.Unexplained[:min(len(n.Unexplained), maxUnexplained-1)])
		})
	}
	return known, nil
}

func (c *Client) unknownType(name string) error {
	return hint.With(client.Errorf(client.ErrNotFound, "%s has no validation type %q", c.http.Host(), name),
		"%s lists them", hint.Command("types"))
}
