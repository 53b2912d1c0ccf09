package crosswalk

import (
	"slices"
	"strings"
	"unicode/utf8"

	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// Element is one of the fifteen of Dublin Core.
type Element string

const (
	title       Element = "title"
	creator     Element = "creator"
	subject     Element = "subject"
	description Element = "description"
	publisher   Element = "publisher"
	contributor Element = "contributor"
	date        Element = "date"
	kind        Element = "type"
	format      Element = "format"
	identifier  Element = "identifier"
	derivedFrom Element = "source"
	language    Element = "language"
	relation    Element = "relation"
	coverage    Element = "coverage"
	rights      Element = "rights"
)

var elements = []Element{title, creator, subject, description, publisher, contributor, date, kind, format, identifier, derivedFrom, language, relation, coverage, rights}

// dublinCoreType is the type of a harvested record that is Dublin Core already.
const dublinCoreType = "oai_dc"

// Statement is one element with its value.
type Statement struct {
	Element Element
	Text    string
	// from are the values that Text holds.
	from []*schema.Slot
}

// DublinCore gives the record's statements. Codes are worded in the language of its type.
func (s *Source) DublinCore() []Statement {
	if d, is := s.description(); is {
		return s.withOwnID(slices.DeleteFunc((&copier{source: s}).describedStatements(d), func(one Statement) bool { return one.Text == "" }))
	}
	switch {
	case isAlvinRecord(s.Type, s.Content):
		return s.alvinStatements()
	case s.Type.Name == dublinCoreType:
		return s.ownStatements()
	}
	return s.guessedStatements()
}

func (s *Source) ownStatements() []Statement {
	var statements []Statement
	for _, member := range instances(s.root()) {
		if element := Element(named(member).Name); slices.Contains(elements, element) && member.Node.Kind() == record.String {
			statements = append(statements, Statement{element, member.Node.Text(), []*schema.Slot{member}})
		}
	}
	return statements
}

const xmlStart = `<?xml version="1.0" encoding="UTF-8"?>
<oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://www.openarchives.org/OAI/2.0/oai_dc/ http://www.openarchives.org/OAI/2.0/oai_dc.xsd">
`

// Unlike encoding/xml, this leaves line ends and quotes readable.
var escapeXML = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", "\r", "&#xD;")

// XML writes the record as oai_dc. A character that XML cannot hold becomes U+FFFD, with a warning.
func (s *Source) XML() string {
	var xml strings.Builder
	xml.WriteString(xmlStart)
	for _, statement := range s.DublinCore() {
		replaced := 0
		var value strings.Builder
		for rest := statement.Text; rest != ""; {
			r, size := utf8.DecodeRuneInString(rest)
			if r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xFFFE || r == 0xFFFF || r == utf8.RuneError && size == 1 {
				r = utf8.RuneError
				replaced++
			}
			value.WriteRune(r)
			rest = rest[size:]
		}
		name := "dc:" + string(statement.Element)
		if replaced > 0 {
			s.warn("%s has %s that XML cannot hold, written as U+FFFD", name, text.Count(replaced, "character"))
		}
		xml.WriteString("  <" + name + ">" + escapeXML.Replace(value.String()) + "</" + name + ">\n")
	}
	return xml.String() + "</oai_dc:dc>"
}
