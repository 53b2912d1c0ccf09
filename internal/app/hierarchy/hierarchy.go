// Package hierarchy reads and arranges records as wholes and parts, where their types link to a parent.
package hierarchy

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"sync"

	"kartotek/client"
	"kartotek/internal/app/session"
	"kartotek/internal/order"
	"kartotek/internal/record"
	"kartotek/schema"
)

// Reader reads the hierarchy of one repository. It keeps no records, and may be used from several goroutines.
type Reader struct {
	session   *session.Session
	types     schema.Types
	collation *order.Collation
	// roles has the roles of each type, by its name.
	roles sync.Map
}

type roles struct {
	parent *schema.ParentLink
	code   record.Path
}

// NewReader does no I/O.
func NewReader(s *session.Session, types schema.Types) *Reader {
	return &Reader{session: s, types: types, collation: order.OfUser()}
}

// Node is a record in its hierarchy.
type Node struct {
	client.Record
	Definition *schema.Type
	// Parent is an id, or "". The record that it names may be gone.
	Parent      string
	Code, Title string

	codeKey, titleKey string
}

// NodeOf does no I/O.
func (h *Reader) NodeOf(r client.Record) *Node {
	n := &Node{Record: r, Definition: r.TypeIn(h.types), Parent: h.parentOf(r)}
	n.Title = cmp.Or(n.Definition.Title(r.Content), r.ID)
	if path := h.rolesOf(r.Type).code; path != nil && !r.Content.At(path).IsBlank() && r.Content.At(path).Kind() != record.Null {
		n.Code = strings.TrimSpace(r.Content.At(path).Text())
	}
	n.codeKey, n.titleKey = h.collation.Text(n.Code), h.collation.Text(n.Title)
	return n
}

func (h *Reader) parentOf(r client.Record) string { return h.rolesOf(r.Type).parent.In(r.Content) }

func (h *Reader) rolesOf(typeName string) roles {
	if known, has := h.roles.Load(typeName); has {
		return known.(roles)
	}
	t := h.types.Of(typeName)
	found := roles{t.ParentLink(), t.CodePath()}
	h.roles.Store(typeName, found)
	return found
}

// Level is such as "Series", or "" if the record does not say.
func (n *Node) Level() string {
	field := n.Definition.LevelField()
	if field == nil {
		return ""
	}
	return n.Definition.Bind(n.Content).Nearest(record.Path{field.Name}).Display(nil)
}

// Name is the code and the title.
func (n *Node) Name() string {
	if n.Code == "" || n.Code == n.Title {
		return n.Title
	}
	return n.Code + "  " + n.Title
}

// Compare puts siblings in the order of their codes, and then those without a code in that of their titles.
func Compare(a, b *Node) int {
	return cmp.Or(order.Compare(a.codeKey, b.codeKey, false), order.Compare(a.titleKey, b.titleKey, false),
		cmp.Compare(len(a.ID), len(b.ID)), strings.Compare(a.ID, b.ID))
}

// Path is a record's place.
type Path struct {
	// Nodes go from the top down to the record itself.
	Nodes []*Node
	// IsCycle is set if the first of them has one of the others, or itself, for its parent.
	IsCycle bool
}

// Last is the record itself.
func (p Path) Last() *Node { return p.Nodes[len(p.Nodes)-1] }

// PathTo goes up until a record has no parent, or one that is gone, closed or on the path already.
func (h *Reader) PathTo(ctx context.Context, id string) (path Path, err error) {
	isOnPath := map[string]bool{}
	for len(path.Nodes) == 0 || id != "" && !isOnPath[id] {
		r, err := h.session.Repository.Get(ctx, id)
		if isAbsent(err) && len(path.Nodes) > 0 {
			break
		}
		if err != nil {
			return Path{}, err
		}
		n := h.NodeOf(r)
		path.Nodes, isOnPath[id] = append(path.Nodes, n), true
		id = n.Parent
	}
	slices.Reverse(path.Nodes)
	path.IsCycle = isOnPath[id]
	return path, nil
}

func isAbsent(err error) bool {
	return errors.Is(err, client.ErrNotFound) || errors.Is(err, client.ErrForbidden)
}

// PartTypes are the types whose records can be parts of one of a type.
func PartTypes(types schema.Types, whole *schema.Type) schema.Types {
	return slices.DeleteFunc(slices.Clone(types), func(t *schema.Type) bool { return !t.CanBePartOf(whole) })
}

// Types are those that link to a parent, and those that such a link names.
func Types(types schema.Types) schema.Types {
	var names []string
	for _, t := range types {
		if t.System {
			continue
		}
		if link := t.ParentLink(); link != nil {
			names = append(append(names, t.Name), link.Field.Link.Types...)
		}
	}
	return slices.DeleteFunc(slices.Clone(types), func(t *schema.Type) bool {
		return t.System || !slices.Contains(names, t.Name) && !slices.Contains(names, t.LinkName())
	})
}
