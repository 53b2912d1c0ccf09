package save

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/sieve"
	"kartotek/internal/text"
	"kartotek/schema"
)

// Holders gives, for each of some values of a unique field, the ids of the records that have it.
func Holders(ctx context.Context, repository client.Repository, recordType *schema.Type, field *schema.Field, values []string) (map[string][]string, error) {
	if index, isIndexed := repository.(client.UniqueIndex); isIndexed {
		holders, err := index.Holders(ctx, recordType.Name, field.Name, values)
		if errors.Is(err, client.ErrNotFound) {
			return map[string][]string{}, nil // a run is about to make the type
		}
		return holders, err
	}
	holders := map[string][]string{}
	for _, value := range values {
		// Its words find it however it is spaced, and nothing in it is taken for a range.
		query := client.Query{Types: []string{recordType.Name}, Where: []string{fmt.Sprintf("%q%%=%s", record.Path{field.Name}.String(), value)}, Limit: 100}
		for isFirst := true; isFirst || query.After != ""; isFirst = false {
			page, err := sieve.Search(ctx, repository, query)
			if err != nil {
				return nil, err
			}
			for _, hit := range page.Hits {
				if field.UniqueValue(hit.Content) == value {
					holders[value] = append(holders[value], hit.ID)
				}
			}
			query.After = page.Next
		}
	}
	return holders, nil
}

// Taken is the problem of a unique value that another record has, or another row.
func Taken(field *schema.Field, value, holder string) schema.Problem {
	message := fmt.Sprintf("must be unique, and %s has %q already", holder, text.Shorten(value, 60))
	return schema.Problem{Path: record.Path{field.Name}, Label: field.Label, Message: message}
}

// checkUnique looks only at values that the plan changes. No server knows of the rule, so it holds only for saves through kartotek.
func (a *attempt) checkUnique(ctx context.Context, plan Plan) error {
	if a.options.Force {
		return nil
	}
	var problems []schema.Problem
	for _, field := range plan.Type.UniqueFields() {
		value := field.UniqueValue(plan.Content)
		if value == "" || value == field.UniqueValue(plan.original()) {
			continue
		}
		holders, err := Holders(ctx, a.Repository, plan.Type, field, []string{value})
		if StopsAll(err) {
			return err
		}
		// A user who may not search can still save.
		if others := slices.DeleteFunc(holders[value], func(id string) bool { return id == plan.recordID() }); len(others) > 0 {
			problems = append(problems, Taken(field, value, others[0]))
		}
	}
	if len(problems) > 0 {
		return &client.InvalidError{Problems: problems, Local: true}
	}
	return nil
}
