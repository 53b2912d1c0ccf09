package authority

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"kartotek/client/transport"
	"kartotek/internal/biblio"
	"kartotek/internal/record"
)

// libris searches the Swedish union catalogue's agents, or the subject headings of id.kb.se.
type libris struct{ endpoint }

func (l libris) Describe(context.Context) (Offer, error) {
	if l.service.Scheme == sao {
		return Offer{Schemes: []biblio.Scheme{sao}, BatchSize: 1}, nil
	}
	return Offer{Schemes: []biblio.Scheme{biblio.Libris, biblio.VIAF, biblio.ORCID, biblio.ISNI, biblio.Wikidata}, BatchSize: 1}, nil
}

func (l libris) SearchAll(ctx context.Context, queries []Query) (all [][]Hit, err error) {
	for _, query := range queries {
		hits, err := l.Search(ctx, query)
		if err != nil {
			return nil, err
		}
		all = append(all, hits)
	}
	return all, nil
}

// librisWords keeps only letters and digits, in lower case, so that nothing typed is an operator.
func librisWords(typed string) string {
	return strings.Join(strings.FieldsFunc(strings.ToLower(norm.NFC.String(typed)), func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !unicode.IsMark(r)
	}), " ")
}

func (l libris) Search(ctx context.Context, query Query) (hits []Hit, err error) {
	words, limit := librisWords(query.searched()), cmp.Or(query.Limit, defaultLimit)
	if words == "" {
		return nil, nil
	}
	_, own, _ := strings.Cut(l.service.URL, "?")
	parameters, _ := url.ParseQuery(own) // what can be read of it
	parameters.Set("q", "("+words+") | ("+words+"*)")
	parameters.Set("_limit", strconv.Itoa(limit))
	parameters.Set("computedLabel", "sv")
	if l.service.Scheme == sao {
		parameters.Set("inScheme.@id", "https://id.kb.se/term/sao")
	}
	parameters["@type"] = l.types(query.Entity)
	body, err := l.ask(ctx, transport.Request{Path: "find.jsonld", Query: parameters, Header: http.Header{"Accept": {"application/ld+json"}}})
	if err != nil {
		return nil, err
	}
	if body.Member("items") == nil && body.Member("totalItems") == nil {
		return nil, l.service.Failed(errors.New("its reply is not a list of hits"))
	}
	for _, item := range each(body.Member("items")) {
		if plain(item.Member("@id")) != "" && len(hits) < limit {
			hits = append(hits, librisHit(item, query))
		}
	}
	return hits, nil
}

func (l libris) types(entity Entity) []string {
	switch {
	case l.service.Type != "":
		return []string{l.service.Type}
	case l.service.Scheme == sao && entity == Place:
		return []string{"Geographic"}
	case l.service.Scheme == sao:
		return nil
	case entity == Person:
		return []string{"Person", "Family"}
	case entity == Organisation:
		return []string{"Organization"}
	}
	return []string{"Person", "Family", "Organization"}
}

// labelOf is a text, or what a linked thing is called.
func labelOf(value *record.Node) string {
	for _, one := range each(value) {
		if one.Kind() != record.Object {
			return plain(one)
		}
		for _, name := range []string{"prefLabel", "label", "name", "computedLabel"} {
			if label := cmp.Or(labelOf(one.Member(name)), plain(one.Member(name+"ByLang", "sv"))); label != "" {
				return label
			}
		}
	}
	return ""
}

func librisHit(item *record.Node, query Query) Hit {
	address := plain(item.Member("@id"))
	hit := Hit{Name: cmp.Or(labelOf(item), address)}
	hit.Agent = agentOf(hit.Name, "", entityCalled(labelOf(item.Member("@type"))), query)
	family, given := labelOf(item.Member("familyName")), labelOf(item.Member("givenName"))
	if family+given != "" {
		hit.Agent = biblio.Agent{Family: family, Given: given}
		hit.Name = hit.Agent.Inverted()
	}
	if _, born, died := cutLife(", " + labelOf(item.Member("lifeSpan"))); born+died != "" {
		hit.Agent.Born, hit.Agent.Died = born, died
	}
	facts := []string{labelOf(item.Member("lifeSpan"))}
	for _, name := range []string{"marc:numeration", "marc:titlesAndOtherWordsAssociatedWithAName", "isPartOf", "hasOccupation", "hasBiographicalInformation", "description", "scopeNote"} {
		facts = append(facts, labelOf(item.Member(name)))
	}
	hit.Description = strings.Join(slices.DeleteFunc(facts, func(fact string) bool { return fact == "" }), " · ")

	own, _ := fromAddress(address)
	if own.Value == "" {
		own = biblio.Identifier{Scheme: biblio.URL, Value: address}
	}
	hit.add(own)
	for _, same := range slices.Concat(each(item.Member("exactMatch")), each(item.Member("sameAs"))) {
		other, _ := fromAddress(plain(same.Member("@id")))
		hit.add(other)
	}
	for _, number := range each(item.Member("identifiedBy")) {
		if scheme := schemeCalled(labelOf(number.Member("@type")) + " " + labelOf(number.Member("typeNote"))); scheme != "" {
			hit.add(biblio.Identifier{Scheme: scheme, Value: bare(plain(number.Member("value")))})
		}
	}
	return hit
}

// bare takes a well-known prefix off a value.
func bare(value string) string {
	id, _ := fromAddress(value)
	return cmp.Or(id.Value, value)
}
