// Package crosswalk carries values between types of record: into Dublin Core, and into a new record.
package crosswalk

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/schema"
)

// Record is content with its definition.
type Record struct {
	ID      string
	Type    *schema.Type
	Content *record.Node
}

// Resolver reads the target of a link.
type Resolver func(id string) (Record, error)

// Source is a record to take values from. It is for one goroutine at a time.
type Source struct {
	Record
	// Warnings tell of links that could not be read, and of what else is missing from a result.
	Warnings []string

	resolve Resolver
	// asHarvested is set where Record is the description in a record of MARC.
	asHarvested *Source
	linked      map[string]*Record
}

// NewSource asks resolve for each linked record at most once, and only when it is needed.
func NewSource(r Record, resolve Resolver) *Source {
	if r.Type.Root.Members == nil {
		r.Content = asCora(r.Content)
	}
	return &Source{Record: r, resolve: resolve, linked: map[string]*Record{}}
}

// From is NewSource for a record of a repository, which also resolves its links for as long as ctx lasts.
func From(ctx context.Context, repository client.Repository, r client.Record) (*Source, error) {
	types, err := repository.Types(ctx)
	if err != nil {
		return nil, err
	}
	return SourceOf(r, r.TypeIn(types), func(id string) (Record, error) {
		target, err := repository.Get(ctx, id)
		return Record{target.ID, target.TypeIn(types), target.Content}, err
	}), nil
}

// ReadLinks resolves all the links now, so that copying needs the repository no more.
func (s *Source) ReadLinks() {
	s.resolveAll()
	s.resolve = func(string) (Record, error) { return Record{}, client.ErrNotFound }
}

func (s *Source) resolveAll() {
	for _, leaf := range leaves(s.root()) {
		if targetOf(leaf) != "" && s.withheld(leaf) == "" {
			s.follow(leaf)
		}
	}
}

const recordInfo = "recordInfo"

func (r Record) root() *schema.Slot { return r.Type.Bind(r.Content) }

func (s *Source) warn(format string, args ...any) {
	if warning := fmt.Sprintf(format, args...); !slices.Contains(s.Warnings, warning) {
		s.Warnings = append(s.Warnings, warning)
	}
}

// targetOf also knows Cora's links in a tree that has no definition.
func targetOf(slot *schema.Slot) string {
	if slot == nil {
		return ""
	}
	if id := slot.Node.Member("linkedRecordId"); slot.Field.Kind == schema.Group && slot.Field.Element && id != nil {
		return slot.Node.Member("linkedRecordType").Text() + "/" + id.Text()
	}
	return slot.Target()
}

// follow gives nil for what is no link, or cannot be read.
func (s *Source) follow(link *schema.Slot) *Record {
	id := targetOf(link)
	if known, asked := s.linked[id]; asked || id == "" {
		return known
	}
	if embedded := link.Node.Member("linkedRecord"); embedded.Len() > 0 {
		s.linked[id] = &Record{id, schema.Untyped(""), embedded.Children()[0]}
	} else if target, err := s.resolve(id); err == nil {
		s.linked[id] = &target
	} else {
		s.linked[id] = nil
		s.warn("%s links to %s, which cannot be read: %v", link.Label(), id, err)
	}
	return s.linked[id]
}

// textOf is a value in words: a code's label, or the title of a link's target. It is "" for a link without one.
func (s *Source) textOf(leaf *schema.Slot) string {
	if targetOf(leaf) == "" {
		english, _ := leaf.Node.Attr("_value_en")
		return cmp.Or(english, leaf.Display(nil))
	}
	target := s.follow(leaf)
	if target == nil {
		return ""
	}
	return cmp.Or(target.Type.Title(target.Content), authorityName(target.root()))
}

func isLeaf(slot *schema.Slot) bool { return slot.Field.IsLeaf() || targetOf(slot) != "" }

func isFilled(leaf *schema.Slot) bool {
	if leaf.Node.IsContainer() {
		return leaf.Node.Len() > 0 && !leaf.IsEmpty()
	}
	return leaf.Node.Kind() != record.Null && strings.TrimSpace(leaf.Node.Text()) != ""
}

// leaves lists the filled values at and below a slot, chosen attributes among them.
func leaves(slot *schema.Slot) []*schema.Slot {
	if slot == nil || slot.Node == nil && slot.Len() == 0 {
		return nil
	}
	var found []*schema.Slot
	if isLeaf(slot) && isFilled(slot) {
		found = append(found, slot)
	}
	for _, child := range slot.Children() {
		if !isLeaf(slot) || child.IsAttribute() {
			found = append(found, leaves(child)...)
		}
	}
	return found
}

// instances lists what a group holds, with each repeat on its own.
func instances(group *schema.Slot) []*schema.Slot {
	var found []*schema.Slot
	for _, child := range group.Children() {
		if child.Field.Kind == schema.List {
			found = append(found, instances(child)...)
		} else if child.Node != nil && !child.IsAttribute() {
			found = append(found, child)
		}
	}
	return found
}

// named is the field that gives a slot its name: for a repeat, that of its list.
func named(slot *schema.Slot) *schema.Field {
	for slot.IsRepeat() {
		slot = slot.Parent
	}
	return slot.Field
}

func isSecret(slot *schema.Slot) bool {
	return slot != nil && (slot.Field.IsConfidential() || secretNames.has(slot.Field.Name) || isSecret(slot.Parent))
}

func isControl(slot *schema.Slot) bool {
	if slot == nil {
		return false
	}
	field := slot.Field
	return field.Control || field.Element && field.Name == recordInfo || field.Hidden && !field.Element || isControl(slot.Parent)
}

// isAboutFile holds for a link to a file, and for what stands beside one in a repeat.
func isAboutFile(leaf *schema.Slot) bool {
	isFile := func(slot *schema.Slot) bool {
		return slot.Field.Link != nil && slot.Field.Link.ToFile || slot.Field.Element && strings.HasPrefix(targetOf(slot), "binary/")
	}
	for at := leaf; at != nil && leaf.Field.Element; at = at.Parent {
		if (at.IsRepeat() || at.Field.Name == "fileGroup") && slices.ContainsFunc(leaves(at), isFile) {
			return true
		}
	}
	return isFile(leaf)
}

// withheld says why a value belongs to its record alone, or gives "".
func (s *Source) withheld(leaf *schema.Slot) string {
	isAtTop := leaf.Parent != nil && leaf.Parent.Parent == nil
	switch {
	case isSecret(leaf):
		return "is a secret"
	case isControl(leaf):
		return "is control data"
	case leaf.IsGenerated():
		return "was filled in by the repository"
	case isAtTop && idNames.has(leaf.Field.Name), s.ID != "" && leaf.Node.Text() == s.ID && elementOf(named(leaf)) == identifier:
		return "is the record's own id"
	case isAboutFile(leaf):
		return "belongs to a file"
	}
	return ""
}
