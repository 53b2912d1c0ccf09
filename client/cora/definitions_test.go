package cora

import (
	"bytes"
	"context"
	"errors"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/testing/coratest"
	standin "kartotek/internal/testing/standin/cora"
	"kartotek/internal/testing/standin/cora/data"
	"kartotek/schema/cora"
)

const bigList = "GET /record/metadata/"

var value, parent, link = data.NewAtomic, data.NewGroup, data.NewLink

// stored is a record to put into a stand-in.
func stored(recordType, id string, children ...*data.Node) standin.Record {
	info := parent(recordInfo, value("id", id), link("type", "recordType", recordType))
	return standin.Record{Type: recordType, ID: id, Data: parent(recordType, append(children, info)...)}
}

func storedAs(kind string, r standin.Record) standin.Record {
	r.Data.Attributes = map[string]string{"type": kind}
	return r
}

func alter(t *testing.T, server *coratest.Server, recordType, id string, change func(*data.Node)) {
	t.Helper()
	found, ok := server.StandIn.Get(recordType, id)
	if !ok {
		t.Fatalf("there is no %s/%s", recordType, id)
	}
	change(found.Data)
	server.StandIn.Put(found)
}

// addToPlaces gives the type place a new field, climate.
func addToPlaces(t *testing.T, server *coratest.Server, repeatMin string) {
	server.StandIn.Put(storedAs("textVariable", stored("metadata", "climateVar", value("nameInData", "climate"), value("regEx", ".+"))))
	place, _ := server.StandIn.Get("validationType", "place")
	for _, role := range []string{"metadataId", "newMetadataId"} {
		alter(t, server, "metadata", place.Data.Target(role).ID, func(definition *data.Node) { addReference(definition, "climateVar", repeatMin) })
	}
}

func addReference(definition *data.Node, id, repeatMin string) {
	references := definition.Child("childReferences")
	references.Children = append(references.Children,
		parent("childReference", link("ref", "metadata", id), value("repeatMin", repeatMin), value("repeatMax", "1")).Repeat("99"))
}

func TestWarmCacheCostsOnlyTheLoginAndTheRead(t *testing.T) {
	proxy, options := coratest.StartBare(t).Proxy(), Options{CacheFile: cacheFile(t)}
	cold := connect(t, proxy.URL, bo, options)
	var last client.Progress
	ctx := client.WithProgress(t.Context(), func(progress client.Progress) { last = progress })
	var callers sync.WaitGroup
	for range 3 {
		callers.Go(func() {
			if _, err := cold.Types(ctx); err != nil {
				t.Error(err)
			}
		})
	}
	callers.Wait()
	expectSent(t, proxy, bigList, 1)
	if last.Doing != fetchingDefinitions || last.Done < 5e5 {
		t.Errorf("the last progress was %v", last)
	}
	if info, err := os.Stat(options.CacheFile); err != nil || info.Mode().Perm() != 0o600 && runtime.GOOS != "windows" {
		t.Errorf("the cache is %v, %v", info, err)
	}
	if content := readFile(t, options.CacheFile); strings.Contains(content, bo.Secret) || strings.Contains(content, cold.session.pass.Load().token) {
		t.Error("the cache holds a secret")
	}

	before, warm := len(proxy.Requests()), connect(t, proxy.URL, bo, options)
	_, err := warm.Describe(t.Context())
	must(t, err)
	unit := types(t, warm).Of("recordStillImage").Creating()
	if got := linkedID(unit.Prepare(unit.New(), nil).Member(recordInfo, "permissionUnit")); got != "3" {
		t.Errorf("a new record's unit is %q, want the one that was remembered", got)
	}
	expectSent(t, proxy, " ", before)
	get(t, warm, published)
	expectSent(t, proxy, " ", before+2)

	other := types(t, connect(t, proxy.URL, reader, options)).Of("recordStillImage").Creating()
	if got := other.Prepare(other.New(), nil).Member(recordInfo, "permissionUnit"); got != nil {
		t.Errorf("another user got the unit %s", linkedID(got))
	}

	warm.Refresh()
	types(t, warm)
	expectSent(t, proxy, bigList, 2)
}

func TestUnusableCacheIsFetchedAgain(t *testing.T) {
	proxy, options := coratest.StartBare(t).Proxy(), Options{CacheFile: cacheFile(t)}
	types(t, connect(t, proxy.URL, nobody, options))
	good := readFile(t, options.CacheFile)
	for i, bad := range []string{
		good[:len(good)-1] + "x", strings.Replace(good, proxy.URL, proxy.URL+"/other", 1), strings.Replace(good, `"Format":1`, `"Format":2`, 1),
	} {
		must(t, os.WriteFile(options.CacheFile, []byte(bad), 0o600))
		types(t, connect(t, proxy.URL, nobody, options))
		types(t, connect(t, proxy.URL, nobody, options))
		expectSent(t, proxy, bigList, i+2)
	}

	c := connect(t, proxy.URL, nobody, Options{CacheFile: filepath.Join(options.CacheFile, "below a file")})
	heard := warnings(c)
	if types(t, c); len(*heard) != 1 || !strings.Contains((*heard)[0], "fetched again next time") {
		t.Errorf("got %q", *heard)
	}
}

