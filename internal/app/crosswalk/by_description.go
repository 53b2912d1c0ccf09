package crosswalk

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"kartotek/internal/biblio"
	"kartotek/internal/text"
	"kartotek/schema"
)

// byDescription fills a type's fields by what they are called.
func (c *copier) byDescription(d biblio.Description) {
	fields := candidatesBelow(c.target.Bind(nil), func(group candidate) bool { return !group.IsRepeat() && group.isCalled(openGroupNames) })
	c.placeTitles(d, fields)
	c.placeAgents(d, fields)
	c.placeImprint(d, fields)
	c.placeDate(d.Issued, fields)
	c.placeKind(d.Kind, fields)
	c.placeExtent(d, fields)
	c.placeSubjects(d, fields)
	c.placeIdentifiers(d.Identifiers, fields, "identifiers")
	c.placeSeries(d, fields)
	c.placeHost(d, fields)
	for _, leaf := range c.at("languages") {
		code := leaf.Node.Text()
		c.deliver(parcelOf([]*schema.Slot{leaf}, code, biblio.LanguageTag(code)), fields.holding(contentLanguages).notLinks())
	}
	notes := fields.called(noteNames).where(isAtTop).unmarked().values(noteNames).notLinks()
	c.placeEach("edition", fields.holding(editionNames))
	c.placeEach("summary", fields.holding(synonyms[description]))
	c.placeEach("shelfMark", fields.holding(shelfMarkNames))
	c.placeEach("rights", fields.holding(rightsNames))
	c.placeEach("notes", notes)
	c.placeEach("responsibility", fields.holding(responsibilityNames))
	statement := parcelOf(c.at("responsibility"), d.Responsibility)
	statement.qualifiers, statement.needsQualifier = []string{"statementOfResponsibility"}, true
	c.deliver(statement, notes)
}

// placeEach is for texts that travel as they are.
func (c *copier) placeEach(path string, fields candidates) {
	for _, leaf := range c.at(strings.Split(path, "/")...) {
		c.deliver(parcelOf([]*schema.Slot{leaf}, leaf.Node.Text()), fields.notLinks())
	}
}

// titleFields end with the one that lists show, for a type that has none of that name.
func (c *copier) titleFields(fields candidates) candidates {
	titles := slices.Concat(fields.where(func(one candidate) bool { return one.Field.Preview.IsTitle }), fields.called(synonyms[title]), fields.called(headingNames))
	if path := c.target.TitlePath(); len(titles) == 0 && path != nil {
		if slot := c.target.Bind(nil).Nearest(path); !isControl(slot) {
			titles = candidates{{Slot: slot}}
		}
	}
	return titles.values(synonyms[title]).notLinks()
}

func (c *copier) placeTitles(d biblio.Description, fields candidates) {
	titles := c.titleFields(fields)
	if len(titles) > 0 && d.Title != "" {
		// The part stays with the title, since two volumes must not look like one.
		main := parcelOf(slices.Concat(c.at("title"), c.at("part")), d.Title+after(". ", d.Part))
		subtitles := titles[0].beside().called(subtitleNames).notLinks()
		if len(subtitles) == 0 {
			c.deliver(parcelOf(slices.Concat(main.from, c.at("subtitle")), d.FullTitle()), titles)
		}
		c.deliver(main, titles[:1])
		c.deliver(parcelOf(c.at("subtitle"), d.Subtitle).ownedBy(main.owner), subtitles)
	}
	c.placeEach("otherTitles", fields.called(otherTitleNames).values(synonyms[title]))
}

// placeImprint keeps each publisher with its place, where the type has them in one group.
func (c *copier) placeImprint(d biblio.Description, fields candidates) {
	publishers := fields.called(publisherNames).values(synonyms[publisher]).where(func(one candidate) bool { return !one.isCalled(innerPlaceNames) })
	var places candidates
	for _, one := range publishers {
		if one.Parent.Parent != nil {
			places = append(places, one.beside().holding(innerPlaceNames)...)
		}
	}
	places = slices.Concat(fields.called(originPlaceNames).values(innerPlaceNames), places)
	for i, name := range d.Publishers {
		p := parcelOf(c.at("publishers", index(i)), name).ownedBy("imprint " + index(i))
		p.agent = &biblio.Agent{IsOrganisation: true, Name: name}
		c.deliver(p, publishers)
	}
	for i, name := range d.Places {
		owner := "imprint " + index(i)
		fitting := places
		if i >= len(d.Publishers) {
			// A group of a publisher would lack its name.
			fitting = places.where(func(one candidate) bool { return !one.Parent.IsRepeat() || !publisherNames.has(named(one.Parent).Name) })
		}
		c.deliver(parcelOf(c.at("places", index(i)), name).ownedBy(owner), fitting)
	}
}

