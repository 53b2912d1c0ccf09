package cora

import (
	"slices"
	"strings"

	"kartotek/internal/record"
)

// maxTitleParts keeps a list presentation that shows a great deal to a title's length.
const maxTitleParts = 4

// dataLanguages gives the code that records use for each of Languages.
var dataLanguages = map[string][]string{"": {"eng", "en"}, "en": {"eng", "en"}, "sv": {"swe", "sv"}}

// Title implements schema.Conventions. A record has no title field, so this is
// the first part of its list presentation that holds text, or else its first text.
func (d *definition) Title(content *record.Node) string {
	for _, placed := range d.titleLayout() {
		if placed.metadata == d.info {
			continue
		}
		parts := d.textsOf(placed, content, 0)
		parts = parts[:min(len(parts), maxTitleParts)]
		if len(parts) == 0 {
			continue
		}
		title := parts[0].Text()
		for i, part := range parts[1:] {
			separator := " : "
			if part.Name() == parts[i].Name() || strings.HasSuffix(strings.ToLower(part.Name()), "name") {
				separator = ", "
			}
			title += separator + part.Text()
		}
		return strings.TrimSpace(title)
	}
	return ""
}

// textsOf lists the texts of one instance of a child: that in the user's language, or else the first.
func (d *definition) textsOf(placed placement, parent *record.Node, depth int) []*record.Node {
	var instance *record.Node
	for _, child := range parent.Children() {
		language, _ := child.Attr("lang")
		if d.pool.takes(placed.metadata, child) && (instance == nil || slices.Contains(dataLanguages[d.options.Language], language)) {
			instance = child
		}
	}
	switch {
	case instance == nil || depth > maxImpliedDepth:
		return nil
	case placed.metadata.Kind == textKind && placed.metadata.Final == "":
		return []*record.Node{instance}
	case placed.metadata.Kind != groupKind:
		return nil
	}
	var texts []*record.Node
	for _, child := range d.layOut(placed.metadata, placed.presentation) {
		if !child.rare || len(texts) == 0 {
			texts = append(texts, d.textsOf(child, instance, depth+1)...)
		}
	}
	return texts
}
