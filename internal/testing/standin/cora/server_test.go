package cora_test

import (
	"compress/gzip"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"regexp"
	"strings"
	"testing"
	"time"

	"kartotek/internal/testing/coratest"
	"kartotek/internal/testing/need"
	"kartotek/internal/testing/standin/cora"
	"kartotek/internal/testing/standin/cora/data"
)

const (
	vendor     = "application/vnd.cora."
	recordJSON = vendor + "record+json"
	listJSON   = vendor + "recordList+json"
	groupJSON  = vendor + "recordgroup+json"
)

// caller makes requests that the recorded exchanges do not.
type caller struct {
	*coratest.Server
	t              *testing.T
	token, renewal string
}

func start(t *testing.T, options cora.Options) caller {
	t.Parallel()
	return caller{Server: coratest.StartStandIn(t, options), t: t}
}

func (c caller) as(u coratest.User) caller {
	reply := c.Authentication(u)
	c.token, c.renewal = tokenIn(reply), regexp.MustCompile(`/login/rest/authToken/[^"]+`).FindString(reply)
	return c
}

func tokenIn(reply string) string {
	return regexp.MustCompile(`"token","value":"([^"]+)`).FindStringSubmatch(reply)[1]
}

// want takes headers as names and values in turn.
func (c caller) want(status int, method, path, body string, headers ...string) string {
	c.t.Helper()
	request, reply := httptest.NewRequest(method, c.URL+path, strings.NewReader(body)), httptest.NewRecorder()
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	if c.token != "" {
		request.Header.Set("authToken", c.token)
	}
	if c.StandIn.ServeHTTP(reply, request); reply.Code != status {
		c.t.Fatalf("%s %.100s gave %d, want %d: %.300s", method, path, reply.Code, status, reply.Body)
	}
	return reply.Body.String()
}

func (c caller) get(status int, path, accept string) string {
	c.t.Helper()
	return c.want(status, http.MethodGet, "/rest/record/"+path, "", "Accept", accept)
}

func (c caller) post(status int, path string, root *data.Node) string {
	c.t.Helper()
	return c.want(status, http.MethodPost, "/rest/record/"+path, text(root), "Accept", recordJSON, "Content-Type", groupJSON)
}

func (c caller) search(status int, name, words string) string {
	c.t.Helper()
	asked := data.NewGroup(name, data.NewGroup("include", data.NewGroup("includePart", data.NewAtomic(name+"Term", words))))
	return c.get(status, "searchResult/"+name+"?searchData="+url.QueryEscape(text(asked)), listJSON)
}

func (c caller) stored(id string) *data.Node {
	c.t.Helper()
	recordType, own, _ := strings.Cut(id, "/")
	record, found := c.StandIn.Get(recordType, own)
	if !found {
		c.t.Fatalf("%s is not stored", id)
	}
	return record.Data
}

func (c caller) holds(reply, part string, want bool) {
	c.t.Helper()
	if strings.Contains(reply, part) != want {
		c.t.Fatalf("want %s: %t, in %.1000s", part, want, reply)
	}
}

func text(n *data.Node) string {
	written, _ := json.Marshal(n)
	return string(written)
}

func info(validationType string, more ...*data.Node) *data.Node {
	return data.NewGroup("recordInfo", append(more,
		data.NewLink("validationType", "validationType", validationType), data.NewLink("dataDivider", "system", "alvinData"))...)
}

func place(name string) *data.Node {
	authority := data.NewGroup("authority", data.NewAtomic("geographic", name)).Repeat("0")
	authority.Attributes = map[string]string{"lang": "swe"}
	return data.NewGroup("place", authority, info("place"))
}

func picture(title string) *data.Node {
	return data.NewGroup("record", data.NewAtomic("typeOfResource", "img"), data.NewGroup("title", data.NewAtomic("mainTitle", title)),
		data.NewGroup("physicalLocation", data.NewGroup("heldBy", data.NewLink("location", "alvin-location", "1"))),
		info("recordStillImage", data.NewLink("permissionUnit", "permissionUnit", "1"), data.NewAtomic("visibility", "published")))
}

func sample(id, code string, more ...*data.Node) *data.Node {
	return data.NewGroup("sample", append(more, info("sample", data.NewAtomic("id", id)), data.NewAtomic("code", code))...)
}

func TestATokenLastsTenMinutesAndRenewsForADay(t *testing.T) {
	now := time.Now()
	c := start(t, cora.Options{Now: func() time.Time { return now }}).as(coratest.Anna)
	first := c
	for range 24 * 60 / 9 {
		now = now.Add(9 * time.Minute)
		c.token = tokenIn(c.want(http.StatusOK, http.MethodPost, c.renewal, ""))
	}
	first.get(http.StatusUnauthorized, "alvin-place/2", recordJSON)
	now = now.Add(9 * time.Minute)
	c.want(http.StatusUnauthorized, http.MethodPost, c.renewal, "")
	c.get(http.StatusOK, "alvin-place/2", recordJSON)
	now = now.Add(time.Minute)
	c.get(http.StatusUnauthorized, "alvin-place/2", recordJSON)
}

