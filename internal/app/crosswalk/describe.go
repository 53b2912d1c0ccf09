package crosswalk

import (
	"cmp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"kartotek/internal/biblio"
	"kartotek/internal/text"
	"kartotek/schema"
)

// describer reads one record into a description.
type describer struct {
	biblio.Description
	source *Source
	// carried has the keys of the values that the description holds.
	carried map[string]bool
}

// Describe gives a record of any type as a description, and every value that this does not hold.
// The labels of those leave out the numbers of repeats, so that they can be summed up.
func (s *Source) Describe() (biblio.Description, []Leftover) {
	if d, is := s.description(); is {
		return d, nil
	}
	r := &describer{source: s, carried: map[string]bool{}}
	root := s.root()
	r.Kind = kindOfType(s.Type)
	r.group(root)
	if isAlvinRecord(s.Type, s.Content) {
		r.alvin(root)
	}
	if r.Title == "" {
		r.borrowTitle()
	}
	if r.Kind == "" && r.Host.Title == "" && len(biblio.Values(r.Identifiers, biblio.ISBN)) > 0 {
		r.Kind = biblio.Book
	}
	return r.Description, s.uncarried(r.carried, "has no place in a description")
}

// peek is a value in words, or "" for one that must not go out.
func (r *describer) peek(leaf *schema.Slot) string {
	if leaf == nil || !isLeaf(leaf) || leaf.Field.Kind == schema.Boolean || leaf.Node.IsContainer() && targetOf(leaf) == "" || !r.source.mayGoOut(leaf) {
		return ""
	}
	return norm.NFC.String(strings.TrimSpace(r.source.textOf(leaf)))
}

// take is peek for a value that the description is going to hold.
func (r *describer) take(leaf *schema.Slot) string {
	value := r.peek(leaf)
	if value != "" {
		r.carried[leaf.Key()] = true
	}
	return value
}

// takeOnce leaves a second value over.
func (r *describer) takeOnce(into *string, leaf *schema.Slot) {
	if *into == "" {
		*into = r.take(leaf)
	}
}

// takeAttribute gives the code of the first attribute with one of the names.
func (r *describer) takeAttribute(slot *schema.Slot, wanted names) string {
	for _, attr := range slot.Node.Attrs() {
		if !wanted.has(attr.Name) {
			continue
		}
		for _, child := range slot.Children() {
			if child.IsAttribute() && wanted.has(child.Field.Name) {
				r.carried[child.Key()] = true
			}
		}
		return attr.Value
	}
	return ""
}

// valuesIn gives a leaf itself, or those in a group that are its value and not remarks on it.
func valuesIn(slot *schema.Slot, element Element) []*schema.Slot {
	if isLeaf(slot) {
		return []*schema.Slot{slot}
	}
	var found []*schema.Slot
	for _, inner := range instances(slot) {
		if field := named(inner); holdsValueOf(element, field) || targetOf(inner) != "" || field.Name == named(slot).Name {
			found = append(found, valuesIn(inner, element)...)
		}
	}
	return found
}

func (r *describer) takeAll(into *[]string, slot *schema.Slot, element Element) {
	for _, leaf := range valuesIn(slot, element) {
		addNew(into, r.take(leaf))
	}
}

// addNew skips what is empty or there already.
func addNew[T comparable](list *[]T, item T) {
	var empty T
	if item != empty && !slices.Contains(*list, item) {
		*list = append(*list, item)
	}
}

func joinFilled(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), separator)
}

func (r *describer) group(group *schema.Slot) {
	for _, slot := range instances(group) {
		if !isPublic(slot) || isInternal(slot) {
			continue
		}
		if found := aspectAt(slot); found != "" {
			r.field(found, slot)
		} else if !isLeaf(slot) && (!slot.IsRepeat() || wrapperNames.has(named(slot).Name)) {
			r.group(slot)
		}
	}
}

