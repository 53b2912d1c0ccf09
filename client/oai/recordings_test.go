package oai

import (
	"cmp"
	"context"
	"encoding/json"
	"encoding/xml"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/testing/need"
	"kartotek/internal/xmlscan"
)

type recording struct {
	Provider, Body, Next string
	Args                 map[string]string
	Status               int
	ContentType          string `json:"content_type"`
	Headers              map[string]string
	Expect               *struct {
		Records, Deleted, Sets int
		Distinct               int    `json:"distinct_identifiers"`
		First                  string `json:"first_identifier"`
		Last                   string `json:"last_identifier"`
		Token, Error           string
		Size                   json.Number `json:"complete_list_size"`
		Prefixes               []string
		Granularity            string
		DeletedRecord          string `json:"deleted_record"`
		Illegal                int    `json:"illegal_characters"`
	}
	content string
}

func (r recording) request() request {
	return request{verb(r.Args["verb"]), r.Args["identifier"], r.Args["metadataPrefix"], r.Args["set"], r.Args["from"], r.Args["until"], r.Args["resumptionToken"]}
}

// recordings leaves out the redirects, which lead to real hosts.
func recordings(t testing.TB) (all []recording) {
	folder := need.Shared(t, "data/oai")
	index, err := os.ReadFile(filepath.Join(folder, "index.json"))
	if err == nil {
		err = json.Unmarshal(index, &all)
	}
	all = slices.DeleteFunc(all, func(r recording) bool { return r.Expect == nil })
	for i := 0; i < len(all) && err == nil; i++ {
		var content []byte
		content, err = os.ReadFile(filepath.Join(folder, all[i].Body))
		all[i].content = string(content)
	}
	if err != nil || len(all) == 0 {
		t.Fatalf("%d recordings: %v", len(all), err)
	}
	return all
}

// replaying answers at /PROVIDER, and only to arguments that are exactly a recording's.
func replaying(t *testing.T, all []recording) string {
	return serve(t, func(w http.ResponseWriter, r *http.Request) {
		at := slices.IndexFunc(all, func(one recording) bool {
			args := url.Values{}
			for name, value := range one.Args {
				args.Set(name, value)
			}
			return r.URL.Path == "/"+one.Provider && args.Encode() == r.URL.Query().Encode()
		})
		if at < 0 {
			w.WriteHeader(http.StatusGone)
			return
		}
		w.Header().Set("Content-Type", all[at].ContentType)
		w.Header().Set("Retry-After", all[at].Headers["retry-after"])
		w.WriteHeader(all[at].Status)
		write(w, all[at].content)
	})
}

func TestRecordingsGiveTheirCountsAndTokens(t *testing.T) {
	all := recordings(t)
	for _, r := range all {
		t.Run(r.Body, func(t *testing.T) {
			s, asked := connect(t, replaying(t, []recording{r})+"/"+r.Provider), r.request()
			asked.Prefix = cmp.Or(asked.Prefix, map[bool]string{true: DublinCore}[asked.Token != ""])
			fetched, err := s.fetch(t.Context(), asked, interactiveRetries)
			if err != nil {
				t.Fatal(err)
			}
			got, err := parse(asked, fetched)
			if err != nil {
				t.Fatal(err)
			}
			expect(t, "the repairs", fetched.repairs, xmlscan.Repairs{Illegal: r.Expect.Illegal})
			r.check(t, got)
		})
	}
}

