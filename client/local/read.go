package local

import (
	"context"
	"database/sql"
	"fmt"
	"strconv"
	"time"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema/cora/coradata"
)

// row is a record with what the catalogue keeps beside it.
type row struct {
	client.Record
	revision, firstRevision int64
	title                   string
	bytes                   int
}

// Get implements client.Repository.
func (c *Catalogue) Get(ctx context.Context, id string) (client.Record, error) {
	found, err := read(ctx, c, func(v *view) (row, error) { return v.row(ctx, id) })
	return found.Record, err
}

func (v *view) row(ctx context.Context, id string) (row, error) {
	if id != "" && v.lastRow.ID == id {
		return v.lastRow, nil
	}
	var r row
	var created, modified int64
	var content string
	err := v.Each(ctx, `SELECT id, type, revision, first_revision, title, created_at, created_by, modified_at, modified_by, content
		FROM records WHERE id = ?`, []any{id}, func(rows *sql.Rows) error {
		return rows.Scan(&r.ID, &r.Type, &r.revision, &r.firstRevision, &r.title, &created, &r.Created.By, &modified, &r.Modified.By, &content)
	})
	if err != nil {
		return row{}, err
	}
	if r.ID == "" {
		way := "search for it to find its id"
		if holder, _ := v.holderOf(ctx, id); holder != "" { // it is only advice
			way = "the record with that code has the id " + holder
		}
		return row{}, client.Errorf(client.ErrNotFound, "there is no record %s in this catalogue; %s", text.Shorten(id, 100), way)
	}
	r.Version, r.Created.At, r.Modified.At = version(r.revision), time.UnixMilli(created), time.UnixMilli(modified)
	r.bytes = len(content)
	if r.Content, err = v.parse(ctx, id, r.Type, content); err == nil {
		v.lastRow = r
	}
	return r, err
}

func (v *view) parse(ctx context.Context, id, typeName, content string) (*record.Node, error) {
	t, err := v.storedTypeNamed(ctx, typeName)
	if err != nil {
		return nil, err
	}
	node, err := t.decode(content)
	if err != nil {
		return nil, fmt.Errorf("%s is damaged in %s (%w); delete the record, or put a backup in the file's place", id, v.catalogue.path, err)
	}
	return node, nil
}

// encode writes content as it is stored: JSON as it is, and Cora's groups as Cora JSON.
func (t storedType) encode(content *record.Node) string {
	if t.isCora() {
		return coradata.ToJSON(content).Compact()
	}
	return content.JSON()
}

func (t storedType) decode(stored string) (*record.Node, error) {
	node, err := record.Parse(stored)
	if err != nil || !t.isCora() {
		return node, err
	}
	return coradata.FromReply(node)
}

func version(revision int64) string { return strconv.FormatInt(revision, 10) }
