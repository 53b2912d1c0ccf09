package authority

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"

	"kartotek/client/transport"
	"kartotek/internal/biblio"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

const (
	// defaultBatchSize is what OpenRefine sends to a service that names none.
	defaultBatchSize = 10
	maxBatchSize     = 50
)

// entityTypes are the ids by which the presets know entities.
var entityTypes = map[string]map[Entity]string{
	"wikidata": {Person: "Q5", Organisation: "Q43229"},
	"gnd":      {Person: "DifferentiatedPerson", Organisation: "CorporateBody", Place: "PlaceOrGeographicName"},
	"getty":    {Person: "/ulan", Organisation: "/ulan", Place: "/tgn"},
	"viaf":     {Person: "/people/person", Organisation: "/organization/organization", Place: "/location/location"},
}

// property holds an entity's identifier in another scheme.
type property struct {
	ID     string `json:"id"`
	scheme biblio.Scheme
}

var wikidataProperties = []property{
	{"P214", biblio.VIAF}, {"P5587", biblio.Libris}, {"P496", biblio.ORCID}, {"P227", biblio.GND},
	{"P213", biblio.ISNI}, {"P6782", biblio.ROR}, {"P1566", "geonames"},
}

// reconciler speaks versions 0.1 and 0.2 of the Reconciliation Service API. It reads
// leniently, since real services break the specification, and follows no address in a manifest.
type reconciler struct {
	endpoint
	manifest atomic.Pointer[manifest]
}

type manifest struct {
	scheme    biblio.Scheme
	view      string
	batchSize int
}

func (r *reconciler) read(ctx context.Context) (*manifest, error) {
	if known := r.manifest.Load(); known != nil {
		return known, nil
	}
	body, err := r.ask(ctx, transport.Request{URL: r.service.URL, Header: http.Header{"Accept": {"application/json"}}})
	if err != nil {
		return nil, err
	}
	if body.Member("name") == nil && body.Member("identifierSpace") == nil {
		return nil, r.service.Failed(errors.New("its reply is not the manifest of a reconciliation service"))
	}
	m := &manifest{view: plain(body.Member("view", "url")), batchSize: defaultBatchSize}
	if size, err := strconv.Atoi(plain(body.Member("batchSize"))); err == nil && size > 0 {
		m.batchSize = min(size, maxBatchSize)
	}
	inSpace, _ := fromAddress(plain(body.Member("identifierSpace")))
	inView, _ := fromAddress(m.view)
	m.scheme = cmp.Or(r.service.Scheme, inSpace.Scheme, inView.Scheme, biblio.Scheme(r.service.Name))
	r.manifest.Store(m)
	return m, nil
}

func (r *reconciler) Describe(ctx context.Context) (Offer, error) {
	m, err := r.read(ctx)
	if err != nil {
		return Offer{}, err
	}
	offer := Offer{Schemes: []biblio.Scheme{m.scheme}, BatchSize: m.batchSize}
	switch _, isKnown := registerOf(m.scheme); {
	case m.scheme == biblio.Wikidata:
		for _, p := range wikidataProperties {
			offer.Schemes = append(offer.Schemes, p.scheme)
		}
	case m.scheme == getty:
		offer.Schemes = append(offer.Schemes, "ulan", "tgn", "aat")
	case !isKnown && m.address("id") != "":
		offer.Schemes = append(offer.Schemes, biblio.URL)
	}
	return offer, nil
}

func (r *reconciler) Search(ctx context.Context, query Query) ([]Hit, error) {
	hits, err := r.SearchAll(ctx, []Query{query})
	if err != nil {
		return nil, err
	}
	return hits[0], nil
}

func (r *reconciler) SearchAll(ctx context.Context, queries []Query) (all [][]Hit, err error) {
	m, err := r.read(ctx)
	if err != nil {
		return nil, err
	}
	for batch := range slices.Chunk(queries, m.batchSize) {
		hits, err := r.match(ctx, m, batch)
		if err != nil {
			return nil, err
		}
		if err := r.extend(ctx, m, batch, hits); err != nil {
			return nil, err
		}
		all = append(all, hits...)
	}
	return all, nil
}

type wireQuery struct {
	Query string `json:"query"`
	Type  string `json:"type,omitempty"`
	Limit int    `json:"limit"`
}

