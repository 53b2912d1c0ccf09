package crosswalk

import (
	"slices"

	"kartotek/schema"
)

// A type's fields are found by their names and labels, as for Dublin Core, but for finer things than its elements.
var (
	otherTitleNames     = namesOf("othertitle alternativetitle varianttitle alternative paralleltitle varianttitel")
	responsibilityNames = namesOf("responsibility statementofresponsibility upphovsuppgift")
	editionNames        = namesOf("edition editionstatement upplaga")
	publisherNames      = slices.Concat(synonyms[publisher], namesOf("otherpublisher publication"))
	originPlaceNames    = namesOf("originplace placeofpublication publicationplace publisherplace pubplace utgivningsort förlagsort")
	innerPlaceNames     = namesOf("place city placeterm ort")
	yearNames           = namesOf("year publicationyear år årtal utgivningsår")
	contentLanguages    = slices.Concat(synonyms[language], namesOf("contentlanguage"))
	extentNames         = namesOf("extent physicaldescription omfång")
	pagesNames          = namesOf("pages numberofpages pagecount sidor")
	dimensionNames      = namesOf("dimensions size mått")
	noteNames           = namesOf("note comment remark anmärkning")
	genreNames          = namesOf("genre genreform")
	kindNames           = namesOf("type kind resourcetype typeofresource outputtype publicationtype typ resurstyp")
	seriesNames         = namesOf("series otherseries serie")
	seriesNumberNames   = namesOf("number numberinseries seriesnumber nummer")
	hostNames           = namesOf("host hostoutput")
	journalNames        = namesOf("journal otherjournal journaltitle periodical tidskrift")
	hostTitleNames      = namesOf("hosttitle containertitle booktitle publishedin värdpublikation")
	volumeNames         = namesOf("volume volym årgång")
	issueNames          = namesOf("issue issuenumber häfte")
	firstPageNames      = namesOf("firstpage startpage pagestart")
	lastPageNames       = namesOf("lastpage endpage pageend")
	shelfMarkNames      = namesOf("shelfmark callnumber signum hyllsignum")
	rightsNames         = synonyms[rights]
	// openGroupNames are groups whose fields are about the record itself.
	openGroupNames = slices.Concat(wrapperNames, namesOf("publication imprint extent physicaldescription physicallocation"))
)

// candidate is a field that can be filled in, with its names as a set of names spells them.
type candidate struct {
	*schema.Slot
	name, label string
}

// candidates are in the order in which they are tried.
type candidates []candidate

func candidatesIn(group *schema.Slot) candidates {
	var found candidates
	for _, slot := range openFields(group) {
		field := named(slot)
		found = append(found, candidate{slot, bare(field.Name), bare(field.Label)})
	}
	return found
}

// candidatesBelow also has the fields of the groups that isOpen lets through, the shallowest first.
func candidatesBelow(group *schema.Slot, isOpen func(candidate) bool) candidates {
	var found candidates
	level := candidatesIn(group)
	for depth := 0; depth < maxRouteDepth && len(found) < schema.MaxOutlineEntries; depth++ {
		found = append(found, level...)
		var deeper candidates
		for _, one := range level {
			if one.Field.Kind == schema.Group && isOpen(one) {
				deeper = append(deeper, candidatesIn(one.Slot)...)
			}
		}
		level = deeper
	}
	return found
}

func isSingle(one candidate) bool { return !one.IsRepeat() }

func (c candidate) isCalled(wanted names) bool {
	// A label says less than a name, so it does not speak for a group.
	return wanted.hasBare(c.name) || c.Field.Kind != schema.Group && wanted.hasBare(c.label)
}

// isMarked reports whether a fixed attribute says what the field is, as in namePart[type=family].
func (c candidate) isMarked(wanted names) bool {
	return slices.ContainsFunc(c.Field.Attrs, func(attr *schema.Field) bool { return attr.Fixed != nil && wanted.has(attr.Fixed.Text()) })
}

func (c candidate) hasMark() bool {
	return slices.ContainsFunc(c.Field.Attrs, func(attr *schema.Field) bool { return attr.Fixed != nil })
}

func (all candidates) where(is func(candidate) bool) candidates {
	return slices.DeleteFunc(slices.Clone(all), func(one candidate) bool { return !is(one) })
}

func (all candidates) called(wanted names) candidates {
	return all.where(func(one candidate) bool { return one.isCalled(wanted) })
}

func (all candidates) unmarked() candidates {
	return all.where(func(one candidate) bool { return !one.hasMark() })
}

func (all candidates) ofKind(kinds ...schema.Kind) candidates {
	return all.where(func(one candidate) bool { return slices.Contains(kinds, one.Field.Kind) })
}

func (all candidates) notLinks() candidates {
	return all.where(func(one candidate) bool { return one.Field.IsLeaf() && one.Field.Kind != schema.Link })
}

// inside lists the fields in those that are groups.
func (all candidates) inside() candidates {
	var found candidates
	for _, one := range all.ofKind(schema.Group) {
		found = append(found, candidatesBelow(one.Slot, isSingle)...)
	}
	return found
}

// values gives each that is no group, and for a group the fields in it that hold its value.
func (all candidates) values(wanted names) candidates {
	var found candidates
	for _, one := range all {
		if one.Field.IsLeaf() {
			found = append(found, one)
			continue
		}
		found = append(found, candidates{one}.inside().where(func(inner candidate) bool {
			return inner.Field.IsLeaf() && (inner.Field.Kind == schema.Link || inner.isCalled(wanted) || inner.isCalled(valueNames))
		})...)
	}
	return found
}

// holding is the fields for a value that go by some names.
func (all candidates) holding(wanted names) candidates { return all.called(wanted).values(wanted) }

// beside lists the fields that stand with one in its group, unless it is itself a repeat.
func (c candidate) beside() candidates {
	if c.IsRepeat() {
		return nil
	}
	return candidatesIn(c.Parent)
}
