// Package schema is the one field model that every kind of definition compiles
// to, and the edits to a record that need a definition.
package schema

import (
	"slices"
	"strings"

	"kartotek/internal/record"
)

// Kind says what a Field holds, and so how it is edited.
type Kind uint8

// The kinds of field.
const (
	// Any takes its kind from the value that it meets, and is Raw without one.
	Any Kind = iota
	Text
	Number
	Boolean
	// Choice is a closed vocabulary. A Text with Choices only suggests.
	Choice
	Link
	Group
	List
	// Raw is edited as JSON, because nothing else fits.
	Raw
)

func (k Kind) String() string {
	return [...]string{"any value", "text", "number", "yes or no", "choice", "link", "group", "list", "JSON"}[k]
}

// Field describes one place in a record. It is not changed once it is in use.
type Field struct {
	Name string // the name in the data
	// ID is the name of the definition, where that has one of its own.
	ID          string
	Kind        Kind
	Label       string
	Help        string
	Placeholder string
	// Unlabelled is set when the Label is only the Name or in another language, so that a heading says more.
	Unlabelled bool
	// AddLabel words the adding of a repeat to a List, if the definition does.
	AddLabel string
	// Rules says in plain words what a value must be like.
	Rules []string
	// Pattern is nil if the field has none. A Number has one if a text may stand in its place.
	Pattern *Pattern
	// Examples are values that the definition offers as such.
	Examples []string
	// MaxLength bounds a Text; 0 is no bound.
	MaxLength int

	Required bool
	ReadOnly bool
	Hidden   bool
	Folded   bool
	// Rare fields are held back, like those of a long form, unless they are required or filled.
	Rare bool
	// Section is the heading that the field stands under, with its neighbours; nil for none.
	Section *Section
	// Control marks a group that is about the record, not about what it describes.
	Control bool
	// Undefined marks a member that the record has and the definition lacks.
	Undefined bool
	// Inferred marks a field whose Kind comes from its value, since the definition allows any.
	Inferred bool
	Preview  Preview
	// Unique marks a value that no two records of the type may share.
	Unique bool
	Role   Role

	Default *record.Node
	// Fixed is the only legal value. Nobody has to type it.
	Fixed     *record.Node
	Generated Generated

	// Format is JSON Schema's name for the form of a text, such as "date".
	Format    string
	Multiline bool
	Masked    bool
	// Secret values are kept by the server but read back as "", which means "no change".
	Secret   bool
	Integer  bool
	Nullable bool
	Choices  []Option
	Link     *LinkRule
	// Remote is the address of another repository, where a Text holds the id of a record there.
	Remote string

	// MinItems and MaxItems bound a List; a MaxItems of 0 is no bound.
	MinItems, MaxItems int
	// Table asks for a line for each repeat, and Tabs for repeats that start folded.
	Table, Tabs bool
	// IsSet marks a List that is any number of values from one vocabulary.
	IsSet bool
	// Tuple is how many of a List's first repeats are each defined on their own.
	Tuple                          int
	NoAdding, NoRemoving, NoMoving bool
	// IsMap marks a Group whose members' names are the user's to choose.
	IsMap bool
	// Variant is the Hint of the variant that this field is.
	Variant string
	// Branch names the alternative that one of a field's Forms stands for, if it has a name.
	Branch string

	// Element marks data in the shape of Cora and XML: a Group is a record.Group,
	// a List is a run of siblings that share a name, and every value is a string.
	Element bool
	// Attrs are an element's attributes. They also tell it from its namesakes.
	Attrs []*Field

	// The rest are functions because definitions may contain themselves.

	// Members lists a Group's fields.
	Members func() []*Field
	// Other defines a member that Members lacks, if the definition allows for it.
	Other func(name string) *Field
	// Item defines a List's repeat at a position.
	Item func(position int) *Field
	// Refine picks the variant of this field that fits a value, which may be nil.
	Refine func(value *record.Node) *Field
	// Variants lists what Refine picks among, as far as the user has a say.
	Variants func() []Variant
	// Forms lists a field for each alternative and condition that Refine weighs, each taken by itself.
	Forms func() []*Field
	// Fits says whether a text has the field's pattern and format. It is nil if there are none.
	Fits func(text string) bool
	// AppliesTo says whether an empty field is worth showing in a group as it stands.
	AppliesTo func(parent *record.Node) bool
	// Suggest gives a Text suggestions that depend on the rest of the record.
	Suggest func(*Slot) []Option
	// Header sums a filled group up, in place of its values.
	Header func(*Slot) string
	// Decode reads typed text, in place of the rule for the field's Kind.
	Decode func(typed string) (*record.Node, error)
}

// Section groups fields on a form without adding a level to the data.
type Section struct {
	Title  string
	Folded bool
}

// Option is one entry of a vocabulary.
type Option struct {
	Value *record.Node
	Label string
}

// Preview says how a field shows in lists of records.
type Preview struct {
	Shown     bool
	IsTitle   bool
	HideLabel bool
}

