package sample

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"kartotek/internal/record"
	"kartotek/schema/cora"
	"kartotek/schema/cora/coradata"
)

// pool collects Cora definitions as JSON Lines. Its methods return the id of what they add.
// A presentation has the id of the metadata that it presents.
type pool struct {
	lines strings.Builder
	texts map[wording]string
}

// poolOf expands a root group to a record type with one validation type.
func poolOf(root field) string {
	p := &pool{texts: map[wording]string{}}
	stored, fresh := p.field(root.Name, root), p.field(root.Name+"New", root.forNew())
	listed := root
	listed.Fields = slices.DeleteFunc(slices.Clone(root.Fields), func(f field) bool { return !f.Listed })
	list := p.add("presentation", "pGroup", root.Name+"List",
		cora.Link("presentationOf", "metadata", stored), atomic("mode", "output"), p.layout(stored, listed))
	p.add("metadata", "textVariable", "linkedRecordIdTextVar", atomic("nameInData", "linkedRecordId"), atomic("regEx", `\S+`))
	p.add("recordType", "", root.Name,
		p.text("textId", root.Label), p.text("defTextId", root.Help), cora.Link("metadataId", "metadata", stored),
		cora.Link("presentationViewId", "presentation", stored),
		cora.Link("listPresentationViewId", "presentation", list), cora.Link("menuPresentationViewId", "presentation", list),
		atomic("idSource", "sequence"), atomic("useVisibility", "true"), atomic("useTrashBin", "true"))
	p.add("validationType", "", root.Name,
		p.text("textId", root.Label), p.text("defTextId", root.Help), cora.Link("validatesRecordType", "recordType", root.Name),
		cora.Link("newMetadataId", "metadata", fresh), cora.Link("newPresentationFormId", "presentation", fresh),
		cora.Link("metadataId", "metadata", stored), cora.Link("presentationFormId", "presentation", stored))
	return p.lines.String()
}

func (p *pool) add(recordType, kind, id string, children ...*record.Node) string {
	definition := group(recordType, append(children, group("recordInfo", atomic("id", id)))...)
	if kind != "" {
		definition = definition.WithAttr("type", kind)
	}
	line := record.NewObject(atomic("type", recordType), atomic("id", id), coradata.ToJSON(definition).Named("data"))
	p.lines.WriteString(line.Compact() + "\n")
	return id
}

// text gives a link to a text, or nil if there are no words.
func (p *pool) text(name string, words wording) *record.Node {
	if words == (wording{}) {
		return nil
	}
	if p.texts[words] == "" {
		p.texts[words] = p.add("text", "", fmt.Sprintf("text%d", len(p.texts)),
			group("textPart", atomic("text", words.Sv)).WithAttr("type", "default").WithAttr("lang", "sv"),
			group("textPart", atomic("text", words.En)).WithAttr("type", "alternative").WithAttr("lang", "en"))
	}
	return cora.Link(name, "text", p.texts[words])
}

func (p *pool) field(id string, f field) string {
	kind, presentedAs, rules := p.rules(id, f)
	var attributes []*record.Node
	for _, attribute := range f.Attributes {
		attributes = append(attributes, cora.Link("ref", "metadata", p.field(attribute.id(id), attribute)))
	}
	p.add("metadata", kind, id, append(rules, atomic("nameInData", f.Name), p.text("textId", f.Label), p.text("defTextId", f.Help),
		atomic("finalValue", f.Fixed), repeats("attributeReferences", attributes))...)
	var inputType string
	if f.Textarea {
		inputType = "textarea"
	}
	return p.add("presentation", presentedAs, id, cora.Link("presentationOf", "metadata", id), atomic("mode", "input"),
		atomic("inputType", inputType), p.text("emptyTextId", f.Placeholder), p.layout(id, f))
}

// rules gives a field's kinds of metadata and of presentation, and the children that go with the first.
func (p *pool) rules(id string, f field) (kind, presentedAs string, rules []*record.Node) {
	number := func(name string, value int) *record.Node { return atomic(name, strconv.Itoa(value)) }
	switch {
	case f.Fields != nil:
		return "group", "pGroup", []*record.Node{p.members(id, f)}
	case f.Choices != nil:
		return "collectionVariable", "pCollVar", []*record.Node{cora.Link("refCollection", "metadata", p.collection(id+".items", f))}
	case f.Link != "":
		return "recordLink", "pRecordLink", []*record.Node{cora.Link("linkedRecordType", "recordType", f.Link)}
	case f.Number != nil:
		return "numberVariable", "pNumVar", []*record.Node{
			number("min", f.Number.Min), number("max", f.Number.Max), number("numberOfDecimals", 0),
			number("warningMin", f.Number.UsualMin), number("warningMax", f.Number.UsualMax),
		}
	case f.Textarea:
		return "textVariable", "pVar", []*record.Node{atomic("regEx", `[\s\S]+`)}
	}
	return "textVariable", "pVar", []*record.Node{atomic("regEx", cmp.Or(f.Pattern, ".+"))}
}

func (p *pool) members(id string, f field) *record.Node {
	var references []*record.Node
	for _, member := range f.Fields {
		least, most := "0", "1"
		if member.Required {
			least = "1"
		}
		if member.Repeats {
			most = "X"
		}
		references = append(references, group("childReference",
			cora.Link("ref", "metadata", p.field(member.id(id), member)), atomic("repeatMin", least), atomic("repeatMax", most)))
	}
	return repeats("childReferences", references)
}

func (p *pool) collection(id string, f field) string {
	var items []*record.Node
	for _, item := range f.Choices {
		items = append(items, cora.Link("ref", "metadata",
			p.add("metadata", "collectionItem", id+"."+item.Code, atomic("nameInData", item.Code), p.text("textId", wording{item.En, item.Sv}))))
	}
	return p.add("metadata", "itemCollection", id, atomic("nameInData", f.Name), repeats("collectionItemReferences", items))
}

// layout lists the presentations of a group's members.
func (p *pool) layout(id string, f field) *record.Node {
	var references []*record.Node
	for _, member := range f.Fields {
		if member.Hidden {
			continue
		}
		shown := cora.Link("ref", "presentation", member.id(id)).WithAttr("type", "presentation")
		children := []*record.Node{group("refGroup", shown).WithRepeatID("0")}
		if member.Folded {
			children = append(children, p.text("title", member.Label), atomic("presentationSize", "singleInitiallyHidden"))
		}
		references = append(references, group("childReference", children...))
	}
	return repeats("childReferences", references)
}

// Cora has no empty values or groups, so these give nil for them, and group leaves nil out.

func atomic(name, value string) *record.Node {
	if value == "" {
		return nil
	}
	return record.NewString(value).Named(name)
}

func group(name string, children ...*record.Node) *record.Node {
	children = slices.DeleteFunc(children, func(child *record.Node) bool { return child == nil })
	if len(children) == 0 {
		return nil
	}
	return record.NewGroup(children...).Named(name)
}

func repeats(name string, children []*record.Node) *record.Node {
	for i, child := range children {
		children[i] = child.WithRepeatID(strconv.Itoa(i))
	}
	return group(name, children...)
}