var (
	startNames       = namesOf("startdate start from")
	endNames         = namesOf("enddate end to")
	writtenDateNames = namesOf("displaydate datetext text")
)

func (c *copier) placeDate(issued biblio.Date, fields candidates) {
	dates := fields.called(synonyms[date])
	for _, group := range dates.ofKind(schema.Group) {
		parts := candidates{group}.inside()
		c.placeDateParts(slices.Concat(parts.called(startNames).inside(), candidatesIn(group.Slot)), "issued")
		c.placeEach("issued/endYear", parts.called(endNames).inside().called(yearNames))
		c.placeEach("issued/text", parts.called(writtenDateNames))
	}
	for _, field := range dates.notLinks() {
		whole := []string{issued.Text, text.If(issued.EndYear != "", issued.Year+"/"+issued.EndYear), issued.ISO()}
		if issued.EndYear != "" || issued.Text != "" {
			whole = whole[:2]
		}
		if field.isCalled(yearNames) && issued.Month != "" {
			whole = nil
		}
		if _, fits := c.deliver(parcelOf(c.at("issued"), whole...), candidates{field}); fits {
			return
		}
		if _, fits := c.deliver(parcelOf(c.at("issued", "year"), issued.Year), candidates{field}); fits {
			for _, rest := range c.at("issued") {
				c.refused[rest.Key()] = "has no place beside the year"
			}
			return
		}
	}
}

func (c *copier) placeDateParts(parts candidates, from string) {
	for _, part := range []string{"year", "month", "day"} {
		for _, leaf := range c.at(from, part) {
			digits := leaf.Node.Text()
			c.deliver(parcelOf([]*schema.Slot{leaf}, digits, strings.TrimLeft(digits, "0")).ownedBy(from), parts.called(names{part}).notLinks())
		}
	}
}

// kindWords are what lists of kinds call each, the narrowest first.
var kindWords = map[biblio.Kind]string{
	biblio.Book: "book publication txt text", biblio.Chapter: "chapter contribution publication txt text",
	biblio.Article: "article publication txt text", biblio.ConferencePaper: "conferencePaper paper conference txt text",
	biblio.Serial: "serial periodical journal txt text", biblio.Thesis: "thesis dissertation publication txt text",
	biblio.Report: "report publication txt text", biblio.Manuscript: "manuscript txt text", biblio.Letter: "letter txt text",
	biblio.Map: "map car cartographic", biblio.Score: "score not notatedMusic", biblio.Sound: "sound aud soundRecording",
	biblio.Image: "image img stillImage", biblio.Film: "film mov movingImage", biblio.Object: "object art artifact",
	biblio.Dataset: "dataset dat", biblio.Software: "software mul softwareMultimedia", biblio.WebPage: "webpage", biblio.Collection: "collection col",
}

// placeKind answers each list of kinds that it can. In a free text, "book" would be no news.
func (c *copier) placeKind(of biblio.Kind, fields candidates) {
	from := c.at("kind")
	if len(from) == 0 || !c.isFree(from[0]) {
		return
	}
	kinds := fields.called(kindNames).where(isSingle)
	for _, field := range slices.Concat(kinds, kinds.inside().called(kindNames)).ofKind(schema.Choice) {
		for word := range strings.FieldsSeq(kindWords[of]) {
			if to, err := c.tryField(parcel{owner: "kind"}, field, word); err == nil {
				c.notePlaced(to, from...)
				break
			}
		}
	}
}

var (
	pageCount = text.Pattern(`(\d+)\]? ?(?:,? ?\[\d+\] ?)?(?:p|pp|pages|[Ss]|sid|sidor|Seiten)\b`)
	heightCM  = text.Pattern(`^(\d+(?:\.\d+)?) ?(?:x ?[\d.]+ ?)?cm\b`)
)

func (c *copier) placeExtent(d biblio.Description, fields candidates) {
	c.placeEach("extent", fields.called(extentNames).unmarked())
	c.placeEach("dimensions", fields.called(dimensionNames))
	most := 0
	for _, found := range pageCount().FindAllStringSubmatch(d.Extent, -1) {
		pages, _ := strconv.Atoi(found[1])
		most = max(most, pages)
	}
	if most > 0 {
		c.placeNumber("extent", d.Extent, strconv.Itoa(most), fields.called(pagesNames))
	}
	if found := heightCM().FindStringSubmatch(d.Dimensions); found != nil {
		inCentimetres := func(one candidate) bool { return one.name == "height" && strings.Contains(one.Field.Label, "cm") }
		c.placeNumber("dimensions", d.Dimensions, found[1], fields.where(inCentimetres))
	}
}