func (r *describer) field(found Element, slot *schema.Slot) {
	switch found {
	case title, asOtherTitle:
		r.title(slot, found == asOtherTitle)
	case asSubtitle:
		r.takeOnce(&r.Subtitle, slot)
	case asPart:
		r.Part = joinFilled(", ", r.Part, r.take(slot))
	case asResponsibility:
		r.takeOnce(&r.Responsibility, slot)
	case asEdition:
		r.takeOnce(&r.Edition, slot)
	case creator, contributor:
		r.agents(slot, found)
	case publisher, asImprint:
		r.imprint(slot, found)
	case asOrigin:
		r.origin(slot)
	case date:
		r.date(slot)
	case language:
		r.languages(slot)
	case format, asCount:
		r.physical(slot)
	case description:
		r.summary(slot)
	case asNote:
		r.takeAll(&r.Notes, slot, description)
	case subject, coverage, asShown, asGenre:
		r.subjects(slot, "", "")
	case kind:
		r.kind(slot)
	case asLevel:
		r.level(slot)
	case identifier:
		r.identifiers(&r.Identifiers, slot)
	case asShelfMark:
		r.takeOnce(&r.ShelfMark, slot)
	case asSeries:
		r.series(slot)
	case asHost, asNumbering:
		r.host(slot, found)
	case rights:
		for _, leaf := range valuesIn(slot, rights) {
			r.Rights = joinFilled("; ", r.Rights, r.take(leaf))
		}
	default:
	}
}

func (r *describer) title(slot *schema.Slot, isOther bool) {
	sort := r.takeAttribute(slot, titleKindNames)
	isOther = isOther || otherTitleKinds.has(sort)
	var subtitle *schema.Slot
	if !isLeaf(slot) {
		subtitle = member(slot, subtitleNames)
	}
	for _, leaf := range valuesIn(slot, title) {
		switch value := r.take(leaf); {
		case value == "":
		case r.Title == "" && !isOther:
			r.Title = value
			r.takeOnce(&r.Subtitle, subtitle)
		default:
			addNew(&r.OtherTitles, joinFilled(" : ", value, r.take(subtitle)))
		}
	}
}

// borrowTitle takes what lists show, for a type with no field for a title.
func (r *describer) borrowTitle() {
	for _, heading := range r.source.heading() {
		r.Title = norm.NFC.String(heading.Text)
		for _, leaf := range heading.from {
			r.carried[leaf.Key()] = true
		}
	}
}

func (r *describer) summary(slot *schema.Slot) {
	for _, leaf := range valuesIn(slot, description) {
		if r.Summary == "" {
			r.Summary = r.take(leaf)
		} else {
			addNew(&r.Notes, r.take(leaf))
		}
	}
}

// origin is a place, or in a group of just that name the whole imprint.
func (r *describer) origin(slot *schema.Slot) {
	if !isLeaf(slot) && named(slot).Name == "origin" {
		r.imprint(slot, asImprint)
	} else {
		r.takeAll(&r.Places, slot, coverage)
	}
}

func (r *describer) imprint(slot *schema.Slot, found Element) {
	if isLeaf(slot) {
		addNew(&r.Publishers, r.take(slot))
		return
	}
	for _, inner := range instances(slot) {
		switch field := named(inner); {
		case innerPlaceNames.hasField(field), aspectOf(field) == asOrigin:
			r.takeAll(&r.Places, inner, coverage)
		case aspectOf(field) == publisher, found == publisher && holdsValueOf(publisher, field):
			r.imprint(inner, publisher)
		case slices.Contains([]Element{date, asEdition, identifier}, aspectOf(field)) && found == asImprint:
			r.field(aspectOf(field), inner)
		case !isLeaf(inner) && found == asImprint:
			r.imprint(inner, found)
		}
	}
}

func (r *describer) languages(slot *schema.Slot) {
	for _, leaf := range valuesIn(slot, language) {
		written := r.peek(leaf)
		if code := cmp.Or(biblio.LanguageCode(plain(leaf)), biblio.LanguageCode(written)); code != "" && r.take(leaf) != "" {
			addNew(&r.Languages, code)
		}
	}
}

// subjects takes a heading's sort from the innermost field that tells it.
func (r *describer) subjects(slot *schema.Slot, sort biblio.SubjectKind, vocabulary string) {
	if told, tells := subjectKindOf(slot); tells {
		sort = told
		r.takeAttribute(slot, names{"type"})
	}
	vocabulary = cmp.Or(r.takeAttribute(slot, vocabularyNames), vocabulary)
	if isLeaf(slot) {
		if value := r.take(slot); value != "" {
			addNew(&r.Subjects, biblio.Subject{Kind: sort, Text: value, Vocabulary: vocabulary})
		}
		return
	}
	vocabulary = cmp.Or(r.take(member(slot, vocabularyNames)), vocabulary)
	for _, inner := range instances(slot) {
		if _, tells := subjectKindOf(inner); tells || holdsValueOf(subject, named(inner)) || targetOf(inner) != "" {
			r.subjects(inner, sort, vocabulary)
		}
	}
}

