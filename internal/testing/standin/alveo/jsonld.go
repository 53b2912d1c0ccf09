package alveo

import (
	"maps"
	"slices"
	"strconv"
	"strings"
)

// The namespaces that the server itself cares about.
const (
	DC    = "http://purl.org/dc/terms/"
	AusNC = "http://ns.ausnc.org.au/schemas/ausnc_md_model/"
	OLAC  = "http://www.language-archives.org/OLAC/1.1/"

	vocabulary = "http://alveo.edu.au/vocabulary/"
	dada       = "http://purl.org/dada/schema/0.2#"
	rdf        = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
	marcrel    = "http://www.loc.gov/loc.terms/relators/"
	cld        = "http://purl.org/cld/terms/"
)

func (c *call) context() {
	const schemas = "http://ns.ausnc.org.au/schemas/"
	terms := map[string]string{
		"dada": dada, "alveo": "http://alveo.edu.au/schema/", "ausnc": AusNC, "dc": DC, "olac": OLAC, "rdf": rdf,
		"austalk": "http://ns.austalk.edu.au/", "bibo": "http://purl.org/ontology/bibo/", "foaf": "http://xmlns.com/foaf/0.1/",
		"purl": "http://purl.org/", "schema": "http://schema.org/", "xsd": "http://www.w3.org/2001/XMLSchema#",
	}
	for _, corpus := range []string{"ace", "austlit", "cooee", "gcsause", "ice"} {
		terms[corpus] = schemas + corpus + "/"
	}
	for _, term := range []string{"commonProperties", "type", "start", "end", "label"} {
		terms[term] = dada + term
	}
	if c.is36() {
		maps.Copy(terms, map[string]string{
			"dc": "http://purl.org/dc/elements/1.1/", "dcterms": DC, "alveov": vocabulary, "marcrel": marcrel, "cld": cld,
			"faims": "http://fedarch.org/schema/", "dbp": "http://dbpedia.org/ontology/",
		})
	}
	context := object{}
	for term, uri := range terms {
		context[term] = object{"@id": uri}
	}
	c.send(object{"@context": context})
}

func textOf(value any) string {
	switch value := value.(type) {
	case string:
		return value
	case float64:
		return strconv.FormatFloat(value, 'f', -1, 64)
	case bool:
		return strconv.FormatBool(value)
	case object:
		return textOf(value["@id"]) + textOf(value["@value"])
	}
	return ""
}

func objectOf(value any) object {
	members, _ := value.(object)
	return members
}

func listOf(value any) []any {
	if list, isList := value.([]any); isList || value == nil {
		return list
	}
	return []any{value}
}

// expand gives the URI of a key. A prefix without a context stays as it is, and a bare word gives "".
func expand(key string, context object) string {
	prefix, rest, hasPrefix := strings.Cut(key, ":")
	switch {
	case key == "@type":
		return rdf + "type"
	case strings.HasPrefix(key, "@"):
		return ""
	case context[prefix] != nil:
		return textOf(context[prefix]) + rest
	case hasPrefix:
		return key
	}
	return ""
}

// triples reads one flat node. null and [] yield nothing.
func triples(node, context object) Values {
	values := Values{}
	for key, value := range node {
		predicate := expand(key, context)
		for _, each := range listOf(value) {
			text := textOf(each)
			if key == "@type" {
				text = expand(text, context)
			}
			if predicate != "" && each != nil && !slices.Contains(values[predicate], text) {
				values[predicate] = append(values[predicate], text)
			}
		}
	}
	return values
}

func triplesOf(node any) Values { return triples(objectOf(node), objectOf(objectOf(node)["@context"])) }

func localName(uri string) string { return uri[strings.LastIndexAny(uri, "/#:")+1:] }