func TestBrokenFetchKeepsNothing(t *testing.T) {
	proxy, options := coratest.StartBare(t).Proxy(), Options{CacheFile: cacheFile(t)}
	c := connect(t, proxy.URL, nobody, options)
	for _, body := range []string{webPage, `{"dataList":{"data":[{"record":{}}`, `{"dataList":{}}`} {
		answerWith(proxy, "GET /record/validationType/", http.StatusOK, body)
		_, err := c.Types(t.Context())
		expectError(t, err, nil, "answered with")
	}
	ctx, cancel := context.WithCancel(t.Context())
	proxy.Intercept(nil)
	if _, err := c.Types(client.WithProgress(ctx, func(p client.Progress) {
		if p.Done > 0 {
			cancel()
		}
	})); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled fetch gave %v", err)
	}
	if _, err := os.Stat(options.CacheFile); err == nil {
		t.Error("a cache was written")
	}
	answerWith(proxy, "GET /record/presentation/", http.StatusNotFound, "No record exists with recordId: presentation")
	if _, found := types(t, c).Find("place"); !found {
		t.Error("without presentations there are no types")
	}
}

func TestUnknownChildRefreshesTheDefinitions(t *testing.T) {
	server := coratest.StartStandIn(t, standin.Options{State: coratest.Bare(t)})
	proxy, options := server.Proxy(), Options{CacheFile: cacheFile(t)}
	types(t, connect(t, proxy.URL, nobody, options))
	addToPlaces(t, server, "0")
	alter(t, server, "alvin-place", "2", func(place *data.Node) { place.Set(value("climate", "mild")) })
	for range 2 {
		found := get(t, connect(t, proxy.URL, nobody, options), "alvin-place/2")
		if found.Definition.Bind(found.Content).Nearest(record.Path{"climate"}).Field.ID != "climateVar" {
			t.Error("the new field is not defined")
		}
	}
	expectSent(t, proxy, bigList, 2)
}

func TestStaleRecordsCostOneFetch(t *testing.T) {
	server := coratest.StartStandIn(t, standin.Options{State: coratest.Bare(t)})
	proxy, options := server.Proxy(), Options{CacheFile: cacheFile(t)}
	types(t, connect(t, proxy.URL, nobody, options))
	future := time.Now().Add(time.Hour).UTC().Format(time.RFC3339)
	for recordType, id := range map[string]string{"alvin-place": "2", "alvin-record": "1", "alvin-person": "1"} {
		alter(t, server, recordType, id, func(stale *data.Node) {
			if stale.Set(value("abolished", "yes")); recordType != "alvin-person" {
				stale.Child(recordInfo).Set(parent("updated", value("tsUpdated", future)).Repeat("0"))
			}
		})
	}
	first := connect(t, proxy.URL, nobody, options)
	get(t, first, "alvin-place/2")
	get(t, first, published)
	second := connect(t, proxy.URL, nobody, options)
	get(t, second, "alvin-place/2")
	get(t, second, "alvin-person/1")
	expectSent(t, proxy, bigList, 2)

	get(t, connect(t, proxy.URL, nobody, Options{}), published)
	expectSent(t, proxy, bigList, 3)
}

func TestSurprisingRefusalRefreshesTheDefinitions(t *testing.T) {
	server := coratest.StartStandIn(t, standin.Options{})
	open(t, server.URL, nobody)
	proxy := server.Proxy()
	c := open(t, proxy.URL, anna)
	_, err := c.Create(t.Context(), "place", fresh(t, c, "place"), forReal)
	expectProblem(t, err, "authority", "it is required")
	expectSent(t, proxy, bigList, 0)

	addToPlaces(t, server, "1")
	_, err = c.Create(t.Context(), "place", fresh(t, c, "place", placeName+"Abisko"), forReal)
	problems := errorAs[*client.InvalidError](t, err).Problems
	if len(problems) != 2 || problems[0].Path.String() != "climate" || !strings.Contains(problems[1].Message, "has changed on the server") {
		t.Errorf("got %v", problems)
	}
	create(t, c, "place", placeName+"Abisko", "climate=cold")
	expectSent(t, proxy, bigList, 1)
}

func TestLanguage(t *testing.T) {
	c, _, _ := start(t, nobody)
	english := types(t, c).Of("place").Label
	c.SetLanguage("sv")
	if swedish := get(t, c, "alvin-place/2").Definition.Label; english != "Place" || swedish != "Plats" || types(t, c).Of("place").Label != swedish {
		t.Errorf("got %q and %q", english, swedish)
	}
}

func TestWritePool(t *testing.T) {
	c, _, _ := start(t, nobody)
	var written bytes.Buffer
	must(t, c.WritePool(t.Context(), &written))
	if strings.Contains(written.String(), "actionLinks") {
		t.Error("the pool has action links")
	}
	lines, err := standin.Read(bytes.NewReader(written.Bytes()))
	must(t, err)
	for _, recordType := range []string{"text", "searchTerm", "collectTerm", "system"} {
		if !slices.ContainsFunc(lines, func(line standin.Record) bool {
			return line.Type == recordType && line.ID == line.Data.Text(recordInfo, "id")
		}) {
			t.Errorf("the pool has no %s", recordType)
		}
	}
	pool, err := cora.ReadPool(&written)
	if must(t, err); !slices.Equal(pool.Types(cora.Options{}).Names(), types(t, c).Names()) || !pool.Knows(get(t, c, published).Content) {
		t.Error("the pool is not the server's")
	}
}

func FuzzEachEntry(f *testing.F) {
	f.Add(`{"dataList":{"fromNo":"0","data":[{"record":{"data":{"name":"a"}}},{}],"toNo":"2"}}`)
	f.Fuzz(func(t *testing.T, reply string) {
		err := eachEntry(strings.NewReader(reply), func(next decodeFunc) error { return next(&cora.Data{}) })
		if err != nil && !errors.Is(err, errNotList) {
			t.Errorf("got %v", err)
		}
	})
}
