package oai

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/xmlscan"
)

const richDublinCore = `<dc:type>b</dc:type><dc:title> A &amp;` + "\r\n" + `B </dc:title><dc:type xml:lang="sv">c</dc:type><dc:type/>
	<t:abstract xmlns:t="http://purl.org/dc/terms/" kind="x">H<sub>2</sub>O</t:abstract><dc:date.created>1879</dc:date.created>
	<title xmlns="http://purl.org/dc/elements/1.1/">Second</title>`

func TestDublinCoreLosesNothing(t *testing.T) {
	about := `<about><provenance xmlns="urn:p"><from>x</from></provenance></about></record>`
	got := canned(t, page("", strings.Replace(withMetadata("a", "", dc(richDublinCore)), "</record>", about, 1))).all().gives("a").records[0]
	expect(t, "the content", got.Content.Compact(), `{"title":[" A &\nB ","Second"],"type":["b","c",""],"type@xml:lang":["","sv"],`+
		`"t:abstract":["H2O"],"t:abstract@kind":["x"],"date.created":["1879"],"#about":[{"provenance":{"from":["x"]}}]}`)
	expectWords(t, got.Source, richDublinCore)

	root := dublinCoreType().Bind(got.Content)
	for path, want := range map[string]string{"title/1": "Title 2=Second", "type@xml:lang/1": "type@xml:lang 2=sv"} {
		slots, err := root.Locate(record.ParsePath(path))
		if err != nil {
			t.Fatal(err)
		}
		expect(t, path, slots[0].Label()+"="+slots[0].Display(nil), want)
	}
}

const richTree = `<m:record xmlns:m="urn:m" xmlns:x="urn:x" id="1">
	<m:title>One</m:title><m:note lang="sv">a <m:i>b</m:i> c</m:note><title xmlns="urn:m">Two</title><x:title/><m:blank code="a"> </m:blank>
</m:record>`

func TestAnyOtherFormatIsATree(t *testing.T) {
	s := canned(t, page("", withMetadata("a", "", richTree), withMetadata("b", "", "<x>text</x><y>more</y>")))
	h := s.harvest(client.Harvest{Query: client.Query{Types: []string{"other"}}}).gives("a", "b")
	expect(t, "the content", h.records[0].Content.Compact(),
		`{"@id":"1","title":["One","Two"],"note":[{"@lang":"sv","#text":"a b c","i":["b"]}],"x:title":[""],"blank":[{"@code":"a","#text":" "}]}`)
	expect(t, "the content", h.records[1].Content.Compact(), `{"#text":"text","#metadata":[{"y":{"#text":"more"}}]}`)
	expect(t, "the type", h.records[0].Type, "other")
}

func TestManyNamesStayApart(t *testing.T) {
	var inside, want []string
	for i := range 40 {
		inside, want = append(inside, fmt.Sprintf("<n%d>%[1]d</n%[1]d>", i)), append(want, fmt.Sprintf(`"n%d":["%[1]d","%[1]d"]`, i))
	}
	got := canned(t, page("", withMetadata("a", "", "<x>"+strings.Repeat(strings.Join(inside, ""), 2)+"</x>"))).all().gives("a").records[0]
	expect(t, "the content", got.Content.Compact(), "{"+strings.Join(want, ",")+"}")
}

func TestLimits(t *testing.T) {
	nested := func(depth int) string {
		const aboveMetadata = 4
		return page("", withMetadata("a", "", strings.Repeat("<a>", depth-aboveMetadata)+strings.Repeat("</a>", depth-aboveMetadata)))
	}
	if _, err := record.Parse(canned(t, nested(xmlscan.MaxDepth)).all().gives("a").records[0].Content.Compact()); err != nil {
		t.Errorf("the deepest record cannot be read back: %v", err)
	}
	var attributes, padded strings.Builder
	for i := range 2500 {
		fmt.Fprintf(&attributes, ` a%d=""`, i)
		fmt.Fprintf(&padded, `<dc:title a%d=""/>`, i)
	}
	for want, body := range map[string]string{
		"nested more than 200 deep":  nested(xmlscan.MaxDepth + 1),
		"more than 256 attributes":   page("", withMetadata("a", "", "<a"+attributes.String()+"/>")),
		"more than 2000000 values":   page("", withMetadata("a", "", dc(padded.String()))),
		"more than 64 MB of namespa": strings.Replace(page("", strings.Repeat(titled("a", "", ""), 100)), ">", ` xmlns:x="`+strings.Repeat("x", 1<<20)+`">`, 1),
	} {
		s := canned(t, body)
		expectError(t, s.all().err, nil, "past a limit", want)
		expect(t, "the wait for another try", s.waited, 0)
	}
	huge := connect(t, serve(t, func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Length", fmt.Sprint(MaxReplyBytes+1))
	}))
	expectError(t, huge.all().err, nil, "limit of 64 MB")
}

func TestEntitiesOfADoctypeAreNotExpanded(t *testing.T) {
	const doctype = `<!DOCTYPE OAI-PMH [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]>`
	expect(t, "the title", canned(t, doctype+page("", titled("a", "", "&b;"))).all().titles(), []string{"&b;"})
}

func FuzzReply(f *testing.F) {
	for _, seed := range []string{
		page("t", withMetadata("a", "2020-01-01", dc(richDublinCore)), deletion("b", "")), page("", withMetadata("a", "", richTree)),
		envelope(`<error code="badVerb">x</error>`), envelope("<Identify><description><a>b</a></description></Identify>"),
		envelope("<ListSets><set><setSpec>a</setSpec><setDescription>&</setDescription></set></ListSets>"),
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, body string) {
		source, _, err := xmlscan.Clean(body, "OAI-PMH")
		if err != nil {
			return
		}
		for _, asked := range []verb{identify, listFormats, listSets, listRecords} {
			got, err := parse(request{Verb: asked, Prefix: DublinCore}, document{source: source})
			for i := 0; err == nil && asked == listRecords && i < len(got.entries); i++ {
				if one := got.entries[i]; !one.Deleted {
					if again, err := record.Parse(one.content.Compact()); err != nil || again.Kind() != record.Object || again.Compact() != one.content.Compact() {
						t.Fatalf("%s is read back as %v", one.content.Compact(), err)
					}
				}
			}
		}
	})
}