func (r *reconciler) match(ctx context.Context, m *manifest, batch []Query) ([][]Hit, error) {
	hits, sent := make([][]Hit, len(batch)), map[string]wireQuery{}
	for at, query := range batch {
		name := query.searched()
		if m.scheme == biblio.Wikidata && query.Entity != Place && query.Entity != Organisation {
			name = biblio.Person(name).Direct() // as its labels are
		}
		if len(text.Words(name)) > 0 {
			sent[fmt.Sprint("q", at)] = wireQuery{name, cmp.Or(r.service.Type, entityTypes[r.service.Name][query.Entity]), cmp.Or(query.Limit, defaultLimit)}
		}
	}
	if len(sent) == 0 {
		return hits, nil
	}
	encoded, _ := json.Marshal(sent) // texts and numbers cannot fail
	body, err := r.post(ctx, "queries", encoded)
	if err != nil {
		return nil, err
	}
	for at, query := range batch {
		key := fmt.Sprint("q", at)
		asked, isSent := sent[key]
		answer := body.Member(key)
		// Silence is not "no such name".
		if said := cmp.Or(complaint(answer), text.If(answer == nil, cmp.Or(complaint(body), "it left a query unanswered"))); isSent && said != "" {
			return nil, r.service.Failed(errors.New(transport.Quote(said)))
		}
		if answer.Kind() != record.Array {
			answer = answer.Member("result")
		}
		for _, candidate := range each(answer) {
			if plain(candidate.Member("id")) != "" && len(hits[at]) < asked.Limit {
				hits[at] = append(hits[at], m.hit(candidate, query))
			}
		}
	}
	return hits, nil
}

func (m *manifest) hit(candidate *record.Node, query Query) Hit {
	id := plain(candidate.Member("id"))
	hit := Hit{
		Name: cmp.Or(plain(candidate.Member("name")), id), Description: plain(candidate.Member("description")),
		Identifiers: m.identifiers(id), IsMatch: candidate.Member("match").Text() == "true",
	}
	_ = json.Unmarshal([]byte(plain(candidate.Member("score"))), &hit.Score) // it may have none
	var entity Entity
	for _, kind := range each(candidate.Member("type")) {
		entity = cmp.Or(entity, entityCalled(plain(kind)+" "+plain(kind.Member("id"))+" "+plain(kind.Member("name"))))
	}
	hit.Agent = agentOf(hit.Name, hit.Description, cmp.Or(entity, query.Entity), query)
	hit.Agent.Identifiers = hit.Identifiers
	return hit
}

func (m *manifest) identifiers(id string) []biblio.Identifier {
	if known, is := fromAddress(id); is && known.Value != "" {
		return []biblio.Identifier{known}
	}
	found := []biblio.Identifier{{Scheme: m.scheme, Value: id}}
	switch _, isKnown := registerOf(m.scheme); {
	case m.scheme == getty:
		if inVocabulary, _ := fromAddress(addresses(found[0])[0]); inVocabulary.Scheme != getty && inVocabulary.Value != "" {
			return []biblio.Identifier{inVocabulary, found[0]}
		}
	case !isKnown && m.address(id) != "":
		return append(found, biblio.Identifier{Scheme: biblio.URL, Value: m.address(id)})
	}
	return found
}

// address is where an entity is shown, or "".
func (m *manifest) address(id string) string {
	switch {
	case isAddress(id):
		return id
	case isAddress(m.view) && strings.Contains(m.view, "{{id}}"):
		return strings.ReplaceAll(m.view, "{{id}}", strings.ReplaceAll(transport.EscapeSegment(id), "%2F", "/"))
	}
	return ""
}

// extend gives Wikidata's hits their numbers in other schemes, for records that have no place for its own.
func (r *reconciler) extend(ctx context.Context, m *manifest, batch []Query, hits [][]Hit) error {
	var request struct {
		IDs        []string   `json:"ids"`
		Properties []property `json:"properties"`
	}
	for _, p := range wikidataProperties {
		if slices.ContainsFunc(batch, func(q Query) bool { return slices.Contains(q.Wanted, p.scheme) && !slices.Contains(q.Wanted, m.scheme) }) {
			request.Properties = append(request.Properties, p)
		}
	}
	for _, hit := range slices.Concat(hits...) {
		request.IDs = append(request.IDs, hit.Identifiers[0].Value)
	}
	if m.scheme != biblio.Wikidata || len(request.Properties) == 0 || len(request.IDs) == 0 {
		return nil
	}
	request.IDs = slices.Compact(slices.Sorted(slices.Values(request.IDs)))
	encoded, _ := json.Marshal(request) // texts cannot fail
	body, err := r.post(ctx, "extend", encoded)
	if err != nil {
		return err
	}
	if body.Member("rows") == nil {
		return r.service.Failed(errors.New(transport.Quote(cmp.Or(complaint(body), "it gave no numbers in other schemes"))))
	}
	for _, ofQuery := range hits {
		for at := range ofQuery {
			ofQuery[at].extend(request.Properties, body.Member("rows", ofQuery[at].Identifiers[0].Value))
		}
	}
	return nil
}

func (h *Hit) extend(properties []property, row *record.Node) {
	for _, p := range properties {
		for _, value := range each(row.Member(p.ID)) {
			h.add(biblio.Identifier{Scheme: p.scheme, Value: cmp.Or(plain(value.Member("str")), plain(value.Member("int")), plain(value.Member("id")))})
		}
	}
}

// add keeps the first identifier in each scheme.
func (h *Hit) add(id biblio.Identifier) {
	if id.Value != "" && len(biblio.Values(h.Identifiers, id.Scheme)) == 0 {
		h.Identifiers = append(h.Identifiers, id)
		h.Agent.Identifiers = h.Identifiers
	}
}
