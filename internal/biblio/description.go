// Package biblio is the description of a work, a person or a place, apart from any format or type of record.
// Each format is a reader into it or a writer out of it, and the crosswalk carries it to and from records.
package biblio

// Description has its texts in NFC, without ISBD's closing punctuation. What is not known is empty.
type Description struct {
	Kind     Kind   `json:"kind,omitempty"`
	Title    string `json:"title,omitempty"`
	Subtitle string `json:"subtitle,omitempty"`
	// Part is the number and name of a part or volume: "2, The later years".
	Part        string   `json:"part,omitempty"`
	OtherTitles []string `json:"otherTitles,omitempty"`
	// Responsibility is as on the title page: "by A. Writer ; translated by B. Reader".
	Responsibility string   `json:"responsibility,omitempty"`
	Agents         []Agent  `json:"agents,omitempty"`
	Edition        string   `json:"edition,omitempty"`
	Places         []string `json:"places,omitempty"`
	Publishers     []string `json:"publishers,omitempty"`
	Issued         Date     `json:"issued,omitzero"`
	// Languages are codes of ISO 639-2/B, as MARC has them: "ger". See LanguageCode.
	Languages []string `json:"languages,omitempty"`
	// Extent is as written: "xii, 502 p.".
	Extent      string       `json:"extent,omitempty"`
	Dimensions  string       `json:"dimensions,omitempty"`
	Summary     string       `json:"summary,omitempty"`
	Notes       []string     `json:"notes,omitempty"`
	Subjects    []Subject    `json:"subjects,omitempty"`
	Series      []Series     `json:"series,omitempty"`
	Host        Host         `json:"host,omitzero"`
	Identifiers []Identifier `json:"identifiers,omitempty"`
	ShelfMark   string       `json:"shelfMark,omitempty"`
	Rights      string       `json:"rights,omitempty"`
	// Other is what a source says that has no place above. It is never dropped unsaid.
	Other []Other `json:"other,omitempty"`
}

// Kind is what sort of thing is described.
type Kind string

// The kinds of work. "" is none of these.
const (
	Book            Kind = "book"
	Chapter         Kind = "chapter"
	Article         Kind = "article"
	ConferencePaper Kind = "conference paper"
	Serial          Kind = "serial"
	Thesis          Kind = "thesis"
	Report          Kind = "report"
	Manuscript      Kind = "manuscript"
	Letter          Kind = "letter"
	Map             Kind = "map"
	Score           Kind = "score"
	Sound           Kind = "sound"
	Image           Kind = "image"
	Film            Kind = "film"
	Object          Kind = "object"
	Dataset         Kind = "dataset"
	Software        Kind = "software"
	WebPage         Kind = "web page"
	Collection      Kind = "collection"
)

// Agent is a person or an organisation. A name that has no parts, as an organisation's, is in Name alone.
type Agent struct {
	IsOrganisation bool   `json:"isOrganisation,omitempty"`
	Name           string `json:"name,omitempty"`
	Family         string `json:"family,omitempty"`
	Given          string `json:"given,omitempty"`
	// Addition is a title, numeration or suffix: "Sir", "II", "Jr.".
	Addition string `json:"addition,omitempty"`
	// Born and Died are years as written: "1813", "ca. 1450".
	Born string `json:"born,omitempty"`
	Died string `json:"died,omitempty"`
	// Roles are MARC relator codes, or a term as written if it has none. See RoleCode.
	Roles       []string     `json:"roles,omitempty"`
	Identifiers []Identifier `json:"identifiers,omitempty"`
}

// Date has its parts in digits: "1970", "08", "14".
type Date struct {
	Year  string `json:"year,omitempty"`
	Month string `json:"month,omitempty"`
	Day   string `json:"day,omitempty"`
	// EndYear closes a span.
	EndYear string `json:"endYear,omitempty"`
	// Text is the date as written, where the parts do not say it all: "[ca. 1888]", "spring 1970".
	Text string `json:"text,omitempty"`
}

// SubjectKind tells a heading's sort. "" is a topic.
type SubjectKind string

// The headings that are not topics.
const (
	AboutPerson       SubjectKind = "person"
	AboutOrganisation SubjectKind = "organisation"
	AboutPlace        SubjectKind = "place"
	AboutPeriod       SubjectKind = "period"
	Genre             SubjectKind = "genre"
)

// Subject is one heading, with its subdivisions joined by "--".
type Subject struct {
	Kind       SubjectKind `json:"kind,omitempty"`
	Text       string      `json:"text"`
	Vocabulary string      `json:"vocabulary,omitempty"`
}

// Series is one that a work is numbered in.
type Series struct {
	Title  string `json:"title"`
	Number string `json:"number,omitempty"`
}

// Host is the journal or book that a work is a part of.
type Host struct {
	Title       string       `json:"title,omitempty"`
	Volume      string       `json:"volume,omitempty"`
	Issue       string       `json:"issue,omitempty"`
	FirstPage   string       `json:"firstPage,omitempty"`
	LastPage    string       `json:"lastPage,omitempty"`
	Identifiers []Identifier `json:"identifiers,omitempty"`
}

// Scheme names a kind of identifier, in lower case. Others than those below are as their source spells them.
type Scheme string

// The schemes that fields are known by.
const (
	ISBN     Scheme = "isbn"
	ISSN     Scheme = "issn"
	DOI      Scheme = "doi"
	URL      Scheme = "url"
	ORCID    Scheme = "orcid"
	ISNI     Scheme = "isni"
	VIAF     Scheme = "viaf"
	GND      Scheme = "gnd"
	Libris   Scheme = "libris"
	Wikidata Scheme = "wikidata"
	ROR      Scheme = "ror"
	LCCN     Scheme = "lccn"
	PubMed   Scheme = "pmid"
	// Local is the id that a record has where it comes from.
	Local Scheme = "local"
)

// Identifier has its value bare: no "(pbk.)", no "https://doi.org/".
type Identifier struct {
	Scheme Scheme `json:"scheme"`
	Value  string `json:"value"`
}

// Other is a value in its source's own terms.
type Other struct {
	// Field is the source's name for it: "082", "M3", "classification".
	Field string `json:"field"`
	// Label is in words, if the reader knows them: "Dewey number".
	Label string `json:"label,omitempty"`
	Text  string `json:"text"`
}
