package mods

import (
	"cmp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"kartotek/internal/biblio"
	"kartotek/internal/biblio/internal/reading"
	"kartotek/internal/biblio/marc"
	"kartotek/internal/text"
)

// reader carries one record into a description.
type reader struct {
	biblio.Description
	// isOwn is set for a record that Writer made, whose values need no tidying and must get none.
	isOwn   bool
	hasISBD bool
}

func describe(record *element) biblio.Description {
	r := &reader{hasISBD: isFromMARC(record)}
	for _, made := range record.all("recordInfo", "recordOrigin") {
		if made.text == origin {
			r.isOwn, made.isTaken = true, true
		}
	}
	r.Kind = r.kind(record)
	r.titles(record.all("titleInfo"))
	for _, name := range record.all("name") {
		if agent, isNamed := r.agent(name); isNamed {
			r.Agents = append(r.Agents, agent)
		}
	}
	r.publication(record)
	r.languages(record)
	r.physical(record)
	r.notes(record)
	r.subjects(record)
	for _, item := range record.all("relatedItem") {
		r.related(item)
	}
	r.numbering(record)
	r.Identifiers = r.identifiers(record.all("identifier"))
	r.holdings(record)
	for _, other := range record.all("extension", "other") {
		if r.isOwn {
			r.Other = append(r.Other, biblio.Other{Field: other.attribute("field"), Label: other.attribute("label"), Text: r.prose(other)})
		}
	}
	for _, child := range record.children {
		r.keepRest(child, child.name, cmp.Or(labels[child.name], child.attribute("displayLabel")))
	}
	return r.Description
}

// prose takes a text that has sentences and perhaps paragraphs.
func (r *reader) prose(e *element) string {
	e.isTaken = true
	if r.isOwn {
		return norm.NFC.String(e.text)
	}
	return reading.Lines(wrapped().ReplaceAllString(e.text, "$1 $2"))
}

// wrapped is a line break that only comes of indenting the file.
var wrapped = text.Pattern(`(\S) *\n[ \t]+(\S)`)

// take takes a value of one line.
func (r *reader) take(e *element) string {
	if r.isOwn {
		return r.prose(e)
	}
	e.isTaken = true
	if r.hasISBD {
		return marc.Bare(reading.Line(e.text))
	}
	return reading.Line(e.text)
}

// first takes the first that has a text.
func (r *reader) first(elements []*element) string {
	for _, e := range elements {
		if value := r.take(e); value != "" {
			return value
		}
	}
	return ""
}

func (r *reader) each(elements []*element) []string {
	var values []string
	for _, e := range elements {
		values = reading.Add(values, r.take(e))
	}
	return values
}

func (r *reader) title(info *element) (title biblio.Description) {
	title.Title = r.first(info.all("title"))
	if article := r.first(info.all("nonSort")); article != "" {
		isJoined := strings.TrimRight(article, "'’-[\"") != article
		title.Title = article + text.If(!isJoined, " ") + title.Title
	}
	title.Subtitle = strings.Join(r.each(info.all("subTitle")), " : ")
	title.Part = strings.Join(r.each(slices.Concat(info.all("partNumber"), info.all("partName"))), ", ")
	return title
}

func (r *reader) titles(infos []*element) {
	main := slices.IndexFunc(infos, func(info *element) bool { return info.attribute("type") == "" })
	if main < 0 && !r.isOwn {
		main = 0
	}
	for i, info := range infos {
		if title := r.title(info); i == main {
			r.Title, r.Subtitle, r.Part = title.Title, title.Subtitle, title.Part
		} else {
			r.OtherTitles = reading.Add(r.OtherTitles, title.FullTitle())
		}
	}
}

func (r *reader) publication(record *element) {
	events := &element{}
	for _, info := range record.all("originInfo") {
		if event := info.attribute("eventType"); event != "manufacture" && event != "distribution" {
			events.children = append(events.children, info.children...)
		}
	}
	isCode := func(place *element) bool { return place.attribute("type") == "code" }
	r.Places = r.imprint(slices.DeleteFunc(events.all("place", "placeTerm"), isCode))
	r.Publishers = r.imprint(slices.Concat(events.all("publisher"), events.all("agent", "namePart")))
	r.Edition = r.first(events.all("edition"))
	for _, name := range []string{"dateIssued", "dateCreated", "copyrightDate"} {
		r.date(events.all(name))
	}
}

