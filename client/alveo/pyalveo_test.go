package alveo

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"kartotek/client"
	"kartotek/internal/testing/alveotest"
	"kartotek/internal/testing/need"
	standin "kartotek/internal/testing/standin/alveo"
)

// reading is what testdata/pyalveo_peer.py prints.
type reading struct {
	Collections, Hits, Listed, Starts, Types, Years []string
	Text, Document                                  string
	// Edit and Removal are the statuses of the two writes that 3.6 cannot make.
	Edit, Removal int
}

// Both clients do the same work, each on a stand-in of its own. They must read the same, and leave the same.
func TestPyalveoReadsAndWritesAsWeDo(t *testing.T) {
	python := need.PythonWith(t, "pyalveo", "requests_toolbelt")
	alveotest.EachVersion(t, func(t *testing.T, version string) {
		folder, theirServer := t.TempDir(), alveotest.Start(t, standin.Options{Version: version})
		config := filepath.Join(folder, "alveo.config")
		must(t, os.WriteFile(config, fmt.Appendf(nil, `{"base_url":%q,"apiKey":%q}`, theirServer.URL, standin.OwnerKey), 0o600))
		if read, err := ReadConfig(config); err != nil || !read.IsFor(theirServer.URL+"/") || read.Key != standin.OwnerKey {
			t.Errorf("we read their config as %+v, %v", read, err)
		}
		var complaints strings.Builder
		peer := exec.CommandContext(t.Context(), python, "testdata/pyalveo_peer.py", folder, version)
		peer.Env, peer.Stderr = []string{"HOME=" + folder, "NO_PROXY=*"}, &complaints
		output, err := peer.Output()
		if err != nil {
			t.Fatalf("%v: %s", err, &complaints)
		}
		var theirs reading
		must(t, json.Unmarshal(output, &theirs))

		c, ourServer := start(t, standin.Options{Version: version})
		if ours := readAsPyalveo(t, c, writeAsPyalveo(t, c)); !reflect.DeepEqual(ours, theirs) {
			t.Errorf("we read %+v\nthey read %+v", ours, theirs)
		}
		for _, name := range []string{"logs", "letters"} {
			if ours, theirs := stored(ourServer, name), stored(theirServer, name); ours != theirs {
				t.Errorf("we left %s\nthey left %s", ours, theirs)
			}
		}
	})
}

func stored(server *alveotest.Server, name string) (all string) {
	server.Inspect(name, func(c *standin.Collection) {
		all = fmt.Sprint(c.Values, c.Private, c.Licence)
		for _, item := range c.Items {
			all += fmt.Sprint("\n", item.Name, item.Values, item.Primary, item.Documents)
		}
	})
	return all
}

func writeAsPyalveo(t *testing.T, c *Client) List {
	attaching := c.Attaching(client.Upload{Name: "up.wav", Content: strings.NewReader("RIFF\x00\xff")})
	for _, made := range [][2]string{
		{CollectionType, `{"name":"logs","title":"Logs"}`},
		{ItemType, `{"collection":"logs","identifier":"day-1","title":"Day 1","creator":["Captain","Mate"],
			"documents":[{"name":"day-1.txt","title":"day-1","type":"Text","text":"Eight bells.","indexable":true,"display":true}]}`},
		{DocumentType, `{"item":"logs/day-1","name":"up.wav"}`}, {DocumentType, `{"item":"logs/day-1","name":"in.txt","text":"Calm."}`},
		{DocumentType, `{"item":"logs/day-1","name":"far.wav","source":"file:///data/far.wav"}`},
	} {
		_, err := create(t, attaching, made[0], made[1])
		must(t, err)
	}
	_, err := edit(t, c, "logs/day-1", `{"title":"First day"}`)
	must(t, err)
	list, _, err := c.AddToList(t.Context(), "Draft", []string{"logs/day-1", "letters/l-001"})
	must(t, err)
	must(t, c.RenameList(t.Context(), list, "Ships"))
	must(t, c.Delete(t.Context(), "letters/l-003"))
	return list
}

func readAsPyalveo(t *testing.T, c *Client, list List) reading {
	const letter = "letters/l-001"
	ctx := t.Context()
	all := func(values []string, err error) []string {
		must(t, err)
		return values
	}
	r := reading{
		Collections: all(c.collections(ctx)), Hits: all(c.Referrers(ctx, "letters")), Listed: all(c.ListItems(ctx, list)),
		Types: all(c.AnnotationTypes(ctx, letter)), Edit: http.StatusOK, Removal: http.StatusOK,
	}
	var document strings.Builder
	must(t, c.Download(ctx, client.File{ID: letter + "/document/l-001.xml"}, &document))
	primary, err := c.PrimaryText(ctx, letter)
	must(t, err)
	annotations, err := c.Annotations(ctx, letter, "", "NN")
	must(t, err)
	table, err := c.SPARQL(ctx, "letters", "select ?o where { ?s <"+dcTerms+"created> ?o }")
	must(t, err)
	r.Text, r.Document, r.Starts, r.Years = primary, document.String(), []string{annotations[0].Start}, table.Rows[0]
	if _, err := edit(t, c, "logs", `{"title":"Ships' logs"}`); err != nil {
		r.Edit = http.StatusNotFound
	}
	if c.Delete(ctx, "letters/l-002/document/l-002-plain.txt") != nil {
		r.Removal = http.StatusInternalServerError
	}
	return r
}
