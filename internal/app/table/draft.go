package table

import (
	"time"

	"kartotek/client"
	"kartotek/internal/app/store"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// A table's draft has a list of records in Before and in After. Its Extras name them, and the search that showed them.

// Place is where in a table the user was.
type Place struct{ Search, Type, ID string }

func member(name, value string) *record.Node { return record.NewString(value).Named(name) }

// Draft is nil if there are no rows.
func Draft(rows []*Row, at Place) *store.Draft {
	if len(rows) == 0 {
		return nil
	}
	edit := store.Edit{Part: store.Cells, Type: rows[0].Type.Name, OldType: rows[0].Type.Name, Title: text.Count(len(rows), "record"), At: time.Now()}
	var heads, before, after []*record.Node
	for _, row := range rows {
		one := row.described()
		heads = append(heads, record.NewObject(member("id", one.ID), member("type", one.Type), member("version", one.Version), member("name", one.Before.Name())))
		before, after = append(before, one.Before), append(after, one.After)
		for _, difference := range one.Differences {
			difference.Label = text.Shorten(one.Title, 30) + " › " + difference.Label
			edit.Differences = append(edit.Differences, difference)
		}
	}
	edit.Before, edit.After = record.NewArray(before...), record.NewArray(after...)
	edit.Extras = record.NewObject(record.NewArray(heads...).Named("records"),
		member("search", at.Search), member("type", at.Type), member("id", at.ID))
	return &store.Draft{Edit: edit}
}

// FromDraft reads what Draft has made.
func FromDraft(draft store.Draft, types schema.Types) (rows []*Row, at Place) {
	extras, before, after := draft.Extras, draft.Before.Children(), draft.After.Children()
	for i, head := range extras.Member("records").Children() {
		name := head.Member("name").Text()
		base := client.Record{ID: head.Member("id").Text(), Type: head.Member("type").Text(), Version: head.Member("version").Text(), Content: before[i].Named(name)}
		rows = append(rows, NewRow(types.Of(base.Type), base).With(after[i].Named(name)))
	}
	return rows, Place{extras.Member("search").Text(), extras.Member("type").Text(), extras.Member("id").Text()}
}