// date fills the date of issue, if it is still empty, from a date as coded and as written.
func (r *reader) date(elements []*element) {
	if r.Issued != (biblio.Date{}) {
		return
	}
	var coded, written, end string
	for _, e := range elements {
		into := &written
		if e.attribute("point") == "end" {
			into = &end
		} else if e.attribute("encoding")+e.attribute("point") != "" {
			into = &coded
		}
		if *into == "" {
			*into = r.take(e)
		}
	}
	if r.isOwn && coded == "" {
		r.Issued = biblio.Date{Text: written, EndYear: end}
		return
	}
	r.Issued = reading.Date(cmp.Or(coded, written))
	r.Issued.Year = strings.TrimLeft(r.Issued.Year, "0")
	if end != "" && end != "9999" { // MARC's year for what still goes on
		r.Issued.EndYear = reading.Date(end).Year
	}
	if coded == "" || written == "" {
		return
	}
	if fuller := reading.Date(written); !r.isOwn && fuller.Text == "" && fuller.Year == r.Issued.Year && r.Issued.Month == "" {
		fuller.EndYear = cmp.Or(fuller.EndYear, r.Issued.EndYear)
		r.Issued = fuller
	} else if r.isOwn || written != coded {
		r.Issued.Text = written
	}
}

func (r *reader) languages(record *element) {
	for _, term := range record.all("language", "languageTerm") {
		code := r.take(term)
		if !r.isOwn {
			code = biblio.LanguageCode(code)
		}
		term.isTaken = code != ""
		r.Languages = reading.Add(r.Languages, code)
	}
	r.Languages = reading.Distinct(r.Languages)
}

var measured = text.Pattern(`^(.+?) ?; ([^;]*\d ?(?:cm|mm|in)\b[^;]*)$`)

func (r *reader) physical(record *element) {
	r.Extent = r.first(record.all("physicalDescription", "extent"))
	for _, note := range record.all("physicalDescription", "note") {
		if note.attribute("type") == dimensions && r.Dimensions == "" {
			r.Dimensions = r.take(note)
		}
	}
	if parts := measured().FindStringSubmatch(r.Extent); parts != nil && !r.isOwn && r.Dimensions == "" {
		r.Extent, r.Dimensions = parts[1], parts[2]
	}
}

func (r *reader) notes(record *element) {
	var abstracts, conditions []string
	for _, abstract := range record.all("abstract") {
		abstracts = append(abstracts, r.prose(abstract))
	}
	r.Summary = reading.Join("\n\n", abstracts...)
	for _, note := range record.all("note") {
		if note.attribute("type") == responsibility && r.Responsibility == "" {
			r.Responsibility = r.take(note)
		} else {
			r.Notes = reading.Add(r.Notes, r.prose(note))
		}
	}
	for _, condition := range record.all("accessCondition") {
		conditions = append(conditions, cmp.Or(r.prose(condition), condition.attribute("href")))
	}
	r.Rights = reading.Join("\n", conditions...)
}

var subjectKinds = map[string]biblio.SubjectKind{
	"topic": "", "occupation": "", "titleInfo": "", "name": biblio.AboutPerson, "temporal": biblio.AboutPeriod, "genre": biblio.Genre,
	"geographic": biblio.AboutPlace, "hierarchicalGeographic": biblio.AboutPlace,
}

func (r *reader) subjects(record *element) {
	for _, subject := range record.all("subject") {
		heading := biblio.Subject{Vocabulary: subject.attribute("authority")}
		var terms []string
		for _, term := range subject.children {
			kind, isTerm := subjectKinds[term.name]
			if !isTerm {
				continue
			}
			if sort := term.attribute("type"); sort == "corporate" || sort == "conference" {
				kind = biblio.AboutOrganisation
			}
			if terms == nil {
				heading.Kind = kind
			}
			terms = reading.Add(terms, r.term(term))
		}
		if heading.Text = strings.Join(terms, "--"); heading.Text != "" {
			r.Subjects = append(r.Subjects, heading)
		}
	}
	for _, genre := range record.all("genre") {
		if !genre.isTaken && r.take(genre) != "" {
			r.Subjects = append(r.Subjects, biblio.Subject{Kind: biblio.Genre, Text: r.take(genre), Vocabulary: genre.attribute("authority")})
		}
	}
}

func (r *reader) term(term *element) string {
	switch term.name {
	case "name":
		return strings.Join(r.each(term.all("namePart")), ", ")
	case "titleInfo":
		return r.title(term).FullTitle()
	case "hierarchicalGeographic":
		return strings.Join(r.each(term.children), "--")
	}
	return r.take(term)
}

