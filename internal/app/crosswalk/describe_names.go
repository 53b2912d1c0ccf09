package crosswalk

import (
	"slices"
	"strings"

	"kartotek/internal/biblio"
	"kartotek/internal/text"
	"kartotek/schema"
)

// What a description keeps apart, and Dublin Core lumps together or lacks. These and the elements are a field's aspects.
const (
	asSubtitle       Element = "subtitle"
	asPart           Element = "part"
	asOtherTitle     Element = "other title"
	asResponsibility Element = "responsibility"
	asEdition        Element = "edition"
	asImprint        Element = "imprint"
	asOrigin         Element = "origin"
	asCount          Element = "count"
	asNote           Element = "note"
	asShown          Element = "shown"
	asGenre          Element = "genre"
	asLevel          Element = "level"
	asShelfMark      Element = "shelf mark"
	asSeries         Element = "series"
	asHost           Element = "host"
	asNumbering      Element = "numbering"
)

var (
	countNames   = slices.Concat(pagesNames, namesOf("volumes leaves blad"))
	measureNames = namesOf("height width depth diameter höjd bredd djup")
	formNames    = slices.Concat(genreNames, names{"form"})
	shownNames   = namesOf("peopleshown depicted avbildade")
	// bodyNames are fields, types and kinds of name that stand for an organisation.
	bodyNames = namesOf("organisation organization corporate corporatebody institution groupauthor organisationrole alvinorganisation")

	titleKindNames   = namesOf("type titletype varianttype")
	otherTitleKinds  = namesOf("alternative alternativetitle translated translatedtitle abbreviated uniform variant other")
	vocabularyNames  = namesOf("authority vocabulary subjectscheme")
	collectionLevels = namesOf("fonds subfonds series subseries file collection recordgrp")
	internalNames    = namesOf("internal internalnote adminmetadata staffnote internanmärkning")
)

// beyondDublinCore continues synonyms and narrower, and is asked before them.
var beyondDublinCore = []struct {
	aspect Element
	names  names
}{
	{asSubtitle, subtitleNames},
	{asPart, namesOf("partnumber partname")},
	{asOtherTitle, slices.Concat(otherTitleNames, namesOf("translatedtitle originaltitle uniformtitle"))},
	{asResponsibility, responsibilityNames},
	{asEdition, slices.Concat(editionNames, names{"originedition"})},
	{asImprint, namesOf("publication utgivning")},
	{asOrigin, slices.Concat(originPlaceNames, namesOf("origin writtenat tillkomstort"))},
	{asCount, slices.Concat(countNames, measureNames)},
	{asNote, noteNames},
	{asShown, shownNames},
	{asGenre, formNames},
	{asLevel, namesOf("level nivå")},
	{asShelfMark, slices.Concat(shelfMarkNames, namesOf("referencecode referenskod"))},
	{asSeries, seriesNames},
	{asHost, slices.Concat(hostNames, journalNames, hostTitleNames, namesOf("ispartof partof ingåri"))},
	{asNumbering, slices.Concat(volumeNames, issueNames, firstPageNames, lastPageNames)},
	{creator, namesOf("groupauthor")},
	{contributor, namesOf("agent person people personrole organisationrole othercontributor supervisor handledare")},
	{publisher, namesOf("otherpublisher placeandpublisherpublisher")},
	{language, contentLanguages},
	{description, namesOf("scopeandcontent scopecontent")},
	{kind, namesOf("outputtype publicationtype")},
	{format, slices.Concat(dimensionNames, namesOf("physical"))},
	{identifier, namesOf("electroniclocator nameidentifier")},
	{rights, namesOf("accesscondition accesspolicy")},
}

func aspectCalled(word string) Element {
	word = bare(word)
	// The word as it is comes first: "volumes" is a count, and "volume" a journal's.
	for _, form := range []string{word, strings.TrimSuffix(word, "s")} {
		for _, row := range beyondDublinCore {
			if slices.Contains(row.names, form) {
				return row.aspect
			}
		}
	}
	if schemeCalled(word) != "" {
		return identifier
	}
	return ""
}

// aspectOf is elementOf for a description.
func aspectOf(field *schema.Field) Element {
	byName, byLabel := aspectCalled(field.Name), aspectCalled(field.Label)
	element := elementOf(field)
	switch {
	case field.Role == schema.ParentRole:
		return asHost
	case field.Role == schema.CodeRole:
		return asShelfMark
	case byLabel == asShown:
		return asShown
	case byName != "":
		return byName
	case byLabel != "" && field.Kind != schema.Group && elementOf(&schema.Field{Name: field.Name}) == "":
		return byLabel
	}
	return element
}

