package hierarchy

import (
	"context"
	"fmt"
	"math/big"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// ProposeMove puts records under a parent, or with no id at the top.
func ProposeMove(e *bulk.Engine, selection bulk.Selection, parent string, force bool) bulk.Proposals {
	return func(ctx context.Context, take func(store.Item) error) error {
		return bulk.Each(ctx, e, selection, "Reading", func(ctx context.Context, r bulk.Selected) (store.Item, error) {
			moved, err := r.Content, r.Err
			if err == nil {
				moved, err = r.Type.WithParent(r.Content, parent)
			}
			if err != nil {
				return bulk.Untouched(r.Type, r.Record, store.Failed, e.Saver.Wording.Error(err)), nil
			}
			return e.Propose(ctx, r.Type, &r.Record, moved, force)
		}, take)
	}
}

// MoveSummary names the run of a move.
func MoveSummary(parent, title string) string {
	switch {
	case parent == "":
		return "move to the top"
	case title == "" || title == parent:
		return "move under " + parent
	}
	return fmt.Sprintf("move under %s (%s)", text.Shorten(title, 60), parent)
}

// NextChild is what a new part of a record starts from.
type NextChild struct {
	Parent *Node
	// Types are those that it may have, and Likeliest names one of them: its last sibling's, or else its parent's.
	Types     schema.Types
	Likeliest string
	// Code follows that of its last sibling. It may be "".
	Code string
}

// NextChildOf reads a record and its children.
func (h *Reader) NextChildOf(ctx context.Context, reference string) (NextChild, error) {
	parent, err := h.session.Get(ctx, reference)
	if err != nil {
		return NextChild{}, err
	}
	next := NextChild{Parent: h.NodeOf(parent), Types: PartTypes(h.types, parent.TypeIn(h.types)), Likeliest: parent.Type}
	if len(next.Types) == 0 {
		return next, session.Usagef("%s can have no parts, since no type links to a %s as its parent", parent.ID, parent.Type)
	}
	if _, fits := next.Types.Find(next.Likeliest); !fits {
		next.Likeliest = next.Types[0].Name
	}
	siblings, err := h.Children(ctx, parent.ID)
	for _, sibling := range slices.Backward(siblings) {
		next.Likeliest, next.Code = sibling.Type, CodeAfter(sibling.Code)
		if sibling.Code != "" {
			break
		}
	}
	return next, err
}

// After is the child that follows a record under the same parent. It does no I/O.
func (h *Reader) After(r client.Record) NextChild {
	n := h.NodeOf(r)
	return NextChild{Parent: &Node{Record: client.Record{ID: n.Parent}}, Types: schema.Types{h.types.Of(r.Type)}, Likeliest: r.Type, Code: CodeAfter(n.Code)}
}

// Content is a new record of a type, with its parent and code filled in.
func (c NextChild) Content(t *schema.Type) (*record.Node, error) {
	if !slices.Contains(c.Types.Names(), t.Name) {
		return nil, session.Usagef("a %s cannot be part of %s; take %s", t.Name, c.Parent.ID, text.List(c.Types.Names(), 12))
	}
	form := t.Creating()
	content, err := form.WithParent(t.New(), c.Parent.ID)
	if err != nil || c.Code == "" {
		return content, err
	}
	// The code is only an offer, which the type may have no place for.
	if coded, err := form.Assign(content, form.CodePath(), c.Code); err == nil {
		content = coded
	}
	return content, nil
}

var endsInNumber = text.Pattern(`(?s)^(.*?)([0-9]+)$`)

// CodeAfter counts on the number that a code ends in, and keeps its zeros. It gives "" if there is none.
func CodeAfter(code string) string {
	parts := endsInNumber().FindStringSubmatch(code)
	if parts == nil {
		return ""
	}
	number, _ := new(big.Int).SetString(parts[2], 10) // it is digits
	return fmt.Sprintf("%s%0*d", parts[1], len(parts[2]), number.Add(number, big.NewInt(1)))
}