func TestEachKindOfSecretHasItsOwnRoute(t *testing.T) {
	c := start(t, cora.Options{})
	c.want(http.StatusUnauthorized, http.MethodPost, "/login/rest/apptoken", coratest.Bo.Login+"\n"+coratest.Bo.Secret, "Content-Type", vendor+"login")
	c.want(http.StatusUnauthorized, http.MethodPost, "/login/rest/password", coratest.Anna.Login+"\n\nx", "Content-Type", vendor+"login")
}

func TestTheWire(t *testing.T) {
	c := start(t, cora.Options{})
	c.holds(c.get(http.StatusOK, "alvin-place/2", recordJSON+", */*"), "<?xml", true)
	c.holds(c.get(http.StatusOK, "alvin-place/2", recordJSON+", */*;q=0.1"), "<?xml", false)
	c.get(http.StatusNotAcceptable, "alvin-place/", recordJSON)
	c.get(http.StatusBadRequest, "alvin-place/2?a={", recordJSON)
	c.get(http.StatusBadRequest, "alvin-place/a%2Fb", recordJSON)
	c.search(http.StatusBadRequest, "placeSearch", strings.Repeat("å", 1400))
}

func TestAnOldServerUnderABasePath(t *testing.T) {
	c := start(t, cora.Options{Old: true, BasePath: "/diva/"})
	c.want(http.StatusNotFound, http.MethodGet, "/rest/", "", "Accept", vendor+"deploymentInfo+json")
	c.get(http.StatusNotAcceptable, "recordType/", listJSON)
	c.post(http.StatusUnsupportedMediaType, "alvin-place", place("Håga"))
	id := c.Create(coratest.Anna, "alvin-place", text(place("Håga")))
	reply := c.as(coratest.Anna).get(http.StatusOK, id, "application/vnd.uub.record+json")
	c.holds(reply, `"contentType":"application/vnd.uub.record+json","url":"`+c.URL+"/rest/record/"+id, true)
	c.holds(reply, "vnd.cora", false)
	c.URL = strings.TrimSuffix(c.URL, "/diva")
	c.get(http.StatusNotFound, id, "application/vnd.uub.record+json")
}

func TestGzipOnRequest(t *testing.T) {
	c := start(t, cora.Options{Gzip: true})
	packed := c.want(http.StatusOK, http.MethodGet, "/rest/record/search", "", "Accept", listJSON, "Accept-Encoding", "gzip")
	unpacked, err := gzip.NewReader(strings.NewReader(packed))
	if err != nil {
		t.Fatal(err)
	}
	if plain, err := io.ReadAll(unpacked); err != nil || string(plain) != c.get(http.StatusOK, "search", listJSON) {
		t.Fatalf("the replies differ (%v)", err)
	}
}

func TestADefinitionChangesOnOneServerOnly(t *testing.T) {
	c := start(t, cora.Options{}).as(coratest.Anna)
	definition := c.stored("metadata/geographicPlaceTextVar")
	definition.Child("regEx").Value = "[0-9]+"
	c.StandIn.Put(cora.Record{Type: "metadata", ID: "geographicPlaceTextVar", Data: definition})
	c.holds(c.post(http.StatusBadRequest, "alvin-place", place("Håga")), "regular expression([0-9]+)", true)
	c.holds(c.get(http.StatusOK, "metadata", listJSON), `"value":"[0-9]+"`, true)
	coratest.StartStandIn(t, cora.Options{}).Create(coratest.Anna, "alvin-place", text(place("Håga")))
}

func TestAnotherUnitsRecordIsReadOnlyAndThenHidden(t *testing.T) {
	c := start(t, cora.Options{})
	id, anna, bo := c.Create(coratest.Anna, "alvin-record", text(picture(c.Word()))), c.as(coratest.Anna), c.as(coratest.Bo)
	c.holds(bo.get(http.StatusOK, id, recordJSON), `"rel":"update"`, false)
	anna.want(http.StatusForbidden, http.MethodDelete, "/rest/record/"+id, "")
	trashed := c.stored(id)
	trashed.Child("recordInfo", "inTrashBin").Value = "true"
	anna.post(http.StatusOK, id, trashed)
	c.holds(anna.search(http.StatusOK, "alvinRecordSearch", c.Word()), c.Word(), true)
	c.holds(bo.search(http.StatusOK, "alvinRecordSearch", c.Word()), `"data":[],"totalNo":"1"`, true)
	c.holds(bo.get(http.StatusOK, "alvin-record", listJSON), c.Word(), false)
}

