package oai

import (
	"net/url"
	"testing"

	"kartotek/client"
	standin "kartotek/internal/testing/standin/oai"
)

func TestABaseURLKeepsOnlyItsOwnQuery(t *testing.T) {
	t.Parallel()
	for address, want := range map[string]string{
		"/csw":                 "",
		"/csw?":                "",
		"/csw#a?b":             "",
		"/csw?verb=Identify":   "",
		"/csw?mode=oaipmh#top": "mode=oaipmh",
		"/i.php?page=oai&verb=ListRecords&metadataPrefix=oai_dc&set=a&journal=a%20b&": "page=oai&journal=a%20b",
	} {
		expect(t, address, BaseQuery(address), want)
	}
	p := New(nil, Options{URL: "/csw?a=1;2&a=%C3%A5&oai"})
	expect(t, "the query", p.query(request{Verb: identify}), url.Values{"a": {"1;2", "å"}, "oai": {""}, "verb": {"Identify"}})
}

func TestFaultBaseURLNeedsAQuery(t *testing.T) {
	t.Parallel()
	for _, also := range []standin.Fault{standin.AwkwardTokens, standin.NeedsSlash, standin.Redirect} {
		server, s := usual(t, standin.NeedsQuery, also)
		address := server.URL + "?mode=oaipmh"
		for given, want := range map[string]bool{server.URL: false, address: true} {
			found, _ := DetectAt(t.Context(), s.connection, given)
			expect(t, "whether "+given+" is a provider", found, want)
		}
		s.Provider = New(s.connection, Options{URL: address})
		s.harvest(client.Harvest{}).isWhole().warns()
	}
}
