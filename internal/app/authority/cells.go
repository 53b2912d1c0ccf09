package authority

import (
	"slices"
	"strings"

	"kartotek/internal/biblio"
	"kartotek/internal/record"
	"kartotek/schema"
)

// No definition marks the fields that hold outside identifiers, so they are known by what they are called.
var (
	generalNames = strings.Fields(`identifier identifiers nameidentifier nameidentifiers authority authorities authorityid authorityids
		authorityuri authorityurl authorityrecord externalid externalids externalidentifier externalidentifiers sameas exactmatch valueuri`)
	kindWords  = strings.Fields("type kind scheme source system property")
	valueWords = strings.Fields("value id identifier number code text content uri url")
)

func hasWord(name string, words []string) bool {
	return slices.ContainsFunc(wordsOf(name), func(word string) bool { return slices.Contains(words, word) })
}

func isGeneralName(name string) bool {
	return slices.Contains(generalNames, strings.Join(wordsOf(name[strings.LastIndexByte(name, ':')+1:]), ""))
}

// named is the field that names a slot: for a repeat, its list.
func named(s *schema.Slot) *schema.Field {
	if s.IsRepeat() {
		return named(s.Parent)
	}
	return s.Field
}

// namesOf are a field's name and label, and the attributes that set it apart from its namesakes.
func namesOf(s *schema.Slot) []string {
	names := []string{named(s).Name, named(s).Label}
	for _, attribute := range s.Field.Attrs {
		if attribute.Fixed != nil {
			names = append(names, attribute.Fixed.Text())
		}
	}
	return names
}

// cell is where one identifier is or could be.
type cell struct {
	value *schema.Slot
	// kind is the member or attribute that says which scheme the value is in. It may be nil.
	kind *schema.Slot
	// names are those of the field, or of the group that it is the value of.
	names []string
	// isGeneral is set if it is not meant for one scheme.
	isGeneral bool
}

// cellsIn lists a field's cells. A list has one more than its repeats, unless it is full.
func cellsIn(s *schema.Slot) (cells []cell) {
	if s.IsGenerated() || s.IsControl() || s.IsHidden() || s.IsAttribute() || s.Field.IsConfidential() || s.Field.Undefined {
		return nil
	}
	switch s.Field.Kind {
	case schema.List:
		for at := range s.Len() {
			cells = append(cells, cellsIn(s.Repeat(at))...)
		}
		if !s.IsFull() && !s.Field.NoAdding && s.Locked() == "" {
			cells = append(cells, cellsIn(s.Repeat(s.Len()))...)
		}
	case schema.Text, schema.Number:
		cells = append(cells, newCell(s, s))
	case schema.Group:
		if value := valueOf(s); value != nil {
			return []cell{newCell(s, value)}
		}
		// A field for each scheme, as in identifiers/viaf.
		for _, member := range s.Children() {
			if member.Field.Kind == schema.Text && isGeneralName(named(s).Name) {
				cells = append(cells, cellsIn(member)...)
			}
		}
	}
	return cells
}

// valueOf is the value of a group such as {type, value}, or nil.
func valueOf(group *schema.Slot) *schema.Slot {
	for _, member := range group.Children() {
		name := member.Field.Name
		isValue := member.Field.Kind == schema.Text && !member.IsAttribute() && hasWord(name, valueWords) && !hasWord(name, kindWords)
		if isValue && schemeCalled(name) == "" {
			return member
		}
	}
	return nil
}

func newCell(field, value *schema.Slot) cell {
	c := cell{value: value, names: namesOf(field)}
	for _, member := range field.Children() {
		if c.kind == nil && member.Field.IsLeaf() && hasWord(member.Field.Name, kindWords) {
			c.kind = member
		}
	}
	c.isGeneral = isGeneralName(c.names[0]) && len(c.names) == 2 && c.fixedScheme() == ""
	return c
}

// fixedScheme is the well-known scheme that the field is called after, or "".
func (c cell) fixedScheme() biblio.Scheme {
	for _, name := range c.names {
		if scheme := schemeCalled(name); scheme != "" {
			return scheme
		}
	}
	return ""
}

func (c cell) isCalled(scheme biblio.Scheme) bool {
	return scheme != biblio.URL && slices.ContainsFunc(c.names, func(name string) bool { return calls(name, scheme) })
}

func (c cell) isFilled() bool { return !c.value.IsEmpty() && c.value.Node.Text() != "" }

func (c cell) hasKind() bool { return c.kind != nil && !c.kind.IsEmpty() }

// kindFor is the kind's value for a scheme, or nil if it has none.
func (c cell) kindFor(scheme biblio.Scheme) *record.Node {
	for _, option := range c.kind.Options() {
		if calls(option.Value.Text(), scheme) || calls(option.Label, scheme) {
			return option.Value
		}
	}
	if c.kind.Field.Kind == schema.Text && c.kind.Field.Takes(string(scheme)) {
		return record.NewString(string(scheme))
	}
	return nil
}

// fit says how well a cell suits a scheme.
type fit int

const (
	unfit fit = iota
	// general takes any identifier, which then has to show its scheme itself.
	general
	meant
)

func (c cell) fit(scheme biblio.Scheme) fit {
	switch {
	case c.isCalled(scheme), c.isGeneral && c.kind != nil && c.kindFor(scheme) != nil:
		return meant
	case c.isGeneral && c.kind == nil:
		return general
	}
	return unfit
}

// isFor reports whether the cell, as it stands, is of a scheme.
func (c cell) isFor(scheme biblio.Scheme) bool {
	if c.isGeneral && c.hasKind() {
		return calls(c.kind.Node.Text(), scheme) || calls(c.kind.Display(nil), scheme)
	}
	held, _ := fromAddress(c.value.Node.Text())
	return c.isCalled(scheme) || held.Scheme == scheme || strings.HasPrefix(c.value.Node.Text(), string(scheme)+":")
}

func (c cell) holds(id biblio.Identifier) bool {
	squeezed := strings.NewReplacer(" ", "", "-", "").Replace
	held := c.value.Node.Text()
	return held == Spell(id) || squeezed(bare(held)) == squeezed(id.Value) && (c.isFor(id.Scheme) || c.isGeneral && !c.hasKind())
}

// spelling is the first that the field takes, or "".
func (c cell) spelling(id biblio.Identifier) string {
	spellings := []string{c.value.Respelt(id.Value)}
	field := c.value.Field
	isForAddresses := strings.HasPrefix(field.Format, "uri") || strings.HasPrefix(field.Format, "iri") || field.Format == "url"
	if c.fit(id.Scheme) == general || isForAddresses || hasWord(named(c.value).Name, []string{"uri", "url"}) {
		spellings = append(addresses(id), spellings...)
	}
	for _, spelling := range slices.Concat(spellings, addresses(id), []string{Spell(id)}) {
		if field.Takes(spelling) && (!isForAddresses || isAddress(spelling)) {
			return spelling
		}
	}
	return ""
}

func (c cell) fill(t *schema.Type, id biblio.Identifier) (*record.Node, error) {
	spelling := c.spelling(id)
	if spelling == "" {
		return nil, c.value.Objection("cannot hold " + Spell(id) + ", either bare or as an address")
	}
	content, err := c.value.Assign(spelling)
	if err != nil || c.kind == nil || c.isFor(id.Scheme) || c.kindFor(id.Scheme) == nil {
		return content, err
	}
	return c.kind.In(t.Bind(content)).Set(c.kindFor(id.Scheme)), nil
}
