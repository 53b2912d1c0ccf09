package cora

import (
	"cmp"
	"slices"

	"kartotek/schema"
)

// placement is a child of a group together with how it is to be shown.
type placement struct {
	reference
	metadata *metadata
	// presentation is nil for a child that the layout leaves out.
	presentation     *presentation
	section          *schema.Section
	title, note, add string
	folded, rare     bool
	// constrained is set where part permissions count.
	constrained bool
}

// maxContainerDepth ends containers that contain each other.
const maxContainerDepth = 12

// layouter binds one group's presentation to its metadata.
type layouter struct {
	*definition
	group  *metadata
	placed []placement
	places map[*metadata]int
	// entered has the containers that have been walked. A second time would place nothing more.
	entered map[*presentation]bool
	// section is that of the last heading, and note a text that waits for its field.
	section *schema.Section
	note    string
}

// layOut orders a group's children as its presentation does, with those that it leaves out last.
func (d *definition) layOut(group *metadata, layout *presentation) []placement {
	l := layouter{definition: d, group: group, places: map[*metadata]int{}, entered: map[*presentation]bool{}}
	if layout != nil {
		l.walk(layout.Children, 0)
	}
	hasLayout := len(l.placed) > 0
	for _, ref := range group.Children {
		if child := d.pool.metadata(ref.Metadata); child.Kind != unknownKind && !l.has(child) {
			l.add(placement{reference: ref, metadata: child, rare: hasLayout})
		}
	}
	return l.placed
}

func (l *layouter) has(m *metadata) bool {
	_, found := l.places[m]
	return found
}

func (l *layouter) add(p placement) {
	l.places[p.metadata], l.placed = len(l.placed), append(l.placed, p)
}

func (l *layouter) walk(entries []presented, depth int) {
	for _, entry := range entries {
		switch {
		case len(entry.Alternatives) > 0 && depth < maxContainerDepth:
			l.place(entry, depth)
		case entry.IsHeading && l.text(entry.Text) != "":
			l.section = &schema.Section{Title: l.text(entry.Text)}
		default:
			l.note = l.text(entry.Text)
		}
	}
}

func (l *layouter) place(entry presented, depth int) {
	chosen, isSecond := l.richer(entry.Alternatives)
	if chosen == nil || l.entered[chosen] {
		return
	}
	first, outerSection := len(l.placed), l.section
	if chosen.Of == "" {
		l.entered[chosen] = true
		l.walk(chosen.Children, depth+1)
		l.section = outerSection
	} else {
		l.bind(chosen)
	}
	added := l.placed[first:]
	if len(added) == 1 {
		added[0].add = cmp.Or(l.text(entry.Add), added[0].add)
	}
	title := l.text(entry.Title)
	folded := isSecond || entry.Size == "singleInitiallyHidden" || title != "" && entry.Size == ""
	switch {
	case len(added) == 1 && (added[0].metadata.Kind == groupKind || added[0].Max > 1):
		added[0].title, added[0].folded = cmp.Or(title, added[0].title), added[0].folded || folded
	case title != "" || folded && l.text(entry.Text) != "":
		section := &schema.Section{Title: cmp.Or(title, l.text(entry.Text)), Folded: folded}
		for i := range added {
			added[i].section = section
		}
	case folded:
		for i := range added {
			added[i].rare = true
		}
	}
}

// richer picks the alternative with more to fill in; the smaller may be a mere heading or summary.
func (l *layouter) richer(alternatives []string) (chosen *presentation, isSecond bool) {
	chosen = l.pool.Presentations[alternatives[0]]
	if len(alternatives) > 1 {
		if second := l.pool.Presentations[alternatives[1]]; l.inputs(second, 0) > l.inputs(chosen, 0) {
			return second, true
		}
	}
	return chosen, false
}

// maxCountingDepth is deep enough to tell two alternatives apart, and ends recursion.
const maxCountingDepth = 3

func (l *layouter) inputs(p *presentation, depth int) int {
	if p == nil || depth > maxCountingDepth {
		return 0
	}
	if len(p.Children) == 0 && p.Of != "" && !p.IsOutput {
		return 1
	}
	count := 0
	for _, entry := range p.Children {
		for _, id := range entry.Alternatives {
			count += l.inputs(l.pool.Presentations[id], depth+1)
		}
	}
	return count
}

// bind places every child that a presentation fits. One layout serves many
// variants of a type, so it often names other metadata than the group has.
func (l *layouter) bind(p *presentation) {
	intended := l.pool.metadata(p.Of)
	for _, rank := range l.pool.placesOf(l.group, intended.Name) {
		ref := l.group.Children[rank]
		child := l.pool.metadata(ref.Metadata)
		if !l.fits(child, intended) {
			continue
		}
		if at, isPlaced := l.places[child]; !isPlaced {
			l.add(placement{reference: ref, metadata: child, presentation: p, section: l.section, note: l.note})
			l.note = ""
		} else if l.placed[at].presentation.IsOutput && !p.IsOutput {
			l.placed[at].presentation = p
		}
	}
}

func (l *layouter) fits(child, intended *metadata) bool {
	if child.Kind == unknownKind || child.Name != intended.Name || len(child.Attributes) != len(intended.Attributes) {
		return false
	}
	for _, id := range child.Attributes {
		own := l.pool.metadata(id)
		if !slices.ContainsFunc(intended.Attributes, func(other string) bool { return l.isSubset(own, l.pool.metadata(other)) }) {
			return false
		}
	}
	return true
}

func (l *layouter) isSubset(own, other *metadata) bool {
	if own.Name != other.Name {
		return false
	}
	if own.Final != "" {
		return l.pool.allows(other, own.Final)
	}
	for value := range l.pool.itemsOf(own) {
		if !l.pool.allows(other, value) {
			return false
		}
	}
	return true
}