func (r *reader) related(item *element) {
	infos := item.all("titleInfo")
	switch kind := item.attribute("type"); {
	case kind == "series" && len(infos) > 0:
		number := r.first(slices.Concat(infos[0].all("partNumber"), item.all("part", "detail", "number")))
		title := r.title(infos[0])
		title.Part = strings.Join(r.each(infos[0].all("partName")), ", ")
		series := biblio.Series{Title: title.FullTitle(), Number: number}
		if name, numbered, isNumbered := strings.Cut(series.Title, " ; "); isNumbered && r.hasISBD && number == "" {
			series = biblio.Series{Title: name, Number: numbered}
		}
		r.Series = reading.Add(r.Series, series)
	case kind == "host" && r.Host.Title == "":
		if len(infos) > 0 {
			r.Host.Title = r.title(infos[0]).FullTitle()
		}
		r.Host.Identifiers = append(r.Host.Identifiers, r.identifiers(item.all("identifier"))...)
		r.numbering(item)
		r.date(slices.Concat(item.all("originInfo", "dateIssued"), item.all("part", "date")))
		if r.Publishers == nil {
			r.Publishers = r.each(item.all("originInfo", "publisher"))
		}
	}
}

// numbering reads the place within a host, which some write in the host and others beside it.
func (r *reader) numbering(e *element) {
	fill := func(into *string, from []*element) {
		if *into == "" {
			*into = r.first(from)
		}
	}
	for _, detail := range e.all("part", "detail") {
		switch detail.attribute("type") {
		case "volume":
			fill(&r.Host.Volume, detail.all("number"))
		case "issue", "number":
			fill(&r.Host.Issue, detail.all("number"))
		case "page":
			fill(&r.Host.FirstPage, detail.all("number"))
		}
	}
	fill(&r.Host.FirstPage, e.all("part", "extent", "start"))
	fill(&r.Host.LastPage, e.all("part", "extent", "end"))
	r.date(e.all("part", "date"))
}

func (r *reader) identifiers(elements []*element) []biblio.Identifier {
	var found []biblio.Identifier
	for _, e := range elements {
		if e.attribute("invalid") == "yes" {
			continue
		}
		scheme, value := e.attribute("type"), r.prose(e)
		if r.isOwn {
			found = append(found, biblio.Identifier{Scheme: biblio.Scheme(scheme), Value: value})
			continue
		}
		if coded := codedIdentifiers(value); coded != nil && e.name == "nameIdentifier" {
			found = append(found, coded...)
			continue
		}
		scheme = strings.ToLower(cmp.Or(scheme, string(biblio.Local)))
		if scheme == "uri" && e.name == "identifier" && strings.HasPrefix(value, "http") {
			scheme = string(biblio.URL)
		}
		found = reading.Add(found, reading.Identifier(biblio.Scheme(scheme), value))
	}
	return found
}

func (r *reader) holdings(record *element) {
	r.ShelfMark = r.first(slices.Concat(record.all("location", "shelfLocator"), record.all("location", "holdingSimple", "copyInformation", "shelfLocator")))
	for _, address := range record.all("location", "url") {
		r.Identifiers = reading.Add(r.Identifiers, reading.Identifier(biblio.URL, r.prose(address)))
	}
	for _, id := range record.all("recordInfo", "recordIdentifier") {
		r.Identifiers = reading.Add(r.Identifiers, reading.Identifier(biblio.Local, r.prose(id)))
	}
	r.Identifiers = reading.Distinct(r.Identifiers)
}

var labels = map[string]string{
	"classification": "Classification", "tableOfContents": "Contents", "targetAudience": "Audience", "relatedItem": "Related item",
	"recordInfo": "About the record", "location": "Location", "physicalDescription": "Physical description", "originInfo": "Origin",
	"identifier": "Invalid identifier", "language": "Language", "name": "Detail of a name", "subject": "Detail of a subject",
}

// keepRest puts each text that was not taken among the other fields, under its path.
func (r *reader) keepRest(e *element, path, label string) {
	if rest := reading.Line(e.text); !e.isTaken && rest != "" {
		r.Other = append(r.Other, biblio.Other{Field: path, Label: label, Text: rest})
	}
	for _, child := range e.children {
		r.keepRest(child, text.Shorten(path+"/"+child.name, 200), label)
	}
}
