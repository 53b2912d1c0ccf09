package jsonschema

import (
	"cmp"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"kartotek/internal/record"
	"kartotek/internal/text"
)

// slipTypes are names that people give "type" although JSON Schema lacks them.
var slipTypes = map[string]string{
	"date": "string", "datetime": "string", "date-time": "string", "time": "string", "text": "string", "str": "string",
	"uri": "string", "url": "string", "int": "integer", "long": "integer", "float": "number", "double": "number",
	"decimal": "number", "bool": "boolean", "list": "array", "dict": "object",
}

func typeNames(keyword *record.Node) []string {
	written := keyword.Children()
	if keyword.Kind() == record.String {
		written = []*record.Node{keyword}
	}
	var names []string
	for _, name := range written {
		meant := strings.ToLower(name.Text())
		if slipTypes[meant] != "" {
			meant = slipTypes[meant]
		}
		names = append(names, meant)
	}
	return unique(names)
}

func (d *documents) noteSlips(node *record.Node) {
	if err := d.unresolved[node]; err != nil {
		d.warn(node, "the reference %q is not followed (%v), so its field is edited as JSON", referenceOf(node), err)
	}
	if d.ids[node] != "" {
		d.warn(node, "several schemas have the id %q; a reference to it leads to the first", node.Member(d.scopes[node].draft.idKeyword()).Text())
	}
	keyword := node.Member("type")
	for _, name := range append([]*record.Node{keyword}, keyword.Children()...) {
		if name.Kind() == record.String && typeNames(name)[0] != name.Text() {
			d.warn(node, "the type %q is not JSON Schema; it is read as %q", name.Text(), typeNames(name)[0])
		}
	}
	if node.Member("required").Kind() == record.Bool {
		d.warn(node, `"required" is true or false where it should list names; the form marks the field, but it is not checked`)
	}
	if _, twice := distinct(node.Member("enum")); twice != nil {
		d.warn(node, "%s is listed twice among the allowed values", text.Shorten(twice.Compact(), 40))
	}
	if pattern := node.Member("pattern"); pattern.Kind() == record.String && compilePattern(pattern.Text()).err != nil {
		d.warn(node, "the pattern %q cannot be read, so it is not checked", pattern.Text())
	}
	for _, member := range node.Member("patternProperties").Members() {
		if !goReads(d.libraryName(member)) {
			d.warn(node, "names are not checked against the pattern %q", member.Name())
		}
	}
}

func goReads(pattern string) bool {
	_, err := regexp.Compile(pattern)
	return err == nil
}

// distinct is a list without its repetitions, and the first value that it had twice.
func distinct(list *record.Node) (kept, twice *record.Node) {
	if list.Kind() != record.Array {
		return list, nil
	}
	seen := map[record.Digest]bool{}
	kept = list.MapChildren(func(_ int, item *record.Node) *record.Node {
		if seen[record.DigestOf(item)] {
			twice = cmp.Or(twice, item)
			return nil
		}
		seen[record.DigestOf(item)] = true
		return item
	})
	return kept, twice
}

// asksNothing reports whether a keyword has a value that JSON Schema forbids, and that can only mean no rule.
func asksNothing(keyword *record.Node) bool {
	switch name := keyword.Name(); {
	case name == "const" || name == "enum" || name == "anyOf" || name == "oneOf":
		return false
	case name == "required" && keyword.Kind() == record.Bool:
		return true
	case name == "format":
		return keyword.Kind() != record.String
	case name == "minLength" || name == "minItems" || name == "minProperties":
		return keyword.Kind() == record.Null || strings.HasPrefix(keyword.Text(), "-")
	case name == "items" || name == "prefixItems":
		return keyword.Kind() == record.Null
	}
	return keyword.Kind() == record.Null || keyword.Kind() == record.Array && keyword.Len() == 0
}

// repaired is a copy of a schema that the library will compile.
func (d *documents) repaired(node *record.Node) *record.Node {
	scope, isSchema := d.scopes[node]
	if !isSchema || node.Kind() != record.Object {
		return d.mapMembers(node, d.repaired)
	}
	fixed := d.mapMembers(node, func(member *record.Node) *record.Node {
		switch {
		case slices.Contains(addresses, member.Name()) && d.renamed[member] == "":
			return d.repairAddress(node, member)
		case !d.applies(node, member):
			return d.pruned(member)
		case asksNothing(member):
			return nil
		}
		return d.repairKeyword(node, member)
	})
	if d.roots[node] {
		fixed = d.repairDialect(fixed, scope.draft)
	}
	if enum := fixed.Member("enum"); enum.Kind() == record.Array && enum.Len() == 0 {
		fixed = fixed.WithoutMember("enum").WithMember("not", record.NewObject())
	}
	return repairPatterns(repairItems(fixed, scope.draft))
}

