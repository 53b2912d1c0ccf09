package oai

import (
	"encoding/xml"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"
	"time"
)

func TestRefusesWhatTheProtocolRefuses(t *testing.T) {
	const list = "verb=ListRecords&metadataPrefix=oai_dc"
	server := New(Options{Generated: 3})
	for query, want := range map[string]string{
		list: "", list + "&from=2020-01-01&until=2020-01-01&set=maps": "", "verb=Identify": "", "verb=ListSets": "", "verb=ListMetadataFormats": "",
		"": "badVerb", "verb=identify": "badVerb", "verb=Identify&verb=Identify": "badVerb",
		"verb=Identify&set=a": "badArgument", "verb=ListRecords": "badArgument", list + "&resumptionToken=a": "badArgument",
		"verb=ListRecords&resumptionToken=": "badArgument", list + "&set=a&set=b": "badArgument", list + "&from=2020": "badArgument",
		list + "&from=2020-01-01&until=2021-01-01T00:00:00Z": "badArgument", list + "&from=2021-01-01&until=2020-01-01": "badArgument",
		"verb=ListRecords&resumptionToken=a": "badResumptionToken", "verb=ListSets&resumptionToken=a": "badResumptionToken",
		"verb=ListRecords&metadataPrefix=mods": "cannotDisseminateFormat", list + "&set=map": "noRecordsMatch",
		"verb=GetRecord&metadataPrefix=oai_dc&identifier=oai:example.org:4": "idDoesNotExist", "verb=ListMetadataFormats&identifier=1": "idDoesNotExist",
	} {
		answer := httptest.NewRecorder()
		server.ServeHTTP(answer, httptest.NewRequest(http.MethodGet, "/?"+query, nil))
		var got struct {
			Error struct {
				Code string `xml:"code,attr"`
			} `xml:"http://www.openarchives.org/OAI/2.0/ error"`
		}
		if err := xml.Unmarshal(answer.Body.Bytes(), &got); err != nil || got.Error.Code != want || answer.Code != http.StatusOK {
			t.Errorf("%s gave %d %q, %v; want %q", query, answer.Code, got.Error.Code, err, want)
		}
	}
}

// A fault that changed nothing would let a client's test of it pass for no reason.
func TestEveryFaultShows(t *testing.T) {
	transcript := func(faults ...Fault) string {
		server := New(Options{Generated: 35, PageSize: 10, Now: func() time.Time { return Earliest }})
		server.SetFaults(faults...)
		var all strings.Builder
		ask := func(query string) string {
			answer := httptest.NewRecorder()
			server.ServeHTTP(answer, httptest.NewRequest(http.MethodGet, "/oai?"+query, nil))
			fmt.Fprintln(&all, answer.Code, answer.Header(), answer.Body)
			return answer.Body.String()
		}
		ask("verb=None")
		ask("verb=ListIdentifiers&metadataPrefix=oai_dc&from=2020-01-01T00:00:00Z")
		var second string
		for query, pages := "metadataPrefix=oai_dc", 0; pages < 4; pages++ {
			var page struct {
				Token string `xml:"ListRecords>resumptionToken"`
			}
			_ = xml.Unmarshal([]byte(ask("verb=ListRecords&"+query)), &page) // a fault may break it
			query = "resumptionToken=" + url.QueryEscape(page.Token)
			if pages == 0 {
				second = "verb=ListRecords&" + query
			}
		}
		ask(second)
		return all.String()
	}
	sound := transcript()
	if transcript() != sound {
		t.Fatal("two providers without faults differ")
	}
	for _, fault := range Faults {
		if transcript(fault) == sound {
			t.Errorf("%s changes nothing", fault)
		}
	}
}