func (r recording) check(t *testing.T, got *reply) {
	want := r.Expect
	var listed, prefixes []string
	var code string
	deleted := 0
	for _, one := range got.entries {
		if listed = append(listed, one.ID); one.Deleted {
			deleted++
		}
		if one.set == nil && one.modified.IsZero() {
			t.Errorf("the datestamp %q was not read", one.Datestamp)
		}
		if one.source != "" {
			checkSource(t, one)
		}
	}
	for _, format := range got.formats {
		prefixes = append(prefixes, format.Prefix)
	}
	for _, refused := range got.refusals {
		code += refused.code
	}
	expect(t, "the entries and the deleted", [2]int{len(listed), deleted}, [2]int{want.Records + want.Sets, want.Deleted})
	if want.Records > 0 {
		expect(t, "the first and the last", [2]string{listed[0], listed[len(listed)-1]}, [2]string{want.First, want.Last})
		expect(t, "the distinct identifiers", len(slices.Compact(slices.Sorted(slices.Values(listed)))), want.Distinct)
	}
	expect(t, "the token", got.token, want.Token)
	expect(t, "the size", strconv.Itoa(got.size), cmp.Or(want.Size.String(), "-1"))
	expect(t, "the error", code, want.Error)
	expect(t, "the prefixes", prefixes, want.Prefixes)
	expect(t, "the identity", got.identity.Granularity+got.identity.DeletedRecord, want.Granularity+want.DeletedRecord)
	if _, known := parseTime(got.responseDate); !known {
		t.Errorf("the response date %q was not read", got.responseDate)
	}
}

// checkSource has encoding/xml read a record's source alone, and looks in the content for all that it finds in Dublin Core.
func checkSource(t *testing.T, one entry) {
	var root struct {
		XMLName  xml.Name
		Children []struct {
			XMLName xml.Name
			Attrs   []xml.Attr `xml:",any,attr"`
			Text    string     `xml:",chardata"`
		} `xml:",any"`
	}
	if err := xml.Unmarshal([]byte(one.source), &root); err != nil || !strings.HasPrefix(root.XMLName.Space, "http") {
		t.Fatalf("the source of %s gives %v, %v", one.ID, root.XMLName, err)
	}
	if root.XMLName.Local != "dc" {
		return
	}
	positions := map[string]int{}
	holds := func(name string, position int, text string) bool {
		return slices.ContainsFunc(one.content.Children(), func(member *record.Node) bool {
			return unprefixed.ReplaceAllString(member.Name(), "") == name && position < member.Len() && member.Children()[position].Text() == text
		})
	}
	for _, child := range root.Children {
		name, key := child.XMLName.Local, child.XMLName.Space+child.XMLName.Local
		isKept := holds(name, positions[key], child.Text)
		for _, attr := range child.Attrs {
			isKept = isKept && (attr.Name.Space == "xmlns" || attr.Name.Local == "xmlns" || holds(name+"@"+attr.Name.Local, positions[key], attr.Value))
		}
		if positions[key]++; !isKept {
			t.Errorf("%s lacks %v", one.content.Compact(), child)
		}
	}
}

var unprefixed = regexp.MustCompile(`\w+:`)

func TestRecordedListsAreFollowedToTheirEnd(t *testing.T) {
	all := recordings(t)
	url := replaying(t, all)
	for i, first := range all {
		asked := first.request()
		if asked.Token != "" || first.Expect.Error != "" || !slices.Contains([]verb{listRecords, listIdentifiers, listSets}, asked.Verb) {
			continue
		}
		t.Run(first.Body, func(t *testing.T) {
			want, last := 0, first
			for at := i; at >= 0; at = slices.IndexFunc(all, func(r recording) bool { return r.Body == last.Next }) {
				last = all[at]
				want += last.Expect.Distinct + last.Expect.Sets
			}
			s := connect(t, url+"/"+first.Provider)
			_, _ = s.identity.Get(t.Context(), func(context.Context) (Identity, error) { return Identity{Granularity: "YYYY-MM-DDThh:mm:ssZ"}, nil })
			got, err := s.count(asked)
			if expect(t, "the entries", got, want); last.Expect.Token != "" {
				expectError(t, err, client.ErrIncomplete)
			} else if err != nil {
				t.Error(err)
			}
		})
	}
}

func (s *subject) count(asked request) (count int, err error) {
	query := client.Query{Types: []string{asked.Prefix}, Slice: client.Slice{Set: asked.Set, From: asked.From, Until: asked.Until}}
	switch asked.Verb {
	case listSets:
		sets, err := s.Sets(s.t.Context())
		return len(sets), err
	case listIdentifiers:
		err = s.Headers(s.t.Context(), query, func(Header) error {
			count++
			return nil
		})
		return count, err
	}
	h := s.harvest(client.Harvest{Query: query})
	return len(h.records) + len(h.deleted), h.err
}
