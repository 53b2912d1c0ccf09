package oai

import (
	"bytes"
	"net/http"
	"strings"
)

type reply struct {
	bytes.Buffer
	status int
	header http.Header
}

var escapes = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&quot;", "\r", "&#13;")

func escaped(text string) string {
	for _, special := range []byte("&<>\"\r") {
		if strings.IndexByte(text, special) >= 0 {
			return escapes.Replace(text)
		}
	}
	return text
}

func (out *reply) raw(parts ...string) {
	for _, part := range parts {
		out.WriteString(part)
	}
}

func (out *reply) element(name, text string) { out.raw("<", name, ">", escaped(text), "</", name, ">") }

func (out *reply) replace(pairs ...string) {
	replaced := strings.NewReplacer(pairs...).Replace(out.String())
	out.Reset()
	out.WriteString(replaced)
}

const (
	declaration    = `<?xml version="1.0" encoding="UTF-8"?>` + "\n"
	oaiNamespace   = "http://www.openarchives.org/OAI/2.0/"
	marcNamespace  = "http://www.loc.gov/MARC21/slim"
	dcDeclarations = ` xmlns:oai_dc="` + oaiNamespace + `oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/"`
	rootStart      = `<OAI-PMH xmlns="` + oaiNamespace + `"`
)

func (s *Server) layout() string {
	if s.options.DaysOnly {
		return days
	}
	return seconds
}

func (s *Server) writeHeader(out *reply, r Record) {
	if r.Deleted {
		out.raw(`<header status="deleted">`)
	} else {
		out.raw("<header>")
	}
	out.element("identifier", r.ID)
	out.element("datestamp", r.Datestamp.Format(s.layout()))
	for _, spec := range r.Sets {
		out.element("setSpec", spec)
	}
	out.raw("</header>")
}

func (s *Server) writeRecord(out *reply, r Record, prefix string) {
	out.raw("<record>")
	switch s.writeHeader(out, r); {
	case r.Deleted, s.strikes(NoMetadata, 1):
	case prefix == MARC:
		writeMARC(out, r)
	default:
		writeDublinCore(out, r)
	}
	out.raw("</record>\n")
}

func writeDublinCore(out *reply, r Record) {
	out.raw("<metadata><oai_dc:dc", dcDeclarations, ` xsi:schemaLocation="`, oaiNamespace, "oai_dc/ ", oaiNamespace, `oai_dc.xsd">`, "\n")
	for _, element := range r.Elements {
		if out.raw("<dc:", element.Name); element.Language != "" {
			out.raw(` xml:lang="`, escaped(element.Language), `"`)
		}
		out.raw(">", escaped(element.Text), "</dc:", element.Name, ">\n")
	}
	out.raw("</oai_dc:dc></metadata>")
}

var marcTags = map[string]string{"title": "245", "creator": "720", "subject": "653", "description": "520"}

// writeMARC gives a root that is named record too, as Alvin's own format has.
func writeMARC(out *reply, r Record) {
	out.raw(`<metadata><record xmlns="`, marcNamespace, `"><controlfield tag="001">`, escaped(r.ID), "</controlfield>")
	for _, element := range r.Elements {
		if tag := marcTags[element.Name]; tag != "" {
			out.raw(`<datafield tag="`, tag, `" ind1=" " ind2=" "><subfield code="a">`, escaped(element.Text), "</subfield></datafield>")
		}
	}
	out.raw("</record></metadata>")
}
