package authority

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"kartotek/internal/biblio"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// ErrNoPlace is a record that has no field for an identifier.
var ErrNoPlace = errors.New("no place")

// TakenError is a field that has another identifier already.
type TakenError struct{ Label, Value string }

func (e *TakenError) Error() string {
	return fmt.Sprintf("%s is %s already", e.Label, text.Shorten(e.Value, 80))
}

// Write puts an identifier where and as a record wants it. near is the field of a name or an identifier,
// or nil for the record as a whole. Another value in that place is a *TakenError.
func Write(t *schema.Type, content *record.Node, near record.Path, id biblio.Identifier) (*record.Node, error) {
	written, err := At(t, content, near).Put([]biblio.Identifier{id}, false)
	return written.Content, err
}

// Target is someone or something that a record names, and the fields for its identifiers.
type Target struct {
	recordType *schema.Type
	// near is the field in hand, and holder the group that is about the one who is named.
	near, holder *schema.Slot
	cells        []cell
}

var (
	familyWords = strings.Fields("family last surname lastname familyname")
	givenWords  = strings.Fields("given first forename firstname givenname")
	voidWords   = strings.Fields("invalid former")
	nameWords   = slices.Concat(strings.Fields("name names namepart authority variant preflabel label geographic"), familyWords, givenWords)
)

func isOfName(s *schema.Slot) bool { return hasWord(named(s).Name, nameWords) }

func isIdentifier(s *schema.Slot) bool {
	return s.Parent != nil && slices.ContainsFunc(cellsIn(s), func(c cell) bool { return c.isGeneral || c.fixedScheme() != "" })
}

// At is the target that a field is about.
func At(t *schema.Type, content *record.Node, near record.Path) Target {
	root := t.Bind(content)
	target := Target{recordType: t, near: root.Nearest(near)}
	if field := identifierAround(target.near); field != nil {
		target.holder = groupAbove(field)
		target.cells = cellsIn(field)
		// The repeat in hand comes first, and is the only choice once its kind is set.
		inHand := func(c cell) bool { return c.isAt(target.near) }
		if at := slices.IndexFunc(target.cells, inHand); at >= 0 {
			c := target.cells[at]
			target.cells = slices.Insert(slices.Delete(target.cells, at, at+1), 0, c)
			if c.hasKind() && !c.isFilled() || c.kind == nil && c.fixedScheme() != "" && !c.value.IsRepeat() {
				target.cells = target.cells[:1]
			}
		}
		return target
	}
	target.holder, target.cells = target.around()
	return target
}

func (c cell) isAt(s *schema.Slot) bool {
	return c.value.Key() == s.Key() || c.kind != nil && (c.kind.Key() == s.Key() || c.kind.Parent.Key() == s.Key())
}

// Into is At for a field that the user has named as the one to write in, whatever it is called.
func Into(t *schema.Type, content *record.Node, name, field record.Path) Target {
	root := t.Bind(content)
	into := root.Nearest(field)
	target := Target{recordType: t, near: root.Nearest(name), holder: groupAbove(into), cells: cellsIn(into)}
	if around := identifierAround(into); around != nil && into.Field.Kind == schema.Text && into.Parent.Field.Kind == schema.Group && valueOf(into.Parent) != nil {
		target.holder, target.cells = groupAbove(around), cellsIn(around)
	}
	for at, c := range target.cells {
		target.cells[at].isGeneral = c.fixedScheme() == ""
	}
	return target
}

// identifierAround is the outermost field for identifiers that a slot is, or is a part of; or nil.
func identifierAround(s *schema.Slot) (field *schema.Slot) {
	for above := s; above.Parent != nil; above = above.Parent {
		isPart := field != nil && (field.IsRepeat() || isGeneralName(named(above).Name))
		isInCell := field == nil && (above == s || above == s.Parent && (s.IsAttribute() || hasWord(s.Field.Name, slices.Concat(kindWords, valueWords))))
		if (isPart || isInCell) && isIdentifier(above) {
			field = above
		}
	}
	return field
}

func groupAbove(s *schema.Slot) *schema.Slot {
	for s.Parent != nil {
		if s = s.Parent; s.Field.Kind == schema.Group {
			break
		}
	}
	return s
}

// cellsBeside lists those of a group's members. With an owner, they are those called after it, as authorViaf is after author.
// Without, they are those called after no other member.
func cellsBeside(group, owner *schema.Slot) (cells []cell) {
	members := group.Children()
	for _, member := range members {
		isCalledAfter := func(other *schema.Slot) bool {
			start := strings.Join(wordsOf(named(other).Name), " ") + " "
			return strings.HasPrefix(strings.Join(wordsOf(member.Field.Name), " "), start)
		}
		isAnothers := slices.ContainsFunc(members, func(other *schema.Slot) bool { return isCalledAfter(other) && !isOfName(other) })
		if owner != nil && isCalledAfter(owner) || owner == nil && !isAnothers && !hasWord(member.Field.Name, voidWords) {
			cells = append(cells, cellsIn(member)...)
		}
	}
	return cells
}

