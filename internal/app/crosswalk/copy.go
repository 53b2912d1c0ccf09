package crosswalk

import (
	"cmp"
	"slices"
	"strings"

	"kartotek/internal/biblio"
	"kartotek/internal/record"
	"kartotek/schema"
)

// Options say how a record is copied.
type Options struct {
	// SameRepository lets links travel as they are.
	SameRepository bool
	// Mapping may be nil.
	Mapping *Mapping
	// Link finds the records for a description's names. Without it they are left over.
	Link Linker
	// WithoutDefaults is for values that are to be added to a record which exists.
	WithoutDefaults bool
}

// Leftover is a value of the source that found no place.
type Leftover struct {
	Label string
	Path  string
	// Value is in words: a code's label, a link's title, a mask for a secret.
	Value string
	// Reason continues a sentence about the value.
	Reason string
	// Withheld marks what never travels, such as an id.
	Withheld bool
}

func (l Leftover) String() string {
	return l.Label + " (" + l.Path + "): " + l.Value + " — " + l.Reason
}

// Placement is a value of the source, and a field that holds it now, alone or with others.
type Placement struct{ From, To record.Path }

// Result accounts for every filled value of the source: it is in Placed or in Leftovers.
type Result struct {
	Content *record.Node
	Placed  []Placement
	// Leftovers are in the source's order, the withheld ones last.
	Leftovers []Leftover
}

// copier knows the slots of both records by their keys.
type copier struct {
	Options
	source  *Source
	target  *schema.Type
	content *record.Node

	placed map[string]record.Path
	// refused says why a value was turned away; settled ones are not tried another way.
	refused map[string]string
	settled map[string]bool
	// written has the target's fields that hold a copied value, and the groups around them.
	written map[string]bool
	// repeats gives the position in a list of the target that a repeat of the source has got.
	repeats map[[2]string]int
	// agents are those of a source that is a description.
	agents []biblio.Agent
}

// Copy starts a record of a type from the source: by the mapping, then by path, then by way of Dublin Core.
// A description goes by the mapping, and then by what the fields are called.
// Only a mapping that does not fit the two types gives an error.
func (s *Source) Copy(target *schema.Type, options Options) (Result, error) {
	if s.asHarvested != nil && options.Mapping.namesElements() {
		return s.asHarvested.Copy(target, options)
	}
	c := newCopier(s, target, options)
	if d, isDescribed := s.description(); isDescribed {
		return c.copyDescription(d)
	}
	from := c.source
	defer func() { s.Warnings = from.Warnings }()
	// What Dublin Core lacks is no loss to a copy, unlike a link that cannot be read.
	from.resolveAll()
	warnings := slices.Clone(from.Warnings)
	statements := from.DublinCore()
	from.Warnings = warnings
	if err := c.byMapping(statements); err != nil {
		return Result{}, err
	}
	isSameKind := from.Type.LinkName() == target.LinkName()
	if from.Type.Name != dublinCoreType || isSameKind {
		c.byPath(from.root(), c.root())
	}
	if !isSameKind || from.root().Field.Element != c.root().Field.Element {
		c.byDublinCore(statements)
	}
	if err := c.fillRepeats(); err != nil {
		return Result{}, err
	}
	return c.result(statements), nil
}

func newCopier(s *Source, target *schema.Type, options Options) *copier {
	c := &copier{
		Options: options, source: s.definedBy(target), target: target.Creating(), content: target.New(),
		placed: map[string]record.Path{}, refused: map[string]string{}, settled: map[string]bool{}, written: map[string]bool{}, repeats: map[[2]string]int{},
	}
	if c.Mapping == nil {
		c.Mapping = &Mapping{}
	}
	if c.WithoutDefaults {
		c.content = c.target.Blank()
	}
	return c
}

func (c *copier) copyDescription(d biblio.Description) (Result, error) {
	c.agents = d.Agents
	if err := c.byMapping(c.describedStatements(d)); err != nil {
		return Result{}, err
	}
	c.byDescription(d)
	if err := c.fillRepeats(); err != nil {
		return Result{}, err
	}
	return c.describedResult(d), nil
}

func (c *copier) root() *schema.Slot { return c.target.Bind(c.content) }

// isFree reports whether a value of the source may still travel.
func (c *copier) isFree(leaf *schema.Slot) bool {
	_, isPlaced := c.placed[leaf.Key()]
	return !isPlaced && !c.settled[leaf.Key()] && c.source.withheld(leaf) == ""
}

// refuse keeps the first reason, which is that of the likeliest place.
func (c *copier) refuse(values []*schema.Slot, reason string, isFinal bool) {
	for _, value := range values {
		key := value.Key()
		c.refused[key], c.settled[key] = cmp.Or(c.refused[key], reason), c.settled[key] || isFinal
	}
}

func (c *copier) result(statements []Statement) Result {
	elementOf := map[string]Element{}
	for _, statement := range statements {
		for _, value := range statement.from {
			elementOf[value.Key()] = statement.Element
		}
	}
	result := Result{Content: c.content}
	for _, leaf := range leaves(c.source.root()) {
		if to, isPlaced := c.placed[leaf.Key()]; isPlaced {
			result.Placed = append(result.Placed, Placement{leaf.Path(), to})
			continue
		}
		left := Leftover{Label: leaf.Label(), Path: leaf.Path().String(), Value: schema.Mask, Reason: c.source.withheld(leaf)}
		left.Withheld = left.Reason != ""
		switch {
		case isSecret(leaf):
		case left.Withheld:
			left.Value = cmp.Or(targetOf(leaf), leaf.Display(nil))
		default:
			left.Value = cmp.Or(c.source.textOf(leaf), targetOf(leaf), leaf.Node.Text())
			left.Reason = cmp.Or(c.refused[leaf.Key()], c.noPlace(elementOf[leaf.Key()]))
		}
		result.Leftovers = append(result.Leftovers, left)
	}
	result.Leftovers = append(result.Leftovers, undefinedAttributes(c.source.root())...)
	slices.SortStableFunc(result.Leftovers, withheldLast)
	return result
}

func withheldLast(a, b Leftover) int {
	return map[bool]int{true: 1}[a.Withheld] - map[bool]int{true: 1}[b.Withheld]
}

func (c *copier) noPlace(element Element) string {
	switch {
	case c.source.Type.LinkName() == c.target.LinkName():
		return noField + c.target.Label
	case element == "":
		return "has no place in Dublin Core"
	}
	return "is dc:" + string(element) + ", which has no sure place in " + c.target.Label
}

// undefinedAttributes lists those that have no slot, because no definition tells of them.
func undefinedAttributes(slot *schema.Slot) []Leftover {
	var found []Leftover
	for _, attr := range slot.Node.Attrs() {
		isDefined := slices.ContainsFunc(slot.Field.Attrs, func(field *schema.Field) bool { return field.Name == attr.Name })
		if !isDefined && !isMarkup(attr.Name) && attr.Value != "" && !isSecret(slot) {
			found = append(found, Leftover{
				Label: strings.TrimPrefix(slot.Label()+" › "+attr.Name, " › "), Path: slot.Path().Join("@" + attr.Name).String(), Value: attr.Value,
				Reason: "is an attribute without a definition", Withheld: isControl(slot),
			})
		}
	}
	if !isLeaf(slot) {
		for _, child := range instances(slot) {
			found = append(found, undefinedAttributes(child)...)
		}
	}
	return found
}
