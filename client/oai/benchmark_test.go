package oai

import (
	"net/http"
	"net/http/httptest"
	"testing"

	standin "kartotek/internal/testing/standin/oai"
	"kartotek/internal/xmlscan"
)

// BenchmarkPage cleans and parses a hundred records in Dublin Core.
func BenchmarkPage(b *testing.B) {
	answer := httptest.NewRecorder()
	standin.New(standin.Options{Generated: 1000}).ServeHTTP(answer, httptest.NewRequest(http.MethodGet, "/?verb=ListRecords&metadataPrefix=oai_dc", nil))
	body := answer.Body.String()
	b.SetBytes(int64(len(body)))
	b.ReportAllocs()
	for b.Loop() {
		source, _, _ := xmlscan.Clean(body, "OAI-PMH")
		if got, err := parse(request{Verb: listRecords, Prefix: DublinCore}, document{source: source}); err != nil || len(got.entries) != 100 {
			b.Fatal(err)
		}
	}
}
