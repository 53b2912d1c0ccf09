// Package combine makes one record's content of two that describe the same thing. It does no I/O.
package combine

import (
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// Side is one of the two records.
type Side string

// The sides, as users type them. No side is a choice that is still open.
const (
	Keep  Side = "keep"
	Other Side = "other"
)

// Outcome is what becomes of one value.
type Outcome uint8

// The outcomes.
const (
	// Same is in both, and Kept and Added are in one each.
	Same Outcome = iota
	Kept
	Added
	// Differs needs a choice.
	Differs
	// Dropped is a link between the two, or has no place in the type of the one that is kept.
	Dropped
)

// Line is one value, or one repeat of a list, side by side. A slot is nil where its record has nothing.
type Line struct {
	Keep, Other *schema.Slot
	Outcome     Outcome
	// Taken is the choice, where it Differs.
	Taken Side
}

// Slot is the line's field.
func (l Line) Slot() *schema.Slot {
	if l.Keep != nil {
		return l.Keep
	}
	return l.Other
}

// Path names the line in Options.Take.
func (l Line) Path() string { return l.Slot().Path().String() }

// Pair is two records, each with its type.
type Pair struct {
	Keep, Other         client.Record
	KeepType, OtherType *schema.Type
}

// Swapped has the other record kept.
func (p Pair) Swapped() Pair { return Pair{p.Other, p.Keep, p.OtherType, p.KeepType} }

// Options are a user's choices.
type Options struct {
	// Take has a side by path, and under Rest that for all others.
	Take map[string]Side
	// Variant keeps the name that is not taken as a variant. The kept record's name then wins unless Take says otherwise.
	Variant bool
}

// Rest stands in Options.Take for the paths that it does not name.
const Rest = "*"

// Result has the kept record's value wherever a choice is open.
type Result struct {
	Content *record.Node
	Lines   []Line
	// CanKeepVariant is set if the names differ, and the type has a place for another.
	CanKeepVariant bool
}

// Open lists the lines that need a choice and have none.
func (r Result) Open() []Line {
	return slices.DeleteFunc(slices.Clone(r.Lines), func(l Line) bool { return l.Outcome != Differs || l.Taken != "" })
}

type combiner struct {
	Pair
	Options
	Result
	// titlePath is nil if the two have the same title.
	titlePath record.Path
	// lostName is the title, or the group of its parts, that is not taken.
	lostName *schema.Slot
}

// Records keeps what only one has, and joins lists without repeats. Values that nobody touches keep their bytes.
func Records(pair Pair, options Options) Result {
	c := &combiner{Pair: pair, Options: options}
	c.Content = c.withoutLinksTo(pair.KeepType, pair.Keep.Content, pair.Other.ID, Keep)
	other := c.withoutLinksTo(pair.OtherType, pair.Other.Content, pair.Keep.ID, Other)
	if ours, theirs := pair.KeepType.Title(c.Content), pair.OtherType.Title(other); ours != theirs && ours != "" && theirs != "" {
		c.titlePath = pair.KeepType.TitlePath()
	}
	c.members(pair.KeepType.Bind(c.Content), pair.OtherType.Bind(other))
	if c.lostName != nil {
		var withVariant *record.Node
		if withVariant, c.CanKeepVariant = addVariant(pair.KeepType, c.Content, c.lostName); c.CanKeepVariant && options.Variant {
			c.Content = withVariant
		}
	}
	return c.Result
}

// withoutLinksTo keeps the record from coming to link to itself.
func (c *combiner) withoutLinksTo(recordType *schema.Type, content *record.Node, id string, side Side) *record.Node {
	for _, link := range slices.Backward(recordType.Links(content)) {
		if link.Target() != id || link.IsControl() || id == "" {
			continue
		}
		if side == Keep {
			c.Lines = append(c.Lines, Line{Keep: link, Outcome: Dropped})
		} else {
			c.Lines = append(c.Lines, Line{Other: link, Outcome: Dropped})
		}
		content = recordType.Detach(content, id)
	}
	return content
}

// now finds a slot of the kept record in the content so far. Repeats are only ever added, at the end.
func (c *combiner) now(keep *schema.Slot) *schema.Slot { return keep.In(c.KeepType.Bind(c.Content)) }

func isOwn(slot *schema.Slot) bool {
	return !slot.IsGenerated() && !slot.IsControl() && !slot.Field.Secret
}

func (c *combiner) members(keep, other *schema.Slot) {
	theirs := slices.DeleteFunc(other.Children(), func(s *schema.Slot) bool { return !isOwn(s) || isEmpty(s) })
	for _, ours := range keep.Children() {
		at := slices.IndexFunc(theirs, func(s *schema.Slot) bool { return isSameField(ours, s) })
		switch {
		case !isOwn(ours):
		case at >= 0:
			c.slots(ours, theirs[at])
		case !isEmpty(ours):
			c.only(ours)
		}
		if at >= 0 {
			theirs = slices.Delete(theirs, at, at+1)
		}
	}
	for _, unknown := range theirs {
		c.addMember(keep, unknown)
	}
}

func isEmpty(slot *schema.Slot) bool { return slot.IsEmpty() || slot.Node.Kind() == record.Null }

// isSameField tells a Cora element from its namesakes by the attributes that are fixed.
func isSameField(a, b *schema.Slot) bool {
	return a.Field.Name == b.Field.Name && a.IsAttribute() == b.IsAttribute() && slices.Equal(fixedAttributes(a.Field), fixedAttributes(b.Field))
}

func fixedAttributes(field *schema.Field) (fixed []string) {
	for _, attribute := range field.Attrs {
		if attribute.Fixed != nil {
			fixed = append(fixed, attribute.Name+"="+attribute.Fixed.Text())
		}
	}
	return fixed
}

// addMember is for what the kept record's type does not define, which JSON can hold all the same.
func (c *combiner) addMember(keep, unknown *schema.Slot) {
	if keep.Node.Kind() != record.Object {
		c.Lines = append(c.Lines, Line{Other: unknown, Outcome: Dropped})
		return
	}
	holder := c.now(keep)
	c.Content = holder.Set(holder.Node.WithMember(unknown.Field.Name, unknown.Node.Bare()))
	c.Lines = append(c.Lines, Line{Other: unknown, Outcome: Added})
}

func (c *combiner) only(keep *schema.Slot) {
	if keep.Field.Kind != schema.List {
		c.Lines = append(c.Lines, Line{Keep: keep, Outcome: Kept})
		return
	}
	for _, repeat := range keep.Children() {
		c.only(repeat)
	}
}

func (c *combiner) slots(keep, other *schema.Slot) {
	isOfKind := func(kind schema.Kind) bool { return keep.Field.Kind == kind && other.Field.Kind == kind }
	switch {
	case isOfKind(schema.List) && keep.Field.Tuple == 0:
		c.lists(keep, other)
	case isEmpty(keep):
		c.Content = c.now(keep).Set(other.Node.Bare())
		c.Lines = append(c.Lines, Line{Other: other, Outcome: Added})
	case slices.Equal(valuesOf(keep, exactly), valuesOf(other, exactly)):
		c.Lines = append(c.Lines, Line{Keep: keep, Other: other})
	// The parts of a name go together, and so do those of one variant of a group.
	case isOfKind(schema.Group) && !c.isName(keep) && keep.Field.Variant == other.Field.Variant:
		c.members(keep, other)
	default:
		c.choose(keep, other)
	}
}

// isName reports whether a slot is the title, or the outermost group that holds it, where the titles differ.
func (c *combiner) isName(slot *schema.Slot) bool {
	if c.titlePath == nil || slot.Field.Kind == schema.List {
		return false
	}
	if slot.IsRepeat() {
		return slot.Position == 0 && c.holdsName(slot.Parent)
	}
	return c.holdsName(slot)
}

func (c *combiner) holdsName(slot *schema.Slot) bool {
	return c.titlePath != nil && slot.Parent != nil && slot.Parent.Parent == nil && slot.Field.Name == nameOf(c.titlePath[0])
}

func nameOf(segment string) string {
	name, _, _ := strings.Cut(segment, "[")
	return name
}

func (c *combiner) choose(keep, other *schema.Slot) {
	line := Line{Keep: keep, Other: other, Outcome: Differs}
	if line.Taken = c.Take[line.Path()]; line.Taken == "" && c.Variant && c.isName(keep) {
		line.Taken = Keep
	} else if line.Taken == "" {
		line.Taken = c.Take[Rest]
	}
	lost := other
	if line.Taken == Other {
		c.Content, lost = c.replace(keep, other), keep
	}
	if c.isName(keep) {
		c.lostName = lost
	}
	c.Lines = append(c.Lines, line)
}

func (c *combiner) replace(keep, other *schema.Slot) *record.Node {
	if other.Node != nil {
		return c.now(keep).Set(other.Node.Bare())
	}
	c.Content = c.now(keep).Remove() // it is a run of Cora's siblings
	content, _ := c.now(keep).Paste(other, 0)
	return content
}

func (c *combiner) lists(keep, other *schema.Slot) {
	ours, paired := keep.Children(), map[int]*schema.Slot{}
	var added []*schema.Slot
	for _, theirs := range slices.DeleteFunc(other.Children(), isEmpty) {
		at := slices.IndexFunc(ours, func(s *schema.Slot) bool { return areAlike(s, theirs) })
		if at < 0 && theirs.Position == 0 && len(ours) > 0 && c.holdsName(keep) {
			at = 0
		}
		if at < 0 && !slices.ContainsFunc(added, func(s *schema.Slot) bool { return areAlike(s, theirs) }) {
			added = append(added, theirs)
		} else if at >= 0 && paired[at] == nil {
			paired[at] = theirs
		}
	}
	if limit := keep.Field.MaxItems; limit > 0 && len(ours)+len(added) > limit {
		c.choose(keep, other)
		return
	}
	for at, repeat := range ours {
		switch theirs := paired[at]; {
		case theirs == nil:
			c.only(repeat)
		case c.isName(repeat) || len(theirs.Values()) > len(repeat.Values()):
			c.slots(repeat, theirs)
		default:
			c.Lines = append(c.Lines, Line{Keep: repeat, Other: theirs})
		}
	}
	for _, theirs := range added {
		c.Content = c.now(keep).AddRepeat(c.now(keep).Len(), false)
		list := c.now(keep)
		c.Content = list.Repeat(list.Len() - 1).Set(theirs.Node.Bare())
		c.Lines = append(c.Lines, Line{Other: theirs, Outcome: Added})
	}
}

// areAlike reports whether one repeat has all that the other has, but for case, accents and punctuation.
func areAlike(a, b *schema.Slot) bool {
	fewer, more := valuesOf(a, loosely), valuesOf(b, loosely)
	if len(a.Values()) > len(b.Values()) {
		fewer, more = more, fewer
	}
	return len(fewer) > 0 && !slices.ContainsFunc(fewer, func(value string) bool { return !slices.Contains(more, value) })
}

func exactly(value *schema.Slot) string { return schema.AsUnique(value.EditText()) }

func loosely(value *schema.Slot) string {
	if words := text.Words(value.EditText()); value.Field.Kind == schema.Text && len(words) > 0 {
		return strings.Join(words, " ")
	}
	return exactly(value)
}

// valuesOf lists what is filled in at or below a slot, each with the name of its field and its attributes.
func valuesOf(slot *schema.Slot, spell func(*schema.Slot) string) (values []string) {
	for below := range slot.Walk() {
		if below.Field.IsLeaf() && !isEmpty(below) && isOwn(below) {
			values = append(values, text.If(below != slot, below.Field.Name+strings.Join(fixedAttributes(below.Field), ""))+"\x00"+spell(below))
		}
	}
	return values
}
