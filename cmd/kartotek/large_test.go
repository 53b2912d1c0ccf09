//go:build unix

package main

import (
	"fmt"
	"strings"
)

// This file generates large records, schemas and pools.

// serial joins n copies of a text, each with its number in place of #.
func serial(n int, text, separator string) string {
	parts := make([]string, n)
	for i := range parts {
		parts[i] = strings.ReplaceAll(text, "#", fmt.Sprint(i))
	}
	return strings.Join(parts, separator)
}

func nested(depth int, opening, middle, closing string) string {
	return strings.Repeat(opening, depth) + middle + strings.Repeat(closing, depth)
}

// wideSchema has a title, a list of tags, itself as a part, and n properties p0, p1 and so on.
func wideSchema(n int) string {
	return `{"type":"object","properties":{"title":{"type":"string"},"tags":{"type":"array","items":{"type":"string"}},"part":{"$ref":"#"}` +
		serial(n, `,"p#":{"type":"string"}`, "") + `}}`
}

// referringSchema has n properties, each with a definition of its own.
func referringSchema(n int) string {
	return `{"type":"object","properties":{"title":{"type":"string"}` + strings.ReplaceAll(serial(n, `,"p#":{"$ref":"@/definitions/d#"}`, ""), "@", "#") +
		`},"definitions":{` + serial(n, `"d#":{"type":"string"}`, ",") + `}}`
}

// chainedSchema leads from its root through n definitions. Each is a link, with NEXT for the reference to the next.
func chainedSchema(n int, link string) string {
	var definitions strings.Builder
	for i := range n {
		fmt.Fprintf(&definitions, `"d%d":%s,`, i, strings.ReplaceAll(link, "NEXT", fmt.Sprintf(`{"$ref":"#/$defs/d%d"}`, i+1)))
	}
	return fmt.Sprintf(`{"$ref":"#/$defs/d0","$defs":{%s"d%d":{"type":"object"}}}`, &definitions, n)
}

func coraValue(name, value string) string { return fmt.Sprintf(`{"name":%q,"value":%q}`, name, value) }

func coraGroup(name string, children ...string) string {
	return fmt.Sprintf(`{"name":%q,"children":[%s]}`, name, strings.Join(children, ","))
}

func coraLink(name, id string) string { return coraGroup(name, coraValue("linkedRecordId", id)) }

func coraDefinition(recordType, kind, id string, children ...string) string {
	return fmt.Sprintf(`{"type":%q,"id":%q,"data":{"name":%[1]q,"attributes":{"type":%[3]q},"children":[%s]}}`+"\n",
		recordType, id, kind, strings.Join(append(children, coraGroup("recordInfo", coraValue("id", id))), ","))
}

func coraText(name string, more ...string) string {
	return coraDefinition("metadata", "textVariable", name, append(more, coraValue("nameInData", name), coraValue("regEx", ".+"))...)
}

func coraChild(id, least, most string) string {
	return coraGroup("childReference", coraLink("ref", id), coraValue("repeatMin", least), coraValue("repeatMax", most))
}

func coraGroupOf(name string, children ...string) string {
	return coraDefinition("metadata", "group", name, coraValue("nameInData", name), coraGroup("childReferences", children...))
}

// poolWith has the type thing, whose root group is part.
func poolWith(definitions ...string) string {
	return strings.Join(definitions, "") +
		coraDefinition("recordType", "", "thing", coraLink("metadataId", "part"), coraValue("idSource", "sequence")) +
		coraDefinition("validationType", "", "thing", coraLink("validatesRecordType", "thing"), coraLink("metadataId", "part"), coraLink("newMetadataId", "part"))
}

// widePool is wideSchema for Cora.
func widePool(n int) string {
	children := coraChild("recordInfo", "0", "1") + "," + coraChild("title", "0", "1") + "," + coraChild("tags", "0", "X") + "," + coraChild("part", "0", "1")
	return poolWith(coraText("title"), coraText("tags"), coraText("id"), coraGroupOf("recordInfo", coraChild("id", "0", "1")),
		serial(n, coraText("p#"), ""), coraGroupOf("part", children+serial(n, ","+coraChild("p#", "0", "1"), "")))
}