// aspectAt is elementAt for a description.
func aspectAt(slot *schema.Slot) Element {
	field := named(slot)
	found := aspectOf(field)
	switch {
	case field.Preview.IsTitle:
		return title
	case strings.HasPrefix(field.Name, "@"):
		return ""
	case found == coverage && innerPlaceNames.has(field.Name) && !slot.IsRepeat() && standsBesidePublisher(slot):
		return asOrigin
	case found == asShelfMark, found == rights:
		return found
	}
	for at := slot.Parent; at != nil && at.Parent != nil; at = at.Parent {
		if at.Field.Kind == schema.Group && !wrapperNames.has(named(at).Name) {
			return elementAt(slot)
		}
	}
	return found
}

func standsBesidePublisher(slot *schema.Slot) bool {
	return slices.ContainsFunc(slot.Parent.Children(), func(other *schema.Slot) bool { return elementOf(other.Field) == publisher })
}

// subjectKinds are the fields that hold a heading, by its sort.
var subjectKinds = []struct {
	sort  biblio.SubjectKind
	names names
}{
	{biblio.AboutPerson, slices.Concat(shownNames, namesOf("person people"))},
	{biblio.AboutOrganisation, bodyNames},
	{biblio.AboutPeriod, narrower[coverage]},
	{biblio.AboutPlace, slices.Concat(synonyms[coverage], names{"geographic"})},
	{biblio.Genre, formNames},
	{"", namesOf("topic occupation subjectheadingkeyword")},
}

func subjectKindOf(slot *schema.Slot) (sort biblio.SubjectKind, tells bool) {
	field := named(slot)
	stated, _ := slot.Node.Attr("type")
	// Dublin Core's own word is for times as well as places.
	if bare(field.Name) == string(coverage) && strings.ContainsAny(plain(slot), "0123456789") {
		return biblio.AboutPeriod, true
	}
	for _, word := range []string{stated, field.Name, field.Label} {
		for _, row := range subjectKinds {
			if row.names.has(word) {
				return row.sort, true
			}
		}
	}
	return "", false
}

// kindsByWord has the narrower kinds first, since a "book chapter" is no book. The short ones are Alvin's codes.
var kindsByWord = []struct {
	kind  biblio.Kind
	words names
}{
	{biblio.Thesis, namesOf("thesis dissertation doctoralthesis masterthesis bachelorthesis degreeproject avhandling")},
	{biblio.ConferencePaper, namesOf("conference conferencepaper conferenceobject konferensbidrag")},
	{biblio.Chapter, namesOf("chapter bookchapter bookpart contribution kapitel")},
	{biblio.Article, namesOf("article journalarticle review artikel")},
	{biblio.Report, namesOf("report workingpaper rapport")},
	{biblio.Book, namesOf("book monograph bok böcker")},
	{biblio.Serial, namesOf("serial periodical journal tidskrift")},
	{biblio.Letter, namesOf("letter brev")},
	{biblio.Manuscript, namesOf("manuscript handskrift")},
	{biblio.Map, namesOf("map cartographic karta car")},
	{biblio.Score, namesOf("score notatedmusic not")},
	{biblio.Sound, namesOf("sound audio soundrecording aud")},
	{biblio.Film, namesOf("film video movingimage mov")},
	{biblio.Image, namesOf("image stillimage photograph photo picture bild fotografi img")},
	{biblio.Object, namesOf("physicalobject artifact föremål art")},
	{biblio.Dataset, namesOf("dataset")},
	{biblio.Software, namesOf("software mul")},
	{biblio.WebPage, namesOf("webpage website")},
	{biblio.Collection, namesOf("collection col")},
}

var wordStart = text.Pattern(`(\p{Ll})(\p{Lu})`)

// spaced gives "shelf Metres" for "shelfMetres".
func spaced(code string) string { return wordStart().ReplaceAllString(code, "$1 $2") }

// kindCalled goes by a whole code, and else by a word of it or of its label.
func kindCalled(code, label string) biblio.Kind {
	longWords := slices.DeleteFunc(text.Words(spaced(code)+" "+label), func(word string) bool { return len(word) <= 3 })
	for _, words := range [][]string{{code}, append(longWords, label)} {
		for _, row := range kindsByWord {
			if slices.ContainsFunc(words, row.words.has) {
				return row.kind
			}
		}
	}
	return ""
}

func kindOfType(t *schema.Type) biblio.Kind {
	for _, row := range kindsByWord {
		if row.words.has(t.Name) || row.words.has(t.Label) {
			return row.kind
		}
	}
	return ""
}
