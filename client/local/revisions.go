package local

import (
	"context"
	"database/sql"
	"slices"
	"strconv"
	"strings"
	"time"

	"kartotek/internal/sqlite"
	"kartotek/internal/text"
	"kartotek/schema"
)

// A set of records is the list of their revisions, in order.

const amongRevisions = `revision IN (SELECT value FROM json_each(?))`

// revisions runs a query for one group_concat, which is several times quicker than a row for each record.
func (v *view) revisions(ctx context.Context, query string, args ...any) ([]int64, error) {
	list, err := sqlite.Value[sql.NullString](ctx, v, query, args...)
	if err != nil || !list.Valid {
		return nil, err
	}
	revisions := make([]int64, 0, strings.Count(list.String, ",")+1)
	for written := range strings.SplitSeq(list.String, ",") {
		revision, err := strconv.ParseInt(written, 10, 64)
		if err != nil {
			return nil, err
		}
		revisions = append(revisions, revision)
	}
	slices.Sort(revisions)
	return revisions, nil
}

func (v *view) matching(ctx context.Context, match string) ([]int64, error) {
	return v.revisions(ctx, `SELECT group_concat(rowid) FROM words WHERE words MATCH ?`, match)
}

// scope is the records that a search's words and types find, at one revision of the catalogue.
type scope struct {
	search    scopeSearch
	revisions []int64
}

type scopeSearch struct {
	revision       int64
	condition, arg string
}

// inScope gives a list that is shared, and must not be changed.
func (v *view) inScope(ctx context.Context, f filter) (revisions []int64, err error) {
	var search scopeSearch
	search.condition, search.arg = f.condition()
	if search.revision, err = v.revision(ctx); err != nil {
		return nil, err
	}
	if last := v.catalogue.lastScope.Load(); last != nil && last.search == search {
		return last.revisions, nil
	}
	if len(f.words) > 0 {
		revisions, err = v.matching(ctx, f.match())
	} else {
		revisions, err = v.revisions(ctx, `SELECT group_concat(revision) FROM records WHERE `+search.condition, search.arg)
	}
	if err == nil {
		v.catalogue.lastScope.Store(&scope{search, revisions})
	}
	return revisions, err
}

// divide parts a set into the records that another has too, and the rest.
func divide(revisions, other []int64) (shared, rest []int64) {
	for _, revision := range revisions {
		for len(other) > 0 && other[0] < revision {
			other = other[1:]
		}
		if len(other) > 0 && other[0] == revision {
			shared = append(shared, revision)
		} else {
			rest = append(rest, revision)
		}
	}
	return shared, rest
}

// storedRow is a row whose content has not been parsed.
type storedRow struct {
	row
	content string
}

func (v *view) eachStored(ctx context.Context, withContent bool, condition string, args []any, visit func(storedRow) error) error {
	query := `SELECT revision, first_revision, id, type, title, created_at, created_by, modified_at, modified_by, ` +
		text.If(withContent, `content`) + text.If(!withContent, `''`) + ` FROM records WHERE ` + condition
	return v.Each(ctx, query, args, func(rows *sql.Rows) error {
		var r storedRow
		var created, modified int64
		if err := rows.Scan(&r.revision, &r.firstRevision, &r.ID, &r.Type, &r.title, &created, &r.Created.By, &modified, &r.Modified.By, &r.content); err != nil {
			return err
		}
		r.Created.At, r.Modified.At = time.UnixMilli(created), time.UnixMilli(modified)
		return visit(r)
	})
}

func (v *view) decode(ctx context.Context, stored storedRow) (row, *schema.Type, error) {
	r := stored.row
	t, err := v.storedTypeNamed(ctx, r.Type)
	if err != nil {
		return r, nil, err
	}
	if r.Content, err = v.parse(ctx, r.ID, r.Type, stored.content); err != nil {
		return r, nil, err
	}
	recordType, err := v.compile(ctx, t, v.labelsIn)
	return r, recordType, err
}
