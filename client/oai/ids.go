package oai

import (
	"net/url"
	"strings"

	"kartotek/client"
	"kartotek/internal/text"
)

var (
	alvinID = text.Pattern(`(?i)^oai:alvin\.org:(\d+)$`)
	// alvinURN is a record's permanent name, alone or in a resolver's URL.
	alvinURN = text.Pattern(`(?i)^(?:https?://\S*[/=])?urn(?::|%3A)nbn(?::|%3A)se(?::|%3A)alvin(?::|%3A)portal(?::|%3A)record-(\d+)$`)
)

// ResolveID implements client.IDResolver, for the URL of a GetRecord and for the URN of a record of Alvin's.
func (p *Provider) ResolveID(reference string) string {
	trimmed := strings.TrimSpace(reference)
	if address, err := url.Parse(trimmed); err == nil && address.Query().Get("verb") == string(getRecord) && address.Query().Has("identifier") {
		return address.Query().Get("identifier")
	}
	if match := alvinURN().FindStringSubmatch(trimmed); match != nil {
		return "oai:ALVIN.org:" + match[1]
	}
	return trimmed
}

// Origin implements client.OriginFinder. A provider that has harvested Alvin has ids of its own, but keeps the URN.
func (p *Provider) Origin(r client.Record) string {
	names := []string{r.ID}
	for _, identifier := range r.Content.Member("identifier").Children() {
		names = append(names, strings.TrimSpace(identifier.Text()))
	}
	match := alvinID().FindStringSubmatch(r.ID)
	for i := 0; match == nil && i < len(names); i++ {
		match = alvinURN().FindStringSubmatch(names[i])
	}
	if match == nil {
		return ""
	}
	return "alvin-record/" + match[1]
}