// placeNumber keeps the text listed if it says more than the number and its unit.
func (c *copier) placeNumber(path, written, number string, fields candidates) {
	from := c.at(path)
	if _, fits := c.deliver(parcelOf(from, number), fields.notLinks()); fits && len(text.Words(written)) > len(text.Words(number))+1 {
		delete(c.placed, from[0].Key())
		c.refused[from[0].Key()] = "was copied as the number " + number + " alone"
	}
}

func (c *copier) placeSubjects(d biblio.Description, fields candidates) {
	subjects := fields.called(synonyms[subject])
	topics := subjects.unmarked().values(synonyms[subject]).notLinks()
	marked := subjects.where(func(one candidate) bool { return one.isMarked(innerPlaceNames) })
	narrower := map[biblio.SubjectKind]candidates{
		biblio.Genre:       slices.Concat(fields.holding(genreNames), subjects.inside().called(genreNames)).notLinks(),
		biblio.AboutPeriod: subjects.inside().called(names{"temporal"}).notLinks(),
		biblio.AboutPlace:  slices.Concat(marked.values(nil), fields.where(isAtTop).holding(synonyms[coverage]), subjects.inside().called(synonyms[coverage])),
	}
	var seen []string
	for i, heading := range d.Subjects {
		from := c.at("subjects", index(i))
		if at := slices.Index(seen, heading.Text); at >= 0 {
			c.placeAsRepeated(from, c.at("subjects", index(at)))
		}
		seen = append(seen, heading.Text)
		p := parcelOf(from, heading.Text)
		p.qualifiers = []string{heading.Vocabulary}
		fitting := narrower[heading.Kind]
		if heading.Kind == biblio.AboutPlace && strings.Contains(heading.Text, "--") {
			fitting = nil
		}
		c.deliver(p, slices.Concat(fitting, topics))
	}
}

func isAtTop(one candidate) bool {
	return one.Parent.Parent == nil || one.IsRepeat() && one.Parent.Parent.Parent == nil
}

// placeAsRepeated counts values as placed where their equals are.
func (c *copier) placeAsRepeated(values, equals []*schema.Slot) {
	if to, isPlaced := c.placed[equals[0].Key()]; isPlaced {
		for _, leaf := range values {
			c.placed[leaf.Key()] = to
		}
	}
}

func (c *copier) placeSeries(d biblio.Description, fields candidates) {
	titles := fields.called(seriesNames).values(synonyms[title]).notLinks()
	for i, series := range d.Series {
		name := parcelOf(c.at("series", index(i), "title"), series.Title)
		if len(titles) > 0 && len(titles[0].beside().called(seriesNumberNames)) == 0 {
			name = parcelOf(c.at("series", index(i)), series.Title+after(" ; ", series.Number))
		}
		if field, fits := c.deliver(name, titles); fits {
			c.deliver(parcelOf(c.at("series", index(i), "number"), series.Number).ownedBy(name.owner), field.beside().called(seriesNumberNames))
		}
	}
}

func (c *copier) placeHost(d biblio.Description, fields candidates) {
	inHost := fields.called(hostNames).inside()
	all := slices.Concat(fields, inHost)
	journals := all.called(journalNames)
	titles := slices.Concat(all.called(hostTitleNames), inHost.called(synonyms[title]).where(isInHost)).values(synonyms[title])
	if d.Kind != biblio.Chapter && d.Kind != biblio.ConferencePaper {
		// A host's own title may be required beside that of its journal.
		if field, fits := c.deliver(parcelOf(c.at("host", "title"), d.Host.Title), journals.values(synonyms[title]).notLinks()); fits {
			c.placeIdentifiers(d.Host.Identifiers, field.beside(), "host", "identifiers")
			for _, needed := range titles.where(func(one candidate) bool { return one.Field.Required && !isAtTop(one) }) {
				_, _ = c.tryField(parcel{owner: "host"}, needed, d.Host.Title)
			}
		}
	}
	c.placeEach("host/title", slices.Concat(titles, journals.values(synonyms[title])))
	c.placeEach("host/volume", all.called(volumeNames).ofKind(schema.Text).where(func(one candidate) bool { return one.name != "volumes" }))
	c.placeEach("host/issue", all.called(issueNames))
	c.placeEach("host/firstPage", all.called(firstPageNames))
	c.placeEach("host/lastPage", all.called(lastPageNames))
	span := parcelOf(slices.Concat(c.at("host", "firstPage"), c.at("host", "lastPage")), cmp.Or(d.Host.FirstPage, d.Host.LastPage)+after("-", text.If(d.Host.FirstPage != "", d.Host.LastPage)))
	c.deliver(span, all.called(pagesNames).ofKind(schema.Text))
	if _, hasHost := c.placed[parcelOf(c.at("host", "title")).owner]; hasHost {
		c.placeIdentifiers(d.Host.Identifiers, inHost, "host", "identifiers")
	}
}

func isInHost(one candidate) bool { return hostNames.has(one.Parent.Field.Name) }
