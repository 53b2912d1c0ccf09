package crosswalk

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"kartotek/client/local/sample"
	"kartotek/internal/app/starter"
	"kartotek/internal/biblio"
	"kartotek/internal/record"
	"kartotek/internal/testing/corapools"
	"kartotek/internal/testing/need"
	"kartotek/schema"
	"kartotek/schema/cora"
)

// wantDescription takes the description as JSON without its quotes, and the labels of what is left over.
func wantDescription(t *testing.T, s *Source, want string, wantLeft ...string) {
	t.Helper()
	d, leftovers := s.Describe()
	if got, want := strings.ReplaceAll(d.Node().Compact(), `"`, ""), strings.NewReplacer("\n", "", "\t", "").Replace(want); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	var left []string
	for _, one := range leftovers {
		if !one.Withheld {
			left = append(left, one.Label)
		}
	}
	if !slices.Equal(left, wantLeft) {
		t.Errorf("left over: %q, want %q", left, wantLeft)
	}
}

func ofSample(typeName, content string) Record {
	return Record{"", sample.Schema(typeName).Type(typeName), record.MustParse(content)}
}

func TestTheSamplesTypesAndAnArchivalUnitAreDescribed(t *testing.T) {
	var unit *schema.Type
	for _, set := range starter.Sets() {
		for _, offered := range set.Types {
			if offered.Name == "Unit" {
				unit = offered.Schema.Type(offered.Name)
			}
		}
	}
	linked := shelf{
		"verdi": ofSample("Person", `{"name":"Verdi, Giuseppe","born":"1813-10-10","died":"ca. 1901","wikidata":"Q7317","otherNames":[{"name":"Peppino"}]}`),
		"selma": ofSample("Person", `{"name":"Selma Lagerlöf"}`),
		"paris": ofSample("Place", `{"name":"Paris"}`),
		"fonds": {"fonds", unit, record.MustParse(`{"title":"Estate"}`)},
	}
	of := func(typeName, content string) *Source { return NewSource(ofSample(typeName, content), linked.resolve) }
	wantDescription(t, of("Book", `{"title":"Cafe\u0301","subtitle":"b","year":"1888/1890","language":"ger","genre":"Novel","subjects":["Love"],"places":["paris"],
		"creators":[{"person":"verdi"},{"person":"selma","role":"translator"},{"person":"gone","role":"editor"}],
		"publication":{"publisher":"Baudry","place":"paris","firstEdition":true},"otherTitles":[{"title":"C","language":"eng"}],
		"extent":{"volumes":1,"pages":502,"height":21.5},"isbn":"0-306-40615-2","shelfMark":"Hc 2"}`),
		`{kind:book,title:Café,subtitle:b,otherTitles:[C],
		agents:[{family:Verdi,given:Giuseppe,born:1813,died:ca. 1901,roles:[aut],identifiers:[{scheme:wikidata,value:Q7317}]},{name:Selma Lagerlöf,roles:[trl]}],
		places:[Paris],publishers:[Baudry],issued:{year:1888,endYear:1890},languages:[ger],extent:1 volume, 502 pages,dimensions:21.5 cm,
		subjects:[{kind:genre,text:Novel},{text:Love},{kind:place,text:Paris}],identifiers:[{scheme:isbn,value:0-306-40615-2}],shelfMark:Hc 2}`,
		"Creators › Person", "Creators › Role", "Publication › First edition", "Other titles › Language")
	wantDescription(t, of("Letter", `{"title":"A","date":"1844-01-11","creators":[{"person":"selma","role":"scribe"}],"form":"open-letter","writtenAt":"paris",
		"physical":{"leaves":1},"transcription":"Dear","rights":"public-domain"}`),
		`{kind:letter,title:A,agents:[{name:Selma Lagerlöf,roles:[`+biblio.RoleCode("scribe")+`]}],places:[Paris],issued:{year:1844,month:01,day:11},extent:1 leaf,
		subjects:[{kind:genre,text:Open letter}],rights:Public domain}`, "Transcription")
	wantDescription(t, of("Photograph", `{"title":"A","date":"ca. 1868","people":["verdi"],"place":"paris","size":{"height":9,"width":12}}`),
		`{kind:image,title:A,issued:{year:1868,text:ca. 1868},dimensions:9 cm x 12 cm,subjects:[{kind:place,text:Paris},{kind:person,text:Verdi, Giuseppe}]}`)
	wantDescription(t, NewSource(Record{"", unit, record.MustParse(`{"referenceCode":"F1/A","title":"Letters","level":"series","parent":"fonds","date":"188X",
		"extent":"2 boxes","creators":["selma"],"scopeAndContent":"To all","accessConditions":"Open","languages":["Swedish","Elvish"],"notes":"Damp"}`)}, linked.resolve),
		`{kind:collection,title:Letters,agents:[{name:Selma Lagerlöf,roles:[aut]}],issued:{text:188X},languages:[swe],extent:2 boxes,summary:To all,notes:[Damp],
		host:{title:Estate},shelfMark:F1/A,rights:Open}`, "Level", "Languages")
}

