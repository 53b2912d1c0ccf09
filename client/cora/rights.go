package cora

import (
	"context"
	"encoding/json"
	"io"

	"golang.org/x/sync/errgroup"

	"kartotek/schema"
	"kartotek/schema/cora"
)

// rights are the action links of record types and searches. They depend on the user, so they are never cached on disk.
type rights struct{ recordTypes, searches actions }

// actions gives, by id, the action links of some records.
type actions map[string]map[string]json.RawMessage

func (a actions) offer(id, action string) bool { return a[id][action] != nil }

func (c *Client) findRights(ctx context.Context) (*rights, error) {
	return c.rights.Get(ctx, func(ctx context.Context) (*rights, error) {
		found := &rights{actions{}, actions{}}
		group, ctx := errgroup.WithContext(ctx)
		for recordType, links := range map[string]actions{"recordType": found.recordTypes, "search": found.searches} {
			group.Go(func() error {
				return c.eachDefinition(ctx, recordType, io.Discard, func(next decodeFunc) error {
					var entry struct {
						Record struct {
							Data        cora.Data
							ActionLinks map[string]json.RawMessage
						}
					}
					err := next(&entry)
					links[idOf(entry.Record.Data)] = entry.Record.ActionLinks
					return err
				})
			})
		}
		return found, group.Wait()
	})
}

// outlook is what the server has, and what of it is open to the user.
type outlook struct {
	*definitions
	*rights
}

func (c *Client) findOutlook(ctx context.Context) (found outlook, err error) {
	if found.definitions, err = c.definitions(ctx); err == nil {
		found.rights, err = c.findRights(ctx)
	}
	return found, err
}

// CreatableTypes implements client.CreationRights.
func (c *Client) CreatableTypes(ctx context.Context) ([]string, error) {
	open, err := c.findOutlook(ctx)
	if err != nil {
		return nil, err
	}
	names := []string{}
	for _, each := range open.types(c.typeOptions()) {
		if open.recordTypes.offer(each.Family.Name, "create") {
			names = append(names, each.Name)
		}
	}
	return names, nil
}

// SearchForms implements client.FormSearcher.
func (c *Client) SearchForms(ctx context.Context) (schema.Types, error) {
	open, err := c.findOutlook(ctx)
	if err != nil {
		return nil, err
	}
	var forms schema.Types
	for _, search := range open.AllSearches() {
		if form, found := open.SearchForm(search.ID, c.typeOptions()); found && open.searches.offer(search.ID, "search") {
			forms = append(forms, form)
		}
	}
	return forms, nil
}
