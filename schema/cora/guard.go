package cora

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// Guard implements schema.Conventions.
func (d *definition) Guard(prepared, original *record.Node) []schema.Problem {
	if original != nil && record.Equal(prepared, original) {
		return nil
	}
	problems := controlCharacters(place{node: prepared})
	if original != nil && d.options.Parts != nil {
		problems = append(problems, d.lostParts(d.root, place{node: original}, prepared)...)
	}
	unit := prepared.Member(recordInfo, infoUnit, linkedID).Text()
	if d.recordType.HasUnits && d.options.Units != nil && unit != "" && !slices.Contains(d.options.Units, unit) {
		problems = append(problems, d.foreignUnit(unit, prepared, original))
	}
	return problems
}

func (d *definition) foreignUnit(unit string, prepared, original *record.Node) schema.Problem {
	path, wording := d.holder(), "is %s, which is not one of your units (%s)"
	switch {
	case original.Member(recordInfo, infoUnit, linkedID).Text() == unit:
		// On the field, this would read as advice to move the record to another institution.
		path, wording = nil, "belongs to another unit, %s (%s); ask someone in that unit to change it"
	case d.holderOf(prepared) != unit:
		path = record.Path{recordInfo, infoUnit}
	}
	word := func(titles schema.Titles) string {
		var own []string
		for _, id := range d.options.Units {
			own = append(own, d.unitName(id, titles))
		}
		yours := cmp.Or(text.If(len(own) > 0, "yours: "+text.List(own, 8)), "you belong to none")
		return fmt.Sprintf(wording, d.unitName(unit, titles), yours)
	}
	return schema.Problem{Path: path, Message: word(func(string) string { return "" }), Reword: word}
}

// unitName is the title of the institution that a unit stands for, or else the unit's id.
func (d *definition) unitName(unit string, titles schema.Titles) string {
	id := UnitRecord(d.recordType.ID, unit)
	if title := titles(id); title != "" && !strings.Contains(title, id) {
		return title
	}
	return unit
}

// isUnstorable is what Cora's reader takes but its XML cannot hold: the record would be saved and then break.
func isUnstorable(r rune) bool {
	return r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xFFFE || r == 0xFFFF
}

func controlCharacters(at place) []schema.Problem {
	var problems []schema.Problem
	if index := strings.IndexFunc(at.node.Text(), isUnstorable); index >= 0 {
		problems = append(problems, schema.Problem{
			Path: at.path(), Severity: schema.Unreadable,
			Message: fmt.Sprintf("holds the control character U+%04X, which Cora cannot store; remove it", []rune(at.node.Text()[index:])[0]),
		})
	}
	for i := range at.node.Children() {
		problems = append(problems, controlCharacters(at.child(i))...)
	}
	return problems
}

// lostParts finds groups that are gone although they may hold parts which the user
// may not change. The server restores such a part only if its group is sent.
func (d *definition) lostParts(group *metadata, old place, kept *record.Node) []schema.Problem {
	var problems []schema.Problem
	for i, child := range old.node.Children() {
		at := d.pool.referenceFor(group, child)
		if at < 0 || group.Children[at].Max != 1 || !d.mayWrite(group.Children[at]) {
			continue
		}
		m := d.pool.metadata(group.Children[at].Metadata)
		if still := slices.IndexFunc(kept.Children(), func(node *record.Node) bool { return d.pool.takes(m, node) }); still >= 0 {
			problems = append(problems, d.lostParts(m, old.child(i), kept.Children()[still])...)
		} else if parts := d.protectedParts(m, child); len(parts) > 0 {
			problems = append(problems, schema.Problem{Path: old.child(i).path(), Message: fmt.Sprintf(
				"would be deleted together with parts that you may not see or change (%s); keep something in it, or ask someone who has the right",
				text.List(parts, 4))})
		}
	}
	return problems
}

// protectedParts labels the parts of a group that are hidden from the user, or there but locked.
func (d *definition) protectedParts(group *metadata, node *record.Node) []string {
	var labels []string
	for _, ref := range group.Children {
		m := d.pool.metadata(ref.Metadata)
		at := slices.IndexFunc(node.Children(), func(child *record.Node) bool { return d.pool.takes(m, child) })
		switch {
		case !d.mayRead(ref), at >= 0 && !d.mayWrite(ref):
			labels = append(labels, d.label(m))
		case at >= 0 && ref.Max == 1:
			labels = append(labels, d.protectedParts(m, node.Children()[at])...)
		}
	}
	return labels
}
