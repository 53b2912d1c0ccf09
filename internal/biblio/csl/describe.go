package csl

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"

	"kartotek/internal/biblio"
	"kartotek/internal/biblio/internal/reading"
	"kartotek/internal/text"
)

// bookkeeping is what Crossref says of its own index and services, and nothing of the work.
var bookkeeping = []string{
	"indexed", "deposited", "score", "member", "prefix", "content-domain", "is-referenced-by-count", "reference-count", "references-count", "update-policy",
}

var labels = map[string]string{
	"type": "Type", "accessed": "Date of access", "container-title-short": "Short title of the journal", "title-short": "Short title", "genre": "Genre",
	"funder": "Funders", "license": "Licence", "link": "Links", "reference": "References", "source": "Source", "language": "Language",
	"event-title": "Event", "version": "Version", "archive": "Archive", "number": "Number", "medium": "Medium",
}

var digits = text.Pattern(`^-?\d+$`)

func (i item) describe() biblio.Description {
	var d biblio.Description
	if kind, isKnown := kindOf(first(texts(i["type"]))); isKnown {
		d.Kind = kind
		delete(i, "type")
	}
	i.titles(&d)
	for _, role := range roles {
		i.agents(&d, role)
	}
	for _, variable := range []string{"issued", "published", "published-print", "published-online"} {
		if date := readDate(i[variable]); date != (biblio.Date{}) && (d.Issued == biblio.Date{} || d.Issued == date) {
			d.Issued = date
			delete(i, variable)
		}
	}
	d.Edition = cmp.Or(i.line("edition"), i.line("edition-number"))
	d.Places = reading.Split(reading.Join("; ", i.line("publisher-place"), i.line("publisher-location")), "; ")
	d.Publishers = reading.Split(i.line("publisher"), "; ")
	if code := biblio.LanguageCode(first(texts(i["language"]))); code != "" && len(list(i["language"])) == 1 {
		d.Languages = []string{code}
		delete(i, "language")
	}
	d.Extent = i.line("number-of-pages")
	d.Extent += text.If(digits().MatchString(d.Extent), " pages")
	d.Dimensions = i.line("dimensions")
	d.Summary = reading.Lines(plain(strings.Join(i.all("abstract"), "\n")))
	d.Notes = reading.Split(reading.Lines(plain(strings.Join(i.all("note"), "\n\n"))), "\n\n")
	d.ShelfMark = i.line("call-number")
	d.Rights = i.line("copyright")
	i.subjects(&d)
	i.host(&d)
	i.identifiers(&d)
	for _, variable := range i.variables() {
		if slices.Contains(bookkeeping, variable) {
			continue
		}
		rest := flat(i[variable])
		if date := readDate(i[variable]); date.Year != "" && i[variable][0] == '{' {
			rest = date.String()
		}
		if rest != "" {
			d.Other = append(d.Other, biblio.Other{Field: variable, Label: labels[variable], Text: rest})
		}
	}
	return d
}

func (i item) titles(d *biblio.Description) {
	if titles := i.rich("title"); titles != nil {
		d.Title = titles[0]
		d.OtherTitles = reading.Add(nil, titles[1:]...)
	}
	d.Subtitle = strings.Join(i.rich("subtitle"), " : ")
	short := reading.Line(plain(first(texts(i["title-short"]))))
	if subtitle, isSplit := strings.CutPrefix(d.Title, short+": "); isSplit && short != "" && d.Subtitle == "" {
		d.Title, d.Subtitle = short, subtitle
		delete(i, "title-short")
	}
	d.Part = reading.Join(", ", i.line("part"), i.line("part-title"))
	d.OtherTitles = append(d.OtherTitles, i.rich("original-title")...)
}

func (i item) agents(d *biblio.Description, role role) {
	for _, raw := range list(i[role.variable]) {
		var name item
		var agent biblio.Agent
		if json.Unmarshal(raw, &name) == nil {
			agent = name.agent()
		} else {
			agent = biblio.Person(flat(raw))
		}
		if agent.Inverted() != "" {
			agent.Roles = []string{role.code}
			d.Agents = append(d.Agents, agent)
		}
		for _, part := range name.variables() {
			if rest := flat(name[part]); rest != "" && part != "sequence" && part != "authenticated-orcid" {
				d.Other = append(d.Other, biblio.Other{Field: role.variable + "/" + part, Label: "Detail of a name", Text: rest})
			}
		}
	}
	delete(i, role.variable)
}

