package csl

import (
	"slices"

	"kartotek/internal/biblio"
)

// types has, for each kind, the type that is written and then others that are read: CSL's, Crossref's and DataCite's.
var types = map[biblio.Kind][]string{
	"":                     {"document", "other"},
	biblio.Book:            {"book", "monograph", "edited-book", "reference-book", "proceedings", "book-set", "pamphlet", "classic"},
	biblio.Chapter:         {"chapter", "book-chapter", "book-section", "book-part", "reference-entry", "entry", "entry-dictionary", "entry-encyclopedia"},
	biblio.Article:         {"article-journal", "journal-article", "article", "article-magazine", "article-newspaper", "posted-content", "review", "review-book"},
	biblio.ConferencePaper: {"paper-conference", "proceedings-article"},
	biblio.Serial:          {"periodical", "journal", "book-series"},
	biblio.Thesis:          {"thesis", "dissertation"},
	biblio.Report:          {"report"},
	biblio.Manuscript:      {"manuscript"},
	biblio.Letter:          {"personal_communication"},
	biblio.Map:             {"map"},
	biblio.Score:           {"musical_score"},
	biblio.Sound:           {"song"},
	biblio.Image:           {"graphic", "figure"},
	biblio.Film:            {"motion_picture", "broadcast"},
	biblio.Dataset:         {"dataset", "database"},
	biblio.Software:        {"software"},
	biblio.WebPage:         {"webpage", "post", "post-weblog"},
	biblio.Collection:      {"collection"},
}

func kindOf(name string) (biblio.Kind, bool) {
	for kind, names := range types {
		if slices.Contains(names, name) {
			return kind, true
		}
	}
	return "", false
}

// role pairs a variable that holds names with a relator code.
type role struct{ variable, code string }

var roles = []role{
	{"author", biblio.Author}, {"editor", "edt"}, {"translator", "trl"}, {"illustrator", "ill"}, {"composer", "cmp"}, {"compiler", "com"},
	{"director", "drt"}, {"interviewer", "ivr"}, {"performer", "prf"}, {"producer", "pro"}, {"narrator", "nrt"}, {"curator", "cur"},
	{"recipient", "rcp"}, {"contributor", "ctb"},
}

// makers are cited as authors, since CSL has no variable of their own.
var makers = []string{"cre", "art", "pht", "ctg"}

// singles are the identifiers of which an item holds one.
var singles = []struct {
	variable string
	scheme   biblio.Scheme
}{{"DOI", biblio.DOI}, {"PMID", biblio.PubMed}, {"PMCID", "pmcid"}, {"URL", biblio.URL}}
