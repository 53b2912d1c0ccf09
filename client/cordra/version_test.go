package cordra

import (
	"net/http"
	"strings"
	"testing"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/testing/cordratest"
	standin "kartotek/internal/testing/standin/cordra"
)

func expectDetected(t *testing.T, url string, want bool) {
	t.Helper()
	if got, err := Detect(t.Context(), reach(t, url)); got != want || err != nil {
		t.Errorf("Detect gave %v, %v", got, err)
	}
}

func TestDetect(t *testing.T) {
	t.Parallel()
	proxy := cordratest.Start(t).Proxy()
	expectDetected(t, proxy.URL, true)
	answerWith(proxy, "GET /startupStatus", http.StatusForbidden, webPage)
	expectDetected(t, proxy.URL, true)
	answerWith(proxy, "", http.StatusBadGateway, webPage)
	_, err := Detect(t.Context(), reach(t, proxy.URL))
	expectError(t, err, client.ErrUnreachable, "502")
}

func TestAddressThatIsNoCordraGetsNoPassword(t *testing.T) {
	proxy := cordratest.Start(t).Proxy()
	for body, status := range map[string]int{webPage: 200, `{"state":"fine"}`: 200, "not found": 404, "": 401} {
		answerWith(proxy, "", status, body)
		expectDetected(t, proxy.URL, false)
		_, err := open(t, proxy.URL, admin).Get(t.Context(), "test/1")
		expectError(t, err, nil, "there is no Cordra at "+proxy.URL)
	}
	expectSent(t, proxy, "POST", 0)
}

func TestServerThatIsNotUpYet(t *testing.T) {
	proxy := cordratest.Start(t).Proxy()
	c := open(t, proxy.URL, admin)
	for state, want := range map[string]string{"STARTING": "still starting", "FAILED": "failed to start"} {
		answerWith(proxy, "GET /startupStatus", http.StatusOK, `{"state":"`+state+`"}`)
		expectDetected(t, proxy.URL, true)
		_, err := c.Types(t.Context())
		expectError(t, err, client.ErrUnreachable, want)
	}
	proxy.Intercept(nil)
	_, err := c.Types(t.Context())
	must(t, err)
}

func TestOnlyLaterServersHonourALaterDraft(t *testing.T) {
	server := cordratest.StartStandIn(t, standin.Options{})
	proxy := server.Proxy()
	fixed := server.AddType("Fixed", `{"$schema":"http://json-schema.org/draft-07/schema#","properties":{"a":{"const":1}}}`)
	expect := func(product string, problems int) {
		t.Helper()
		c := open(t, proxy.URL, guest)
		facts, err := c.Describe(t.Context())
		must(t, err)
		types, err := c.Types(t.Context())
		must(t, err)
		if got := types.Of(fixed).Check(record.MustParse(`{"a":2}`)); facts != (client.Facts{Product: product, QuerySyntax: "Lucene"}) || len(got) != problems {
			t.Errorf("%+v found %v", facts, got)
		}
	}
	expect("Cordra 2.0", 0)
	answerWith(proxy, "GET /search", http.StatusOK, `{"size":0,"results":[]}`)
	expect("Cordra 2.1 or later", 1)
	expectSent(t, proxy, "GET /search", 2)
}

func TestLegacyIsRead(t *testing.T) {
	server := cordratest.StartStandIn(t, standin.Options{Legacy: true})
	proxy, note := server.Proxy(), server.AddType("Note", `{}`)
	id := server.Create(note, "", `{"title":"Röda rummet","year":null}`)
	expectDetected(t, proxy.URL, true)
	_, err := open(t, proxy.URL, as(cordratest.User, "wrong")).Get(t.Context(), id)
	expectError(t, err, client.ErrSignIn)

	c := open(t, proxy.URL, admin)
	if found := get(t, c, id); found.Content.Member("year").Kind() != record.Null || found.Type != note || found.Version == "" {
		t.Errorf("got %+v, holding %s", found, found.Content.JSON())
	}
	for _, key := range []client.SortKey{client.ByRelevance, client.ByTitle, client.ByModified} {
		expectHits(t, c, client.Query{Text: "röda rum", Sort: client.Sort{By: key}}, id)
	}
	for _, request := range sent(proxy, "GET /objects") {
		if !strings.HasPrefix(request.Header.Get("Authorization"), "Basic ") {
			t.Errorf("%s went without the password", request.Target)
		}
	}
}

func TestALaterServerThatRefusesGuestsIsKnownAfterSigningIn(t *testing.T) {
	t.Parallel()
	server := cordratest.StartStandIn(t, standin.Options{Later: true, GuestsRefusal: http.StatusUnauthorized})
	fixed := server.AddType("Fixed", `{"$schema":"http://json-schema.org/draft-07/schema#","properties":{"a":{"const":1}}}`)
	byLogin, byHand := open(t, server.URL, admin), open(t, server.URL, guest)
	for _, c := range []*Client{byLogin, byHand} {
		_, err := c.Describe(t.Context())
		must(t, err)
	}
	_, err := byHand.Types(t.Context())
	must(t, err)
	_, err = byHand.SignIn(t.Context(), cordratest.User, cordratest.Password)
	must(t, err)
	for _, c := range []*Client{byLogin, byHand} {
		types, err := c.Types(t.Context())
		must(t, err)
		facts, err := c.Describe(t.Context())
		if must(t, err); facts.Product != "Cordra 2.1 or later" || len(types.Of(fixed).Check(record.MustParse(`{"a":2}`))) != 1 || !c.CanBatch(t.Context()) {
			t.Errorf("it is taken for a %s", facts.Product)
		}
	}
}
