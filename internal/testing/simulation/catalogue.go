package simulation

import (
	"context"
	"database/sql"
	"errors"
	"maps"
	"path/filepath"
	"slices"

	"kartotek/client"
	"kartotek/client/local"
	"kartotek/internal/record"
	"kartotek/schema/jsonschema"
)

// catalogue is the first user's local catalogue, which the model reads by SQL.
type catalogue struct {
	jsonFormat
	w         *world
	path      string
	db        *sql.DB
	colleague *local.Catalogue
	revisions map[string]int64
	clock     int64
}

func (w *world) newCatalogue() *catalogue {
	w.log("on a local catalogue")
	c := &catalogue{w: w, path: filepath.Join(w.users[0].home, "data", "catalogues", "archive.db")}
	var err error
	c.colleague, err = local.Open(context.Background(), c.path, local.Options{User: colleague})
	w.must(err)
	w.must(c.colleague.PutSchema(context.Background(), "person", jsonschema.Compile(record.MustParse(personSchema), jsonschema.Options{})))
	c.db, err = sql.Open("sqlite", c.path)
	w.must(err)
	return c
}

func (c *catalogue) close() { c.w.must(errors.Join(c.db.Close(), c.colleague.Close())) }

func (c *catalogue) stored(id string) *person {
	var content string
	err := c.db.QueryRow(`SELECT content FROM records WHERE id = ?`, id).Scan(&content)
	if errors.Is(err, sql.ErrNoRows) {
		return nil
	}
	c.w.must(err)
	return new(c.decode(content))
}

// changed lists the records that were written since it was last asked.
func (c *catalogue) changed() (ids []string) {
	c.w.mutex.Lock()
	defer c.w.mutex.Unlock()
	var clock int64
	c.w.must(c.db.QueryRow(`SELECT revision FROM clock`).Scan(&clock))
	if clock == c.clock {
		return nil
	}
	var listed string
	c.w.must(c.db.QueryRow(`SELECT json_group_object(id, revision) FROM records`).Scan(&listed))
	before, now := c.revisions, fromJSON[map[string]int64](listed)
	c.revisions, c.clock = now, clock
	ids = slices.AppendSeq(slices.Collect(maps.Keys(before)), maps.Keys(now))
	slices.Sort(ids)
	return slices.DeleteFunc(slices.Compact(ids), func(id string) bool { return before[id] == now[id] })
}

func (c *catalogue) create(by string, p person) (id string) {
	ctx := context.Background()
	c.w.must(c.colleague.Write(ctx, func(batch *local.Batch) error {
		batch.User = by
		made, err := batch.Create(ctx, "person", record.MustParse(c.encode(p)))
		id = made.ID
		return err
	}))
	return id
}

func (c *catalogue) update(id string, p person) {
	ctx := context.Background()
	base, err := c.colleague.Get(ctx, id)
	c.w.must(err)
	_, err = c.colleague.Update(ctx, base, record.MustParse(c.encode(p)), client.WriteOptions{})
	c.w.must(err)
}

func (c *catalogue) remove(id string) { c.w.must(c.colleague.Delete(context.Background(), id)) }
