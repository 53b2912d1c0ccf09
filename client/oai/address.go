package oai

import (
	"maps"
	"net/url"
	"slices"
	"strings"
)

// arguments are the protocol's own. An address has them if it was copied from a request.
var arguments = []string{"verb", "identifier", "metadataPrefix", "set", "from", "until", "resumptionToken"}

// BaseQuery is the part of an address's query that belongs to the base URL, such as mode=oaipmh, as it was written.
func BaseQuery(address string) string {
	address, _, _ = strings.Cut(strings.TrimSpace(address), "#")
	_, query, _ := strings.Cut(address, "?")
	pairs := slices.DeleteFunc(strings.Split(query, "&"), func(pair string) bool {
		name, _, _ := strings.Cut(pair, "=")
		return pair == "" || slices.Contains(arguments, name)
	})
	return strings.Join(pairs, "&")
}

// query is a request's arguments, and those of the base URL.
func (p *Provider) query(asked request) url.Values {
	// Go would drop a pair that holds a semicolon. One that is badly escaped is dropped all the same.
	values, _ := url.ParseQuery(strings.ReplaceAll(p.baseQuery, ";", "%3B"))
	maps.Copy(values, asked.values())
	return values
}