func TestHarvestedDublinCoreIsDescribed(t *testing.T) {
	wantDescription(t, harvested(`{"title":["A","B"],"creator":["Verdi, Giuseppe, 1813-1901"],"contributor":["Selma Lagerlöf"],"description":["One","Two"],
		"date":["2015-03-02T10:00:00Z","1999-05"],"type":["info:eu-repo/semantics/doctoralThesis","Text","Peer reviewed"],"language":["en_US"],"coverage":["Lund","1850-1900"],
		"identifier":["https://doi.org/10.1000/a%281%29","urn:isbn:9780306406157","1234567890","http://hdl.example/1","oai:example.org:1"],"relation":["C"]}`),
		`{kind:thesis,title:A,otherTitles:[B],agents:[{family:Verdi,given:Giuseppe,born:1813,died:1901,roles:[aut]},{name:Selma Lagerlöf,roles:[ctb]}],
		issued:{year:1999,month:05},languages:[eng],summary:One,notes:[Two],subjects:[{kind:genre,text:Peer reviewed},{kind:place,text:Lund},{kind:period,text:1850-1900}],
		identifiers:[{scheme:doi,value:10.1000/a(1)},{scheme:isbn,value:9780306406157},{scheme:local,value:1234567890},{scheme:url,value:http://hdl.example/1}]}`,
		"Date", "Relation")
}

func TestAlvinsXMLIsDescribedWithoutADefinition(t *testing.T) {
	king := embedded("person", "1", authority("family", "Vasa", "given", "Gustav", "numeration", "II")+authority("family", "Second")+
		"<personInfo>"+year("birthDate", "1594")+year("deathDate", "1632")+`</personInfo><identifier type="viaf">34594730</identifier>`)
	office := embedded("organisation", "1", authority("corporateName", "Kansliet, Stockholm", "subordinate", "Arkivet"))
	content := fromXML(t, `<record>`+alvinInfo+`<typeOfResource>car</typeOfResource><title><mainTitle>A</mainTitle><subtitle>b</subtitle></title>
		<agent type="person">`+king+`<role>ctg</role><role>fmo</role></agent><agent type="organisation">`+office+`</agent>
		<originDate>`+year("startDate", "1620")+year("endDate", "1630")+`<displayDate>1620s</displayDate></originDate>
		<note noteType="internal">Stolen?</note><identifier type="doi">10.1000/x</identifier></record>`)
	wantDescription(t, NewSource(Record{"", schema.Untyped(""), content}, shelf{}.resolve),
		`{kind:map,title:A,subtitle:b,agents:[{family:Vasa,given:Gustav,addition:II,born:1594,died:1632,roles:[ctg,fmo],identifiers:[{scheme:viaf,value:34594730}]},
		{isOrganisation:true,name:Kansliet, Stockholm. Arkivet,roles:[ctb]}],issued:{year:1620,endYear:1630,text:1620s},
		identifiers:[{scheme:doi,value:10.1000/x},{scheme:urn,value:urn:nbn:se:alvin:portal:record-7}]}`, "note")
}