func (i item) agent() biblio.Agent {
	a := biblio.Agent{Family: i.line("family"), Addition: i.line("suffix")}
	if particle := i.line("non-dropping-particle"); particle != "" {
		isJoined := strings.TrimRight(particle, "'’-") != particle
		a.Family = strings.TrimSpace(particle + text.If(!isJoined, " ") + a.Family)
	}
	a.Given = reading.Join(" ", i.line("given"), i.line("dropping-particle"))
	// A name without parts is how CSL has an organisation; DataCite also has people so, as "Family, Given".
	if whole := cmp.Or(i.line("literal"), i.line("name")); a.Family+a.Given == "" {
		a.Name, a.IsOrganisation = whole, true
		if person := biblio.Person(whole); invertedName().MatchString(whole) {
			a = person
		}
	}
	a.Identifiers = reading.Add(nil, reading.Identifier(biblio.ORCID, i.text("ORCID")))
	return a
}

// invertedName is narrow, so as to leave "Ministry of Trade, Industry and Energy" and "Acme, Inc." whole.
var invertedName = text.Pattern(`^\p{Lu}[\pL'’-]+, (?:\p{Lu}\p{Ll}{3,}|\p{Lu}\.)(?:[ -]?\p{Lu}\.)*$`)

func readDate(raw json.RawMessage) biblio.Date {
	var variable item
	if json.Unmarshal(raw, &variable) != nil {
		return reading.Date(reading.Line(first(texts(raw))))
	}
	ends := list(variable["date-parts"])
	if len(ends) > 0 && ends[0][0] != '[' {
		ends = []json.RawMessage{variable["date-parts"]}
	}
	written := cmp.Or(variable.text("literal"), variable.text("raw"))
	if len(ends) == 0 || !startsWithYear(ends[0]) {
		return reading.Date(written)
	}
	parts := append(texts(ends[0]), "", "")
	date, isReal := reading.DateOf(parts[0], parts[1], parts[2])
	if !isReal {
		date.Text = reading.Line(strings.Join(texts(ends[0]), "-"))
	}
	if len(ends) > 1 {
		if end := texts(ends[1]); startsWithYear(ends[1]) && end[0] != "0" {
			date.EndYear = text.If(end[0] != date.Year, end[0])
			date.Text = text.If(len(end) > 1, reading.Line(date.ISO()+"/"+strings.Join(end, "-")))
		}
	}
	if season := variable.text("season"); season != "" {
		date.Text = cmp.Or(seasons[season], season) + " " + date.Year
	}
	if circa := variable.text("circa"); circa != "" && circa != "false" && circa != "0" {
		date.Text = "ca. " + date.String()
	}
	date.Text = cmp.Or(text.If(written != date.ISO(), written), date.Text)
	return date
}

// startsWithYear keeps a month from being taken for a year that is null.
func startsWithYear(parts json.RawMessage) bool {
	members := list(parts)
	return len(members) > 0 && texts(parts) != nil && digits().MatchString(first(texts(members[0])))
}

var seasons = map[string]string{"1": "spring", "2": "summer", "3": "autumn", "4": "winter"}

func (i item) subjects(d *biblio.Description) {
	keywords := i.line("keyword")
	separator := cmp.Or(text.If(strings.Contains(keywords, ";"), ";"), ",")
	for _, heading := range slices.Concat(reading.Split(keywords, separator), i.rich("subject"), i.rich("categories")) {
		d.Subjects = append(d.Subjects, biblio.Subject{Text: heading})
	}
}

func (i item) host(d *biblio.Description) {
	if title := i.line("collection-title"); title != "" {
		d.Series = []biblio.Series{{Title: title, Number: i.line("collection-number")}}
	}
	// For a chapter, Crossref lists the series and then the book.
	if titles := i.rich("container-title"); titles != nil {
		d.Host.Title = titles[len(titles)-1]
		for _, series := range titles[:len(titles)-1] {
			d.Series = append(d.Series, biblio.Series{Title: series})
		}
	}
	d.Host.Volume = i.line("volume")
	d.Host.Issue = i.line("issue")
	d.Host.FirstPage, d.Host.LastPage = reading.Pages(cmp.Or(i.line("page"), i.line("page-first")))
}

func (i item) identifiers(d *biblio.Description) {
	for _, variable := range []string{"ISBN", "ISSN"} {
		numbers := reading.StandardNumbers(strings.Join(texts(i[variable]), ", "))
		if numbers != nil {
			delete(i, variable)
		}
		if reading.IsPart(d.Kind) {
			d.Host.Identifiers = append(d.Host.Identifiers, numbers...)
		} else {
			d.Identifiers = append(d.Identifiers, numbers...)
		}
	}
	for _, single := range singles {
		for _, value := range i.all(single.variable) {
			d.Identifiers = reading.Add(d.Identifiers, reading.Identifier(single.scheme, reading.Line(value)))
		}
	}
	d.Identifiers = reading.Add(d.Identifiers, reading.Identifier(biblio.Local, i.text("id")))
}
