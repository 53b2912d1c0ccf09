package webpage

import (
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/app/hierarchy"
)

// fullContents is the most records that a table of contents lists one by one.
const fullContents = 100

// withoutContent copies the texts, which would else keep the whole record in memory.
func withoutContent(node *hierarchy.Node, title string) *hierarchy.Node {
	if node == nil {
		return nil
	}
	small := *node
	small.Record = client.Record{ID: strings.Clone(node.ID)}
	small.Parent, small.Code, small.Title = strings.Clone(node.Parent), strings.Clone(node.Code), strings.Clone(title)
	return &small
}

func (p *Page) wholeOf(part *item) *item {
	if part.Node == nil {
		return nil
	}
	if whole := p.byID[part.Node.Parent]; whole != nil && whole.Node != nil && whole != part {
		return whole
	}
	return nil
}

// isFindingAid does not hold for books among which a few places are parts of others, nor for records that only have shelf marks.
func (p *Page) isFindingAid() bool {
	hasCodes := slices.ContainsFunc(p.items, func(i *item) bool { return i.Node != nil && i.Node.Code != "" })
	hasParts := slices.ContainsFunc(p.items, func(i *item) bool { return p.wholeOf(i) != nil })
	hasParents := slices.ContainsFunc(p.items, func(i *item) bool { return i.Node != nil && i.Node.Parent != "" })
	return hasCodes && hasParents || hasParts && !slices.ContainsFunc(p.items, func(i *item) bool { return i.Node == nil })
}

// arrange puts each record before its parts, and those without a tree last. A cycle is opened at its first record.
func (p *Page) arrange() (wholes, ordered []*item) {
	var inTree, others []*item
	for _, i := range p.items {
		if i.Node == nil {
			others = append(others, i)
		} else {
			inTree = append(inTree, i)
		}
	}
	slices.SortFunc(inTree, func(a, b *item) int { return hierarchy.Compare(a.Node, b.Node) })
	for _, part := range inTree {
		if whole := p.wholeOf(part); whole != nil {
			whole.Parts = append(whole.Parts, part)
		}
	}
	isPlaced := map[*item]bool{}
	var place func(i *item, depth int)
	place = func(i *item, depth int) {
		i.depth, isPlaced[i], ordered = depth, true, append(ordered, i)
		i.Parts = slices.DeleteFunc(i.Parts, func(part *item) bool { return isPlaced[part] })
		for _, part := range i.Parts {
			place(part, depth+1)
		}
	}
	for _, cyclesToo := range []bool{false, true} {
		for _, i := range inTree {
			if !isPlaced[i] && (cyclesToo || p.wholeOf(i) == nil) {
				wholes = append(wholes, i)
				place(i, 0)
			}
		}
	}
	return wholes, append(ordered, others...)
}

// contents leaves out the lowest records of a long finding aid: those among which none has parts.
func contents(siblings []*item, isFull bool) (listed []*item) {
	for _, i := range siblings {
		line := *i
		line.Parts = nil
		if isFull || slices.ContainsFunc(i.Parts, func(part *item) bool { return len(part.Parts) > 0 }) {
			line.Parts = contents(i.Parts, isFull)
		}
		listed = append(listed, &line)
	}
	return listed
}
