package cora

import (
	"context"

	"kartotek/client"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

// SearchesByUnit implements client.UnitSearcher. An institution is a permission unit.
func (c *Client) SearchesByUnit() {}

// requireUnits signs in, and fails unless the user is known to have a unit.
func (c *Client) requireUnits(ctx context.Context) error {
	as, err := c.currentPass(ctx, nil)
	switch {
	case err != nil:
		return err
	case as == guest:
		return denial(as, "find your institution's records")
	case as.units == nil:
		return hint.With(client.Errorf(client.ErrForbidden, "a bare token does not say which institution is yours"),
			"run %s, and paste the source of the whole page", hint.Command("login"))
	case len(as.units) == 0:
		return client.Errorf(client.ErrForbidden, "%s belongs to no institution; ask the repository's administrator for a permission unit", text.Visible(as.identity.Name))
	}
	return nil
}

// unitTerm is nil if the search cannot be narrowed to the scope's units, so that other hits have to be dropped here.
func (o outlook) unitTerm(searchID string, within scope, filled *record.Node) (path record.Path, value string) {
	path, value = o.UnitTerm(searchID, within.units)
	if path == nil || len(filled.Find(path)) > 0 {
		return nil, ""
	}
	return path, value
}

// withinUnits adds the term for the scope's units, if there is one.
func (h hunt) withinUnits(form searchForm, terms *record.Node) *record.Node {
	if h.scope.units == nil {
		return terms
	}
	if path, value := h.unitTerm(form.Name, h.scope, h.query.Form); path != nil {
		if narrowed := form.with(terms, path, value); narrowed != nil {
			return narrowed
		}
	}
	return terms
}
