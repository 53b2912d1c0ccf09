package sru

import (
	"encoding/xml"
	"strings"

	"golang.org/x/text/unicode/norm"

	"kartotek/internal/biblio"
	"kartotek/internal/stdnum"
	"kartotek/internal/text"
)

// element is one of Dublin Core, which libraries fill with text from MARC.
type element struct {
	XMLName xml.Name
	Type    string `xml:"type,attr"`
	Text    string `xml:",chardata"`
}

var (
	year = text.Pattern(`\b[12]\d{3}\b`)
	// nameParts reads "Verdi, Giuseppe, 1813-1901 [Komponist]".
	nameParts = text.Pattern(`^(.+?)(?:,? (\d{3,4})-(\d{3,4})?\.?)?(?: \[([^\]]*)\])?$`)
	// closingStop is one that does not follow an initial.
	closingStop = text.Pattern(`([\p{Ll}\d\])]{2})\.$`)
)

func bare(s string) string {
	return closingStop().ReplaceAllString(strings.TrimRight(s, " /:;,="), "$1")
}

func parseDublinCore(source string) (d biblio.Description, err error) {
	var parsed struct {
		Elements []element `xml:",any"`
	}
	err = newDecoder(source).Decode(&parsed)
	for _, e := range parsed.Elements {
		e.Text = norm.NFC.String(strings.Join(strings.Fields(nonSorting.Replace(e.Text)), " "))
		if e.Text != "" && !e.addTo(&d) {
			d.Other = append(d.Other, biblio.Other{Field: e.XMLName.Local, Text: e.Text})
		}
	}
	return d, err
}

var nonSorting = strings.NewReplacer("\u0098", "", "\u009c", "")

// addTo reports whether the element found a place.
func (e element) addTo(d *biblio.Description) bool {
	switch name := e.XMLName.Local; {
	case name == "title" && d.Title == "":
		title, responsibility, _ := strings.Cut(bare(e.Text), " / ")
		d.Title, d.Subtitle, _ = strings.Cut(title, " : ")
		d.Responsibility = responsibility
	case name == "title", name == "alternative":
		d.OtherTitles = append(d.OtherTitles, bare(e.Text))
	case name == "creator":
		d.Agents = append(d.Agents, agent(e.Text, biblio.Author))
	case name == "contributor":
		d.Agents = append(d.Agents, agent(e.Text, "ctb"))
	case name == "publisher":
		publisher := bare(e.Text)
		if place, rest, hasPlace := strings.Cut(publisher, " : "); hasPlace {
			d.Places, publisher = append(d.Places, place), rest
		}
		d.Publishers = append(d.Publishers, publisher)
	case (name == "date" || name == "issued") && d.Issued == biblio.Date{}:
		d.Issued.Year = year().FindString(e.Text)
		d.Issued.Text = text.If(bare(e.Text) != d.Issued.Year, bare(e.Text))
	case name == "language" && biblio.LanguageCode(e.Text) != "":
		d.Languages = append(d.Languages, biblio.LanguageCode(e.Text))
	case name == "subject":
		d.Subjects = append(d.Subjects, biblio.Subject{Text: bare(e.Text)})
	case name == "description":
		d.Notes = append(d.Notes, e.Text)
	case name == "extent" && d.Extent == "":
		d.Extent = e.Text
	case name == "rights" && d.Rights == "":
		d.Rights = e.Text
	case name == "identifier", name == "id":
		identifier := e.identifier()
		if identifier.Scheme == "" {
			return false
		}
		d.Identifiers = append(d.Identifiers, identifier)
	default:
		return false
	}
	return true
}

func agent(written, role string) biblio.Agent {
	parts := nameParts().FindStringSubmatch(written)
	a := biblio.Person(bare(parts[1]))
	// What is in brackets may also be a remark, such as "from old catalog".
	if code := biblio.RoleCode(parts[4]); code != parts[4] {
		role = code
	}
	a.Born, a.Died, a.Roles = parts[2], parts[3], []string{role}
	return a
}

// identifier is without a scheme if it is of no known kind.
func (e element) identifier() biblio.Identifier {
	first, _, _ := strings.Cut(strings.TrimPrefix(e.Text, "ISBN "), " ")
	isbn, isNumber := stdnum.ISBN.Parse(first)
	switch {
	case e.XMLName.Local == "id", strings.HasSuffix(e.Type, ":IDN"):
		return biblio.Identifier{Scheme: biblio.Local, Value: e.Text}
	case strings.HasSuffix(e.Type, "ISSN"):
		return biblio.Identifier{Scheme: biblio.ISSN, Value: first}
	case isNumber && isbn.IsValid():
		return biblio.Identifier{Scheme: biblio.ISBN, Value: isbn.Compact()}
	case strings.HasPrefix(e.Text, "http://"), strings.HasPrefix(e.Text, "https://"):
		return biblio.Identifier{Scheme: biblio.URL, Value: e.Text}
	}
	return biblio.Identifier{}
}
