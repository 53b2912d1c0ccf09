package jsonschema

import (
	"path"
	"slices"
	"strings"

	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// branchNames gives each branch the first of its possible names that no other has. "" leaves it to be called by its kind.
func (s *Schema) branchNames(branches *record.Node) []string {
	possible, kinds := make([][]string, branches.Len()), make([]string, branches.Len())
	uses := map[string]int{}
	for i, branch := range branches.Children() {
		p := s.partsOf(branch)
		jsonType, _ := typeFor(p.types(), nil)
		kinds[i] = kindName(p, jsonType)
		possible[i] = unique(slices.Concat(s.givenNames(branch, p), kinds[i:i+1], s.describingNames(p)))
		for _, name := range possible[i] {
			uses[name]++
		}
	}
	names := make([]string, len(possible))
	for i := range names {
		at := slices.IndexFunc(possible[i], func(name string) bool { return uses[name] == 1 })
		if name := possible[i][max(at, 0)]; name != kinds[i] {
			names[i] = name
		}
	}
	return names
}

// givenNames are a branch's title, its constants and the name of its definition.
func (s *Schema) givenNames(branch *record.Node, p parts) []string {
	names := []string{strings.TrimSpace(p.keyword("title").Text())}
	for _, member := range p.properties() {
		if options := s.partsOf(member).options(); len(options) == 1 {
			names = append(names, options[0].Label)
		}
	}
	if reference := referenceOf(branch); reference != "" && reference != "#" {
		names = append(names, labelFromName(strings.TrimSuffix(path.Base(reference), ".json")))
	}
	return slices.DeleteFunc(names, func(name string) bool { return name == "" })
}

// describingNames are made of a branch's defaults, members and pattern.
func (s *Schema) describingNames(p parts) []string {
	var names, members []string
	for _, member := range p.properties() {
		if usual := s.partsOf(member).keyword("default"); usual.Kind() == record.String && usual.Text() != "" {
			names = append(names, usual.Text())
		}
		members = append(members, member.Name())
	}
	for _, name := range append(p.requiredNames(), members...) {
		names = append(names, "With "+name)
	}
	if pattern := p.keyword("pattern"); pattern != nil {
		names = append(names, text.Shorten("Text that must "+schema.DescribePattern(pattern.Text(), false).Words, 60))
	}
	if items := p.keyword("items"); items.Kind() == record.Object {
		inner := s.partsOf(items)
		jsonType, _ := typeFor(inner.types(), nil)
		names = append(names, "List: "+append(s.givenNames(items, inner), kindName(inner, jsonType))[0])
	}
	return names
}

func (p parts) properties() (members []*record.Node) {
	for _, properties := range p.all("properties") {
		members = append(members, properties.Members()...)
	}
	return members
}