// Generated describes a value that the repository fills in.
type Generated struct {
	Source Source
	// TrimPrefix is cut off the front of the value before it is stored.
	TrimPrefix string
	// Placeholder is what to send so that the value gets filled; nil sends nothing.
	Placeholder *record.Node
}

// Source is what a generated value is made from.
type Source uint8

// The sources of generated values.
const (
	NotGenerated Source = iota
	FromID
	FromType
	FromCreatedOn
	FromCreatedBy
	FromModifiedOn
	FromModifiedBy
	FromElsewhere
)

// LinkRule says what a Link may point at, and how that is stored.
type LinkRule struct {
	// Types are the allowed types; none means any but the Excluded.
	Types    []string
	Excluded []string
	Codec    LinkCodec
	// Search names the repository's search for picking a target; "" is its usual one.
	Search string
	// ToFile marks a link to an uploaded file.
	ToFile bool
	// OwnUnits are the targets that stand for the user's own units, where the link decides whose the record is.
	OwnUnits []string
	// Label says what the link stands for: as text, or as {{../sibling}} or {{/from/the/root}} for a value in the record.
	Label string
}

// LinkCodec converts between a stored link and the id of its target.
type LinkCodec interface {
	// Target gives "" for a link that is not filled in.
	Target(stored *record.Node) string
	Store(id string) (*record.Node, error)
}

// Allows reports whether the link may point at a record of a type, named as links name it: see Type.LinkName.
func (r *LinkRule) Allows(typeName string) bool {
	return (len(r.Types) == 0 || slices.Contains(r.Types, typeName)) && !slices.Contains(r.Excluded, typeName)
}

// LabelIn is the label of the link at a path in a record. It is "" if there is none, or the value that it names is missing.
func (r *LinkRule) LabelIn(content *record.Node, link record.Path) string {
	if r == nil {
		return ""
	}
	expression, opens := strings.CutPrefix(r.Label, "{{")
	expression, closes := strings.CutSuffix(expression, "}}")
	if !opens || !closes {
		return r.Label
	}
	path := slices.Clone(link)
	if expression = strings.TrimSpace(expression); strings.HasPrefix(expression, "/") {
		path = nil
	}
	for _, step := range record.ParsePath(expression) {
		if step == ".." {
			path = path[:max(len(path)-1, 0)]
		} else {
			path = append(path, step)
		}
	}
	return content.At(path).Text()
}

// IsGenerated reports whether the repository fills the field in.
func (f *Field) IsGenerated() bool { return f.Generated.Source != NotGenerated }

// IsLeaf reports whether the field is edited as one value.
func (f *Field) IsLeaf() bool { return f.Kind != Group && f.Kind != List }

func (f *Field) members() []*Field {
	if f.Members == nil {
		return nil
	}
	return f.Members()
}

func (f *Field) item(position int) *Field {
	if f.Item == nil {
		return &Field{Label: f.Label, Undefined: f.Undefined}
	}
	return f.Item(position)
}

// option finds the vocabulary entry that holds a value.
func (f *Field) option(value *record.Node) (Option, bool) {
	if value == nil {
		return Option{}, false
	}
	for _, option := range f.Choices {
		if option.Value.Text() == value.Text() && record.Equal(option.Value.InPlaceOf(value), value) {
			return option, true
		}
	}
	return Option{}, false
}

// claims reports whether a child of a record.Group is an instance of this
// element: the same name, the same attribute names, and values that are allowed.
func (f *Field) claims(node *record.Node) bool {
	if node.Name() != f.Name || len(node.Attrs()) != len(f.Attrs) {
		return false
	}
	for _, attr := range f.Attrs {
		value, found := node.Attr(attr.Name)
		// An attribute that is "" has been added but not chosen yet.
		if !found || !attr.allows(value) && (value != "" || attr.Fixed != nil) {
			return false
		}
	}
	return true
}

func (f *Field) allows(value string) bool {
	if f.Fixed != nil {
		return f.Fixed.Text() == value
	}
	_, listed := f.option(record.NewString(value))
	return listed || f.Kind != Choice
}

// selector names an element among its namesakes, by its fixed attributes.
func (f *Field) selector() record.Selector {
	probe := record.NewGroup()
	for _, attr := range f.Attrs {
		if attr.Fixed != nil {
			probe = probe.WithAttr(attr.Name, attr.Fixed.Text())
		}
	}
	return record.Selector{Name: f.Name, Attrs: probe.Attrs()}
}

// blank is an instance of the field with nothing filled in.
func (f *Field) blank() *record.Node {
	node := record.NewString("")
	switch {
	case f.Kind == Group && f.Element:
		node = record.NewGroup()
	case f.Kind == Group:
		node = record.NewObject()
	case f.Kind == List:
		node = record.NewArray()
	}
	for _, attr := range f.Attrs {
		node = node.WithAttr(attr.Name, attr.initialText())
	}
	return node.Named(f.Name).Provisional()
}

func (f *Field) initialText() string {
	if f.Fixed == nil && len(f.Choices) == 1 {
		return f.Choices[0].Value.Text()
	}
	return f.Fixed.Text()
}
