package mods

import (
	"slices"
	"strings"

	"kartotek/internal/biblio"
)

// form is how MODS says a kind.
type form struct {
	kind     biblio.Kind
	resource string
	// genres has the term that is written, then others that are read.
	genres []string
	// hostGenre is what reference managers tell an article from a chapter by.
	hostGenre string
}

var forms = []form{
	{biblio.Book, "text", []string{"book", "monograph"}, ""},
	{biblio.Chapter, "text", []string{"book chapter", "chapter", "bookpart", "booksection"}, "book"},
	{biblio.Article, "text", []string{"journal article", "article", "journalarticle"}, "periodical"},
	{biblio.ConferencePaper, "text", []string{"conference paper", "conferencepaper"}, "conference publication"},
	{biblio.Serial, "text", []string{"periodical", "journal", "newspaper", "series"}, ""},
	{biblio.Thesis, "text", []string{"thesis", "ph.d. thesis", "masters thesis", "doctoralthesis", "studentthesis", "dissertation"}, ""},
	{biblio.Report, "text", []string{"technical report", "report"}, ""},
	{biblio.Manuscript, "text", []string{"manuscript", "unpublished"}, ""},
	{biblio.Letter, "text", []string{"letter"}, ""},
	{biblio.WebPage, "text", []string{"web page", "web site", "webpage"}, ""},
	{biblio.Map, "cartographic", []string{"map"}, ""},
	{biblio.Score, "notated music", []string{"score"}, ""},
	{biblio.Sound, "sound recording", []string{"sound"}, ""},
	{biblio.Image, "still image", []string{"picture"}, ""},
	{biblio.Film, "moving image", []string{"motion picture"}, ""},
	{biblio.Object, "three dimensional object", []string{"realia"}, ""},
	{biblio.Software, "software, multimedia", []string{"software"}, ""},
	{biblio.Dataset, "software, multimedia", []string{"dataset", "numeric data"}, ""},
	{biblio.Collection, "mixed material", []string{"archival collection"}, ""},
}

func findForm(matches func(form) bool) form {
	if at := slices.IndexFunc(forms, matches); at >= 0 {
		return forms[at]
	}
	return form{}
}

func (r *reader) kind(record *element) biblio.Kind {
	kind := r.kindOfResource(record)
	for _, genre := range record.all("genre") {
		term := strings.ToLower(strings.TrimSpace(genre.text))
		if found := findForm(func(f form) bool { return slices.Contains(f.genres, term) }); found.kind != "" {
			genre.isTaken = true
			kind = found.kind
			break
		}
	}
	for _, host := range record.all("relatedItem") {
		if host.attribute("type") == "host" {
			kind = kindWithin(host, kind)
		}
	}
	for _, issuance := range record.all("originInfo", "issuance") {
		switch term := r.take(issuance); {
		case kind != "":
		case strings.Contains(term, "monograph"), term == "single unit":
			kind = biblio.Book
		case term == "serial", term == "continuing":
			kind = biblio.Serial
		}
	}
	return kind
}

func (r *reader) kindOfResource(record *element) biblio.Kind {
	for _, resource := range record.all("typeOfResource") {
		term := strings.ToLower(strings.TrimSpace(resource.text))
		found := findForm(func(f form) bool { return strings.HasPrefix(term, f.resource) })
		resource.isTaken = found.kind != ""
		switch {
		case resource.attribute("collection") == "yes":
			return biblio.Collection
		case resource.attribute("manuscript") == "yes" && term == "text":
			return biblio.Manuscript
		case found.resource != "text":
			return found.kind
		}
	}
	return ""
}

// kindWithin goes by the host where the work's own kind is not said.
func kindWithin(host *element, kind biblio.Kind) biblio.Kind {
	for _, genre := range host.all("genre") {
		term := strings.TrimSpace(genre.text)
		if found := findForm(func(f form) bool { return term != "" && f.hostGenre == term }); found.kind != "" {
			genre.isTaken = true
			if kind == "" {
				kind = found.kind
			}
		}
	}
	return kind
}
