package authority

import (
	"net/url"
	"slices"
	"strings"

	"kartotek/internal/biblio"
	"kartotek/internal/text"
)

const (
	getty biblio.Scheme = "getty"
	sao   biblio.Scheme = "sao"
)

// register is a well-known scheme.
type register struct {
	scheme biblio.Scheme
	// prefixes turn a value into an address. The first is written, and all are read.
	prefixes []string
	// aliases are other words by which fields and vocabularies call it.
	aliases []string
}

var registers = []register{
	{biblio.Wikidata, []string{"http://www.wikidata.org/entity/", "https://www.wikidata.org/wiki/"}, []string{"qid"}},
	{biblio.VIAF, []string{"https://viaf.org/viaf/"}, nil},
	{biblio.Libris, []string{"https://libris.kb.se/"}, []string{"selibr"}},
	{biblio.GND, []string{"https://d-nb.info/gnd/", "https://lobid.org/gnd/"}, []string{"de588"}},
	{biblio.ORCID, []string{"https://orcid.org/"}, nil},
	{biblio.ISNI, []string{"https://isni.org/isni/"}, nil},
	{biblio.ROR, []string{"https://ror.org/"}, nil},
	{biblio.LCCN, []string{"http://id.loc.gov/authorities/names/"}, []string{"lcnaf", "naf"}},
	{"ulan", []string{"http://vocab.getty.edu/ulan/"}, nil},
	{"tgn", []string{"http://vocab.getty.edu/tgn/"}, nil},
	{"aat", []string{"http://vocab.getty.edu/aat/"}, nil},
	{getty, []string{"http://vocab.getty.edu/"}, nil},
	{"geonames", []string{"https://sws.geonames.org/", "https://www.geonames.org/"}, nil},
	{"cerl", []string{"https://data.cerl.org/thesaurus/"}, nil},
	{sao, []string{"https://id.kb.se/term/sao/"}, nil},
}

func registerOf(scheme biblio.Scheme) (register, bool) {
	at := slices.IndexFunc(registers, func(r register) bool { return r.scheme == scheme })
	if at < 0 {
		return register{scheme: scheme}, false
	}
	return registers[at], true
}

func isAddress(value string) bool {
	return strings.HasPrefix(value, "http://") || strings.HasPrefix(value, "https://")
}

func withoutProtocol(address string) string {
	_, rest, _ := strings.Cut(address, "://")
	return strings.TrimPrefix(rest, "www.")
}

// fromAddress reads an address in a well-known scheme. The value is "" for a bare prefix.
func fromAddress(address string) (biblio.Identifier, bool) {
	address, _, _ = strings.Cut(withoutProtocol(address), "#")
	for _, r := range registers {
		for _, prefix := range r.prefixes {
			if value, has := strings.CutPrefix(address+"/", withoutProtocol(prefix)); has {
				if unescaped, err := url.PathUnescape(value); err == nil {
					value = unescaped
				}
				return biblio.Identifier{Scheme: r.scheme, Value: strings.Trim(value, "/")}, true
			}
		}
	}
	return biblio.Identifier{}, false
}

// addresses are the ways to write an identifier as a URL, the usual one first.
func addresses(id biblio.Identifier) (all []string) {
	if isAddress(id.Value) {
		return []string{id.Value}
	}
	known, _ := registerOf(id.Scheme)
	for _, prefix := range known.prefixes {
		rest := strings.SplitN(prefix, "://", 2)[1] + escapeID(id.Value)
		all = append(all, prefix+escapeID(id.Value), "https://"+rest, "http://"+rest)
	}
	return all
}

// escapeID keeps the slashes that some ids have.
func escapeID(value string) string { return strings.ReplaceAll(url.PathEscape(value), "%2F", "/") }

var (
	wordStart = text.Pattern(`(\p{Ll})(\p{Lu})`)
	// fillers add nothing to a name such as viafId or "ORCID iD".
	fillers = strings.Fields("id ids identifier identifiers number no nr uri url link code")
)

// wordsOf splits a name such as "dc:sameAs" into folded words.
func wordsOf(name string) []string {
	return text.Words(strings.ReplaceAll(wordStart().ReplaceAllString(name, "$1 $2"), "_", " "))
}

// stemOf is a name without its spacing and fillers.
func stemOf(name string) string {
	return strings.Join(slices.DeleteFunc(wordsOf(name), func(word string) bool { return slices.Contains(fillers, word) }), "")
}

// schemeCalled is the well-known scheme that a name, label or code speaks of, or "".
func schemeCalled(name string) biblio.Scheme {
	words := append(wordsOf(name), stemOf(name))
	for _, r := range registers {
		if slices.ContainsFunc(words, func(word string) bool {
			return word == string(r.scheme) || word == string(r.scheme)+"id" || slices.Contains(r.aliases, word)
		}) {
			return r.scheme
		}
	}
	return ""
}

// calls reports whether a name stands for a scheme, well-known or not.
func calls(name string, scheme biblio.Scheme) bool {
	if known := schemeCalled(name); known != "" {
		return known == scheme
	}
	if scheme == biblio.URL {
		return strings.EqualFold(name, "url") || strings.EqualFold(name, "uri")
	}
	return stemOf(name) != "" && stemOf(name) == stemOf(string(scheme))
}

// Spell is an identifier on one line: "viaf:54154627".
func Spell(id biblio.Identifier) string {
	if id.Scheme == biblio.URL {
		return id.Value
	}
	return string(id.Scheme) + ":" + id.Value
}