// mapMembers changes or drops a node's children, and gives them the library's names.
func (d *documents) mapMembers(node *record.Node, change func(*record.Node) *record.Node) *record.Node {
	if node.Kind() != record.Object {
		return node.MapChildren(func(_ int, child *record.Node) *record.Node { return change(child) })
	}
	var members []*record.Node
	for _, member := range node.Members() {
		if changed := change(member); changed != nil {
			members = append(members, changed.Named(d.libraryName(member)))
		}
	}
	return record.NewObject(members...)
}

func (d *documents) repairAddress(node, keyword *record.Node) *record.Node {
	draft, id := d.scopes[node].draft, keyword.Text()
	if keyword.Name() != "$id" && keyword.Name() != "id" {
		return keyword
	}
	_, err := url.Parse(id)
	switch {
	case keyword.Name() != draft.idKeyword() || keyword.Kind() != record.String || err != nil:
		return nil
	case draft >= Draft2019 && strings.Contains(strings.TrimSuffix(id, "#"), "#"):
		return nil
	}
	return record.NewString(cmp.Or(d.ids[node], id))
}

// repairKeyword gives nil for a keyword that is to go.
func (d *documents) repairKeyword(node, keyword *record.Node) *record.Node {
	switch keyword.Name() {
	case "$ref", "$dynamicRef":
		if d.unresolved[node] != nil {
			return nil
		}
		if keyword.Name() == "$ref" && keyword.Kind() == record.String {
			return record.NewString(d.libraryReference(node))
		}
	case "type":
		if names := typeNames(keyword); len(names) > 0 {
			return record.NewTexts(names)
		}
	case "required", "enum":
		kept, _ := distinct(keyword)
		return kept
	case "format":
		if d.options.CordraFormats && cordraFormats[keyword.Text()] == nil {
			return nil
		}
	case "properties", "dependencies", "dependentRequired":
		return d.mapMembers(keyword, func(member *record.Node) *record.Node {
			if member.Name() == "$comment" && member.Kind() == record.String || member.Kind() == record.Array && member.Len() == 0 {
				return nil
			}
			kept, _ := distinct(d.repaired(member))
			return kept
		})
	}
	return d.repaired(keyword)
}

// repairDialect states the draft that was settled on, unless $schema names a meta-schema that we have.
func (d *documents) repairDialect(root *record.Node, draft Draft) *record.Node {
	declared := root.Member("$schema")
	if d.loaded[declared.Text()].Member("$vocabulary") != nil {
		return root
	}
	return root.WithMember("$schema", record.NewString(draft.uri()))
}

// repairItems rewrites a tuple of the older drafts, which 2020-12 refuses.
func repairItems(node *record.Node, draft Draft) *record.Node {
	items := node.Member("items")
	if items.Kind() == record.Array && items.Len() == 0 && node.Member("additionalItems") == nil {
		return node.WithoutMember("items")
	}
	if draft < Draft2020 || items.Kind() != record.Array {
		return node
	}
	node = node.WithoutMember("items").WithMember("prefixItems", items)
	if rest := node.Member("additionalItems"); rest != nil {
		node = node.WithMember("items", rest)
	}
	return node
}

// repairPatterns takes over "pattern", and hides the patterns for names that Go cannot read: one of them fails the whole schema.
func repairPatterns(node *record.Node) *record.Node {
	if pattern := node.Member("pattern"); pattern.Kind() == record.String {
		node = node.WithoutMember("pattern").WithMember(patternKeyword, pattern)
	}
	byPattern := node.Member("patternProperties")
	readable := byPattern.MapChildren(func(_ int, member *record.Node) *record.Node {
		if goReads(member.Name()) {
			return member
		}
		return nil
	})
	if readable != byPattern {
		node = node.WithMember("patternProperties", readable).WithoutMember("additionalProperties")
	}
	return node
}

func texts(list *record.Node) []string {
	values := make([]string, list.Len())
	for i, item := range list.Children() {
		values[i] = item.Text()
	}
	return values
}

func unique(values []string) []string {
	seen := make(map[string]bool, len(values))
	var kept []string
	for _, value := range values {
		if !seen[value] {
			seen[value], kept = true, append(kept, value)
		}
	}
	return kept
}