// around goes outward from a name to the group that is about its bearer, and no further:
// an author's number must not become the book's.
func (t Target) around() (holder *schema.Slot, cells []cell) {
	isPlace := func(c cell) bool { return c.isGeneral || c.fixedScheme() != "" }
	title := t.recordType.TitlePath()
	isTitled := len(title) > 0 && !hasWord(title[0], nameWords)
	isOwn := func(s *schema.Slot) bool {
		isAtTop := groupAbove(s).Parent == nil
		return isAtTop && len(title) > 0 && s.Path()[0] == title[0] || isOfName(s) && (!isAtTop || !isTitled) || stemOf(named(s).Name) == "value"
	}
	holder = t.near
	if holder.Field.Kind != schema.Group && holder.Parent != nil {
		if holder = groupAbove(t.near); !isOwn(t.near) {
			return holder, slices.DeleteFunc(cellsBeside(holder, t.near), func(c cell) bool { return !isPlace(c) })
		}
	}
	for {
		cells = cellsBeside(holder, nil)
		if holder.Parent == nil || slices.ContainsFunc(cells, isPlace) || !isOwn(holder) {
			return holder, slices.DeleteFunc(cells, func(c cell) bool { return !isPlace(c) && !hasWord(c.names[0], fillers) })
		}
		holder = groupAbove(holder)
	}
}

// HasPlace reports whether there is any field that an identifier might go in.
func (t Target) HasPlace() bool { return len(t.cells) > 0 }

// open are the cells that could take a scheme, now or in place of what they have.
func (t Target) open(scheme biblio.Scheme) []cell {
	return slices.DeleteFunc(slices.Clone(t.cells), func(c cell) bool {
		return c.fit(scheme) == unfit || c.isGeneral && c.hasKind() && !c.isFor(scheme)
	})
}

func (t Target) fit(scheme biblio.Scheme) (best fit) {
	for _, c := range t.open(scheme) {
		best = max(best, c.fit(scheme))
	}
	return best
}

// Wanted lists the well-known schemes that there is a place for.
func (t Target) Wanted() (schemes []biblio.Scheme) {
	for _, r := range registers {
		if t.fit(r.scheme) != unfit {
			schemes = append(schemes, r.scheme)
		}
	}
	return schemes
}

// Takes gives an ErrNoPlace unless there is a place for one of some schemes.
func (t Target) Takes(schemes []biblio.Scheme) error {
	if slices.ContainsFunc(schemes, func(s biblio.Scheme) bool { return t.fit(s) != unfit }) {
		return nil
	}
	where := cmp.Or(t.holder.Label(), t.recordType.Label, t.recordType.Name)
	err := fmt.Errorf("%s has %w for an identifier from %s", where, ErrNoPlace, schemes[0])
	if wanted := t.Wanted(); len(wanted) > 0 {
		words := make([]string, len(wanted))
		for at, scheme := range wanted {
			words[at] = string(scheme)
		}
		return hint.With(err, "it takes %s, so choose a hit or a service that has one", text.Either(words))
	}
	return hint.With(err, "give the type a field called %s or sameAs", schemes[0])
}

// Has reports whether there is an identifier in one of some schemes already, or no room for another.
func (t Target) Has(schemes []biblio.Scheme) bool {
	if t.fit(schemes[0]) != unfit {
		schemes = schemes[:1]
	}
	isFull := true
	for _, scheme := range schemes {
		for _, c := range t.open(scheme) {
			if c.isFilled() && c.isFor(scheme) {
				return true
			}
			isFull = isFull && c.isFilled()
		}
	}
	return isFull && t.Takes(schemes) == nil
}

// Written is a record with an identifier in it.
type Written struct {
	Content    *record.Node
	Identifier biblio.Identifier
	// Label names the field.
	Label string
}

// Choose is the identifier of a hit that Put would write, or an ErrNoPlace.
func (t Target) Choose(ids []biblio.Identifier) (chosen biblio.Identifier, err error) {
	schemes, best := make([]biblio.Scheme, len(ids)), unfit
	for at, id := range ids {
		schemes[at] = id.Scheme
		// In a general field, an address says more than a bare id of no known scheme.
		saysMore := best == general && id.Scheme == biblio.URL && len(addresses(chosen)) == 0 &&
			slices.ContainsFunc(t.open(id.Scheme), func(c cell) bool { return c.spelling(id) != "" })
		if t.fit(id.Scheme) > best || saysMore {
			chosen, best = id, t.fit(id.Scheme)
		}
	}
	if len(ids) == 0 {
		return chosen, errors.New("there is no identifier to write")
	}
	return chosen, t.Takes(schemes)
}

// Put writes the one of a hit's identifiers that suits best. If the record has that already, it comes back as it was.
func (t Target) Put(ids []biblio.Identifier, mayReplace bool) (Written, error) {
	id, err := t.Choose(ids)
	if err != nil {
		return Written{}, err
	}
	open, best := t.open(id.Scheme), t.fit(id.Scheme)
	if at := slices.IndexFunc(open, func(c cell) bool { return c.holds(id) }); at >= 0 {
		return Written{t.holder.Root().Node, id, open[at].value.Label()}, nil
	}
	open = slices.DeleteFunc(open, func(c cell) bool { return c.fit(id.Scheme) < best })
	at := slices.IndexFunc(open, func(c cell) bool { return c.isFilled() && c.isFor(id.Scheme) })
	if at < 0 {
		at = max(0, slices.IndexFunc(open, func(c cell) bool { return !c.isFilled() }))
	}
	c := open[at]
	if c.isFilled() && !mayReplace {
		return Written{}, &TakenError{c.value.Label(), c.value.Node.Text()}
	}
	content, err := c.fill(t.recordType, id)
	return Written{content, id, c.value.Label()}, err
}
