package save

import (
	"context"
	"errors"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/hint"
	"kartotek/internal/text"
	"kartotek/schema"
)

// Ancestor is a record on the way up a hierarchy.
type Ancestor struct{ Title, Parent string }

// Ancestors gives one by its id. One that is gone or closed has no Parent.
type Ancestors func(ctx context.Context, id string) (Ancestor, error)

// AncestorsIn reads them with get, by a repository's types.
func AncestorsIn(repository client.Repository, get func(context.Context, string) (client.Record, error)) Ancestors {
	return func(ctx context.Context, id string) (Ancestor, error) {
		r, err := get(ctx, id)
		if errors.Is(err, client.ErrNotFound) || errors.Is(err, client.ErrForbidden) {
			return Ancestor{}, nil
		}
		if err != nil {
			return Ancestor{}, err
		}
		types, err := repository.Types(ctx)
		return ancestorOf(r.TypeIn(types), r), err
	}
}

func ancestorOf(recordType *schema.Type, r client.Record) Ancestor {
	title := recordType.Title(r.Content)
	if title == "" {
		title = r.ID
	}
	return Ancestor{strings.Clone(title), strings.Clone(recordType.ParentOf(r.Content))}
}

// Move is what a plan makes of a stored record, if it may give that another parent. It does no I/O.
func (p Plan) Move() (moved Ancestor, isMove bool) {
	if p.recordID() == "" {
		return moved, false
	}
	link := p.Type.ParentLink()
	if link == nil || p.Base != nil && p.Base.Type == p.Type.Name && link.In(p.Base.Content) == link.In(p.Content) {
		return moved, false
	}
	return ancestorOf(p.Type, client.Record{ID: p.recordID(), Content: p.Content}), true
}

// CheckCycle refuses, with a *schema.ValueError, a plan that would make a record part of itself.
// An older cycle further up is no obstacle.
func (p Plan) CheckCycle(ctx context.Context, ancestors Ancestors) error {
	moved, isMove := p.Move()
	if !isMove {
		return nil
	}
	titles, isSeen := []string{moved.Title}, map[string]bool{}
	for id := moved.Parent; id != p.recordID(); {
		if id == "" || isSeen[id] {
			return nil
		}
		above, err := ancestors(ctx, id)
		if err != nil {
			return err
		}
		titles, isSeen[id] = append(titles, above.Title), true
		id = above.Parent
	}
	link := p.Type.ParentLink()
	problem := schema.Problem{Path: link.Path, Label: link.Field.Label, Message: "would make a cycle: " + CycleText(titles)}
	return hint.With(&schema.ValueError{Problem: problem}, "choose a parent that is not the record or one of its parts")
}

// CycleText spells a cycle from the top down, given the titles of a record and of those above it.
func CycleText(upwards []string) string {
	const maxTitle, maxAtEnd = 60, 6
	titles := append(slices.Clone(upwards), upwards[0])
	slices.Reverse(titles)
	if len(titles) > 2*maxAtEnd+1 {
		titles = slices.Replace(titles, maxAtEnd, len(titles)-maxAtEnd, "…")
	}
	for i, title := range titles {
		titles[i] = text.Shorten(title, maxTitle)
	}
	return strings.Join(titles, " › ")
}

// guardHierarchy refuses a cycle, and holds other moves back until release is called after the write:
// two that are each sound may make a cycle together.
func (a *attempt) guardHierarchy(ctx context.Context, plan Plan) (release func(), err error) {
	release = func() {}
	// Only a forced record, such as one that is brought back, is expected to have parts before it is there.
	if plan.Base == nil && !a.options.Force {
		return release, nil
	}
	if moved, _ := plan.Move(); moved.Parent == "" {
		return release, nil
	}
	// A group has the repository to itself.
	if a.entry != nil && a.group == nil {
		if release, err = a.Journal.Store.LockHierarchy(ctx, a.Journal.Scope, plan.recordID()); err != nil {
			return nil, err
		}
	}
	if err := plan.CheckCycle(ctx, AncestorsIn(a.Repository, a.Repository.Get)); err != nil {
		release()
		return nil, err
	}
	return release, nil
}