func TestControlCharacters(t *testing.T) {
	c := start(t, cora.Options{}).as(coratest.Anna)
	c.post(http.StatusInternalServerError, "alvin-place", place(c.Word()+"\x00"))
	c.holds(c.get(http.StatusOK, "alvin-place", listJSON), c.Word(), false)
	c.get(http.StatusBadRequest, c.Create(coratest.Anna, "alvin-place", text(place("a\x07"))), vendor+"record+xml")

	c.post(http.StatusInternalServerError, "alvin-record", picture(c.Word()+" \x07"))
	c.holds(c.get(http.StatusOK, "alvin-record", listJSON), c.Word(), true)
	c.holds(c.search(http.StatusOK, "alvinRecordSearch", c.Word()), c.Word(), false)
}

func TestWorkOrdersChangeTheIndex(t *testing.T) {
	c := start(t, cora.Options{}).as(coratest.Anna)
	id := strings.TrimPrefix(c.Create(coratest.Anna, "alvin-place", text(place(c.Word()))), "alvin-place/")
	for _, order := range []string{"removeFromIndex", "index"} {
		c.post(http.StatusCreated, "workOrder", data.NewGroup("workOrder",
			data.NewLink("recordType", "recordType", "alvin-place"), data.NewAtomic("recordId", id), data.NewAtomic("type", order)))
		c.holds(c.search(http.StatusOK, "placeSearch", c.Word()), c.Word(), order == "index")
	}
}

func TestAUniqueRuleBindsAnUpdate(t *testing.T) {
	c := start(t, cora.Options{}).as(coratest.Anna)
	c.post(http.StatusCreated, "sample", sample("one", "A1"))
	c.post(http.StatusCreated, "sample", sample("two", "A2"))
	second := c.stored("sample/two")
	second.Child("code").Value = "A1"
	c.holds(c.post(http.StatusConflict, "sample/two", second), "[key: code, value: A1]", true)
}

func TestAHiddenPartSurvivesIfItsParentIsSent(t *testing.T) {
	c := start(t, cora.Options{})
	id := c.Create(coratest.Anna, "sample", text(sample("one", "A1", data.NewGroup("admin", data.NewAtomic("remark", "internal")))))
	forged := c.stored(id)
	forged.Child("admin", "remark").Value = "forged"
	c.holds(c.as(coratest.Bo).post(http.StatusOK, id, forged), "remark", false)
	if got := c.stored(id).Text("admin", "remark"); got != "internal" {
		t.Fatalf("the remark is %q", got)
	}
}

func TestAPoolWithoutRules(t *testing.T) {
	state, err := cora.Load(need.Shared(t, "data/cora/pools/diva.jsonl.gz"), need.Shared(t, "data/cora/records/diva.jsonl.gz"),
		need.Shared(t, "data/cora/exchanges/extra.jsonl"))
	if err != nil {
		t.Fatal(err)
	}
	c := start(t, cora.Options{State: state, NoRoles: true})
	var list struct {
		DataList struct {
			Data []struct{ Record struct{ Data *data.Node } }
		}
	}
	if err := json.Unmarshal([]byte(c.get(http.StatusOK, "divaOutput", listJSON)), &list); err != nil {
		t.Fatal(err)
	}
	output := list.DataList.Data[0].Record.Data
	id := "divaOutput/" + output.Text("recordInfo", "id")
	c.post(http.StatusUnauthorized, id, output)
	c.as(coratest.Reader).post(http.StatusOK, id, output)
}

func TestReadingAFile(t *testing.T) {
	const line = `{"type":"text","id":"a","data":{"name":"text","children":[]}}` + "\r\n"
	if records, err := cora.Read(strings.NewReader("\ufeff" + line + "\r\n" + line)); err != nil || len(records) != 2 {
		t.Errorf("got %v, %v", records, err)
	}
	if _, err := cora.Read(strings.NewReader(line + "{}")); err == nil || !strings.HasPrefix(err.Error(), "line 2 ") {
		t.Errorf("got %v", err)
	}
}

func BenchmarkStart(b *testing.B) {
	var paths []string
	for _, file := range cora.StartingFiles() {
		paths = append(paths, need.Shared(b, file))
	}
	var state *cora.State
	b.Run("load", func(b *testing.B) {
		for b.Loop() {
			var err error
			if state, err = cora.Load(paths...); err != nil {
				b.Fatal(err)
			}
		}
	})
	b.Run("new", func(b *testing.B) {
		for b.Loop() {
			cora.New(cora.Options{State: state})
		}
	})
}
