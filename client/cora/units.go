package cora

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"kartotek/client"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema/cora"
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

// listedUnits is how many of a user's units a denial names.
const listedUnits = 8

// foreignUnit explains a denial by a permission unit that is not the user's, or gives nil.
func (c *Client) foreignUnit(ctx context.Context, to *pass, w write) error {
	versions := []*record.Node{w.content}
	if w.base != nil {
		versions = []*record.Node{w.base.Content, w.content}
	}
	for _, version := range versions {
		info := cora.InfoOf(version)
		if info.Unit == "" || to.units == nil || slices.Contains(to.units, info.Unit) {
			continue
		}
		theirs := slices.Clone(to.units)
		for i, unit := range theirs[:min(len(theirs), listedUnits)] {
			theirs[i] = c.unitName(ctx, info.RecordType, unit)
		}
		return client.Errorf(client.ErrForbidden, "%s", text.Visible(fmt.Sprintf("%s may not %s, as the permission unit %s is not among theirs (%s); ask a cataloguer of that unit",
			to.identity.Name, w.deed(), c.unitName(ctx, info.RecordType, info.Unit), cmp.Or(text.List(theirs, listedUnits), "none"))))
	}
	return nil
}

// unitName is the unit's id if its record cannot be read.
func (c *Client) unitName(ctx context.Context, recordType, unit string) string {
	found, err := c.Get(ctx, cora.UnitRecord(recordType, unit))
	if err != nil {
		return unit
	}
	return cmp.Or(found.Definition.Title(found.Content), unit)
}
