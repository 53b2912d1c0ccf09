package oai

import (
	"maps"
	"net/http"
	"net/url"
	"slices"
	"time"
)

const (
	days    = time.DateOnly
	seconds = "2006-01-02T15:04:05Z"
)

// refusal is one of the protocol's errors.
type refusal struct{ code, text string }

var verbs = map[string]struct {
	required, optional []string
	isList             bool
	answer             func(*Server, *reply, string, url.Values) *refusal
}{
	"Identify":            {answer: (*Server).identify},
	"ListMetadataFormats": {optional: []string{"identifier"}, answer: (*Server).listFormats},
	"ListSets":            {isList: true, answer: (*Server).listSets},
	"ListIdentifiers":     {[]string{"metadataPrefix"}, []string{"from", "until", "set"}, true, (*Server).list},
	"ListRecords":         {[]string{"metadataPrefix"}, []string{"from", "until", "set"}, true, (*Server).list},
	"GetRecord":           {required: []string{"identifier", "metadataPrefix"}, answer: (*Server).getRecord},
}

func check(args url.Values) *refusal {
	verb, known := verbs[args.Get("verb")]
	if !known || len(args["verb"]) > 1 {
		return &refusal{"badVerb", "The verb is missing, repeated or unknown."}
	}
	if verb.isList && args.Has("resumptionToken") {
		verb.required, verb.optional = []string{"resumptionToken"}, nil
	}
	for name, values := range args {
		if name != "verb" && !slices.Contains(verb.required, name) && !slices.Contains(verb.optional, name) || len(values) > 1 || values[0] == "" {
			return &refusal{"badArgument", "The argument " + name + " is empty, repeated or not allowed here."}
		}
	}
	for _, name := range verb.required {
		if !args.Has(name) {
			return &refusal{"badArgument", "The argument " + name + " is missing."}
		}
	}
	if prefix := args.Get("metadataPrefix"); prefix != "" && prefix != DublinCore && prefix != MARC {
		return &refusal{"cannotDisseminateFormat", "There is no such format."}
	}
	return nil
}

func (s *Server) answer(out *reply, address string, args url.Values) {
	out.raw(declaration, rootStart, ` xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">`, "\n")
	out.element("responseDate", s.options.Now().UTC().Format(seconds))
	refused := check(args)
	out.raw("<request")
	for _, name := range slices.Sorted(maps.Keys(args)) {
		if refused == nil {
			out.raw(" ", name, `="`, escaped(args.Get(name)), `"`)
		}
	}
	out.raw(">", escaped(address), "</request>\n")
	if start, verb := out.Len(), args.Get("verb"); refused == nil {
		out.raw("<", verb, ">\n")
		refused = verbs[verb].answer(s, out, address, args)
		if out.raw("</", verb, ">"); refused != nil {
			out.Truncate(start)
		}
	}
	if refused != nil {
		if s.has(InventedCode) {
			refused = &refusal{"internalError", refused.text} // the usual ones are shared by all servers
		}
		if s.has(ErrorWith422) {
			out.status = http.StatusUnprocessableEntity
		}
		out.raw(`<error code="`, refused.code, `">`, escaped(refused.text), "</error>")
	}
	out.raw("\n</OAI-PMH>\n")
}

func (s *Server) identify(out *reply, address string, _ url.Values) *refusal {
	deleted, granularity := "persistent", "YYYY-MM-DDThh:mm:ssZ"
	if s.options.ForgetsDeletions {
		deleted = "no"
	}
	if s.options.DaysOnly {
		granularity = "YYYY-MM-DD"
	}
	out.element("repositoryName", "Stand-in provider")
	out.element("baseURL", address)
	out.element("protocolVersion", "2.0")
	out.element("adminEmail", "admin@example.org")
	out.element("earliestDatestamp", Earliest.Format(s.layout()))
	out.element("deletedRecord", deleted)
	out.element("granularity", granularity)
	out.raw(`<description><oai-identifier xmlns="`, oaiNamespace, `oai-identifier">`)
	out.element("scheme", "oai")
	out.element("repositoryIdentifier", s.options.Repository)
	out.raw("</oai-identifier></description>")
	return nil
}

func (s *Server) find(id string) (Record, *refusal) {
	if place, known := s.placeOf(id); known {
		if r := s.record(place); !r.Deleted || !s.options.ForgetsDeletions {
			return r, nil
		}
	}
	return Record{}, &refusal{"idDoesNotExist", "There is no such record."}
}

func (s *Server) listFormats(out *reply, _ string, args url.Values) *refusal {
	if _, refused := s.find(args.Get("identifier")); refused != nil && args.Has("identifier") {
		return refused
	}
	for _, format := range [][3]string{
		{DublinCore, oaiNamespace + "oai_dc.xsd", oaiNamespace + "oai_dc/"},
		{MARC, "http://www.loc.gov/standards/marcxml/schema/MARC21slim.xsd", marcNamespace},
	} {
		out.raw("<metadataFormat>")
		out.element("metadataPrefix", format[0])
		out.element("schema", format[1])
		out.element("metadataNamespace", format[2])
		out.raw("</metadataFormat>")
	}
	return nil
}

var noSets = &refusal{"noSetHierarchy", "There are no sets."}

func (s *Server) listSets(out *reply, _ string, args url.Values) *refusal {
	if s.options.NoSets {
		return noSets
	} else if args.Has("resumptionToken") {
		return badToken
	}
	for _, set := range Sets {
		out.raw("<set>")
		out.element("setSpec", set.Spec)
		out.element("setName", set.Name)
		out.raw("<setDescription><oai_dc:dc", dcDeclarations, ">")
		out.element("dc:description", "The collection "+set.Name+".")
		out.raw("</oai_dc:dc></setDescription></set>")
	}
	return nil
}

func (s *Server) getRecord(out *reply, _ string, args url.Values) *refusal {
	r, refused := s.find(args.Get("identifier"))
	if refused == nil {
		s.writeRecord(out, r, args.Get("metadataPrefix"))
	}
	return refused
}