func TestAnArticleIsTheSameAfterBeingADivaOutput(t *testing.T) {
	want := biblio.Description{
		Kind: biblio.Article, Title: "A", Subtitle: "b", Issued: biblio.Date{Year: "1970", Month: "08", Day: "14"}, Summary: "On water",
		Agents: []biblio.Agent{
			{Family: "Frank", Given: "Henry", Roles: []string{"aut"}, Identifiers: []biblio.Identifier{{Scheme: biblio.ORCID, Value: "0000-0002-1825-0097"}}},
			{Family: "Lund", Given: "Åsa", Born: "1950", Roles: []string{"edt"}},
		},
		Host:        biblio.Host{Title: "Science", Volume: "169", Issue: "3946", FirstPage: "635", LastPage: "641", Identifiers: []biblio.Identifier{{Scheme: biblio.ISSN, Value: "0036-8075"}}},
		Identifiers: []biblio.Identifier{{Scheme: biblio.DOI, Value: "10.1126/science.169.3946.635"}},
	}
	output := corapools.Pool(t, "diva").Types(cora.Options{Language: "en"}).Of("divaOutput")
	made, err := Described(want).Copy(output, Options{})
	if err != nil {
		t.Fatal(err)
	}
	if got, _ := NewSource(Record{"", output, made.Content}, shelf{}.resolve).Describe(); got.Node().Compact() != want.Node().Compact() {
		t.Errorf("got\n%s\nwant\n%s\nfrom\n%s", got.Node().Compact(), want.Node().Compact(), made.Content.Compact())
	}
	wantDescription(t, Described(want), strings.ReplaceAll(want.Node().Compact(), `"`, ""))
	wantStatements(t, Described(biblio.Description{Title: "A", Agents: want.Agents}), "title=A", "creator=Frank, Henry", "contributor=Lund, Åsa")
}

func TestSecretsAndInternalNotesDoNotGoOut(t *testing.T) {
	guarded := typeOf("Thing", `"title":{"type":"string","format":"password"},"name":`+aText+`,"apiKey":`+aText+`,"internalNote":`+aText+`,
		"creator":{"type":"object","properties":{"name":`+aText+`,"password":`+aText+`}}`)
	s := NewSource(Record{"", guarded, record.MustParse(`{"title":"hush1","name":"A","apiKey":"hush2","internalNote":"hush3","creator":{"name":"B","password":"hush4"}}`)}, nil)
	wantDescription(t, s, `{title:A,agents:[{name:B,roles:[aut]}]}`, "Internal note")
	if fields, _ := s.Labelled(nil); strings.Contains(fmt.Sprint(fields, s.Heading()), "hush") || len(fields) != 2 {
		t.Errorf("a page would show %v", fields)
	}
}

func TestEachCoraRecordIsDescribedWithoutItsControlData(t *testing.T) {
	need.FullSize(t)
	for _, pool := range corapools.Names {
		_, records, _ := coraShelf(t, pool)
		for _, id := range slices.Sorted(maps.Keys(records)) {
			s := NewSource(records[id], records.resolve)
			d, _ := s.Describe()
			fields, _ := s.Labelled(nil)
			said := fmt.Sprint(d, fields)
			if created := s.Content.Member(recordInfo, "tsCreated").Text(); created != "" && strings.Contains(said, created) {
				t.Errorf("%s gives away when it was created: %s", id, said)
			}
			if want := strings.TrimSpace(plain(first(s.root(), "title/mainTitle"))); want != "" && squashed(d.Title) != squashed(want) {
				t.Errorf("%s has the title %q, want %q", id, d.Title, want)
			}
			root := s.root()
			links := slices.Concat(all(root, "agent/person"), all(root, "agent/organisation"), all(root, "personRole/personLink"), all(root, "organisationRole/organisationLink"))
			if len(d.Agents) < len(links) {
				t.Errorf("%s has %d names, want %d", id, len(d.Agents), len(links))
			}
		}
	}
}