// kind keeps as a genre a word that names none of a description's kinds.
func (r *describer) kind(slot *schema.Slot) {
	for _, leaf := range leaves(slot) {
		value := r.peek(leaf)
		if value == "" || leaf.IsAttribute() {
			continue
		}
		switch found := kindCalled(plain(leaf), value); {
		case found != "" && (r.Kind == "" || r.Kind == found):
			r.Kind = found
			r.take(leaf)
		case r.Kind != "" && (names{"text", "txt"}).has(plain(leaf)):
			r.take(leaf)
		case leaf.Field.Fixed == nil && (leaf == slot || leaf.Field.Kind != schema.Choice):
			addNew(&r.Subjects, biblio.Subject{Kind: biblio.Genre, Text: r.take(leaf)})
		}
	}
}

// level leaves the value over, since a description does not tell a fonds from a series.
func (r *describer) level(slot *schema.Slot) {
	if r.Kind == "" && collectionLevels.has(plain(slot)) {
		r.Kind = biblio.Collection
	}
}

func (r *describer) series(slot *schema.Slot) {
	var series biblio.Series
	for _, leaf := range valuesIn(slot, title) {
		r.takeOnce(&series.Title, leaf)
	}
	if series.Title == "" {
		return
	}
	series.Number = r.take(member(slot, seriesNumberNames))
	addNew(&r.Series, series)
}

var pageRange = text.Pattern(`^(\w+) ?[-–]+ ?(\w+)$`)

func (r *describer) host(slot *schema.Slot, found Element) {
	field := named(slot)
	switch {
	case !isLeaf(slot):
		for _, inner := range instances(slot) {
			r.inHost(inner)
		}
	case found == asHost:
		r.takeOnce(&r.Host.Title, slot)
	case volumeNames.hasField(field):
		r.takeOnce(&r.Host.Volume, slot)
	case issueNames.hasField(field):
		r.takeOnce(&r.Host.Issue, slot)
	case firstPageNames.hasField(field):
		r.takeOnce(&r.Host.FirstPage, slot)
	case lastPageNames.hasField(field):
		r.takeOnce(&r.Host.LastPage, slot)
	}
}

func (r *describer) inHost(slot *schema.Slot) {
	switch found := aspectOf(named(slot)); {
	case found == identifier:
		r.identifiers(&r.Host.Identifiers, slot)
	case found == asNumbering:
		r.host(slot, asNumbering)
	case found == asCount:
		r.takePages(slot)
	case found == asSubtitle && r.Host.Title != "":
		r.Host.Title = joinFilled(" : ", r.Host.Title, r.take(slot))
	case found == asHost, found == title, headingNames.has(named(slot).Name):
		r.host(slot, asHost)
	case found == publisher:
		r.imprint(slot, publisher)
	}
}

// takePages reports whether a value is a range of pages, and not their count.
func (r *describer) takePages(leaf *schema.Slot) bool {
	pages := pageRange().FindStringSubmatch(r.peek(leaf))
	if pages == nil || r.Host.FirstPage != "" || !(names{"page"}).hasField(named(leaf)) {
		return false
	}
	r.take(leaf)
	r.Host.FirstPage, r.Host.LastPage = pages[1], pages[2]
	return true
}

// alvin adds what Alvin keeps where no name gives it away.
func (r *describer) alvin(root *schema.Slot) {
	for _, method := range all(root, "productionMethod") {
		if plain(method) == "manuscript" && r.Kind == "" {
			r.Kind = biblio.Manuscript
			r.take(method)
		}
	}
	// The URN stands among the control data, but is the record's public address.
	if urn := first(root, recordInfo+"/urn"); plain(urn) != "" {
		addNew(&r.Identifiers, biblio.Identifier{Scheme: "urn", Value: plain(urn)})
		r.carried[urn.Key()] = true
	}
}
