package jsonschema

import (
	"regexp"
	"strings"

	"kartotek/internal/record"
)

// slipTypes are names that people give "type" although JSON Schema lacks them.
var slipTypes = map[string]string{
	"date": "string", "datetime": "string", "date-time": "string", "time": "string", "text": "string", "str": "string",
	"uri": "string", "url": "string", "int": "integer", "long": "integer", "float": "number", "double": "number",
	"decimal": "number", "bool": "boolean", "list": "array", "dict": "object",
}

// cordraFormats are the formats that Cordra refuses a record for, where the library agrees with it.
var cordraFormats = map[string]bool{"date-time": true, "email": true, "hostname": true, "ipv4": true, "ipv6": true}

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
	keyword := node.Member("type")
	for _, name := range append([]*record.Node{keyword}, keyword.Children()...) {
		if name.Kind() == record.String && typeNames(name)[0] != name.Text() {
			d.warn("the type %q is not JSON Schema; it is read as %q", name.Text(), typeNames(name)[0])
		}
	}
	if node.Member("required").Kind() == record.Bool {
		d.warn(`"required" is true or false where it should list names; the form marks the field, but it is not checked`)
	}
	if pattern := node.Member("pattern"); pattern.Kind() == record.String {
		if _, err := compilePattern(pattern.Text()); err != nil {
			d.warn("the pattern %q cannot be read, so it is not checked", pattern.Text())
		}
	}
	for _, member := range node.Member("patternProperties").Members() {
		if !goReads(member.Name()) {
			d.warn("names are not checked against the pattern %q", member.Name())
		}
	}
}

func goReads(pattern string) bool {
	_, err := regexp.Compile(pattern)
	return err == nil
}

// repaired is a copy of a document that the library will compile.
func (d *documents) repaired(node *record.Node) *record.Node {
	fixed := node.MapChildren(func(_ int, child *record.Node) *record.Node { return d.repaired(child) })
	scope, isSchema := d.scopes[node]
	if !isSchema || node.Kind() != record.Object {
		return fixed
	}
	if d.roots[node] {
		fixed = d.repairDialect(fixed, scope.draft)
	}
	if reference, found := strings.CutSuffix(node.Member("$ref").Text(), "#/$schema"); found {
		fixed = fixed.WithMember("$ref", record.NewString(reference+"#/"+displacedDefinition))
	}
	if enum := node.Member("enum"); enum.Kind() == record.Array && enum.Len() == 0 {
		fixed = fixed.WithoutMember("enum").WithMember("not", record.NewObject())
	}
	if target, refers := d.targets[node]; refers && target == nil {
		fixed = fixed.WithoutMember("$ref").WithoutMember("$dynamicRef")
	}
	if names := typeNames(node.Member("type")); len(names) > 0 {
		fixed = fixed.WithMember("type", stringArray(names))
	}
	if required := node.Member("required"); required.Kind() == record.Bool || required.Kind() == record.Array && required.Len() == 0 {
		fixed = fixed.WithoutMember("required")
	} else if required.Kind() == record.Array {
		fixed = fixed.WithMember("required", stringArray(unique(texts(required))))
	}
	if d.options.CordraFormats && !cordraFormats[node.Member("format").Text()] {
		fixed = fixed.WithoutMember("format")
	}
	if id := node.Member("$id").Text(); scope.draft >= Draft2019 && strings.Contains(strings.TrimSuffix(id, "#"), "#") {
		fixed = fixed.WithoutMember("$id")
	}
	return repairPatterns(repairItems(fixed, scope.draft))
}

// displacedDefinition is where a definition goes that is named "$schema", as one of InvenioRDM's is.
const displacedDefinition = "kartotekSchemaDefinition"

// repairDialect states the draft that was settled on, unless $schema names a meta-schema that we have.
func (d *documents) repairDialect(root *record.Node, draft Draft) *record.Node {
	declared := root.Member("$schema")
	if declared.Kind() == record.Object {
		root = root.WithMember(displacedDefinition, declared)
	}
	if d.loaded[declared.Text()].Member("$vocabulary") != nil {
		return root
	}
	return root.WithMember("$schema", record.NewString(draft.uri()))
}

// repairItems rewrites a tuple of the older drafts, which 2020-12 refuses.
func repairItems(node *record.Node, draft Draft) *record.Node {
	items := node.Member("items")
	if draft < Draft2020 || items.Kind() != record.Array {
		return node
	}
	node = node.WithoutMember("items").WithMember("prefixItems", items)
	if rest := node.Member("additionalItems"); rest != nil {
		node = node.WithMember("items", rest)
	}
	return node
}

// repairPatterns hides the patterns that Go cannot read: one of them fails the whole schema.
func repairPatterns(node *record.Node) *record.Node {
	if pattern := node.Member("pattern"); pattern.Kind() == record.String && !goReads(pattern.Text()) {
		node = node.WithoutMember("pattern").WithMember(backtrackingKeyword, pattern)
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

func stringArray(values []string) *record.Node {
	items := make([]*record.Node, len(values))
	for i, value := range values {
		items[i] = record.NewString(value)
	}
	return record.NewArray(items...)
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
