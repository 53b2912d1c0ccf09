package coratest

import (
	"net/http"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"kartotek/internal/testing/standin/cora"
	"kartotek/internal/testing/standin/cora/data"
)

func info(validationType string, more ...*data.Node) *data.Node {
	return data.NewGroup("recordInfo", append(more,
		data.NewLink("validationType", "validationType", validationType), data.NewLink("dataDivider", "system", "alvinData"))...)
}

func place(name string) *data.Node {
	authority := data.NewGroup("authority", data.NewAtomic("geographic", name)).Repeat("0")
	authority.Attributes = map[string]string{"lang": "swe"}
	return data.NewGroup("place", authority, info("place"))
}

func person(family string) *data.Node {
	part := data.NewAtomic("namePart", family)
	name := data.NewGroup("name", part)
	authority := data.NewGroup("authority", name).Repeat("0")
	part.Attributes = map[string]string{"type": "family"}
	name.Attributes = map[string]string{"type": "personal"}
	authority.Attributes = map[string]string{"lang": "swe"}
	return data.NewGroup("person", authority, info("person"))
}

func pictureFrom(placeID string) *data.Node {
	return data.NewGroup("record", data.NewAtomic("typeOfResource", "img"), data.NewGroup("title", data.NewAtomic("mainTitle", "Vy")),
		data.NewGroup("physicalLocation", data.NewGroup("heldBy", data.NewLink("location", "alvin-location", "3"))),
		data.NewGroup("originPlace", data.NewLink("place", "alvin-place", strings.TrimPrefix(placeID, "alvin-place/"))).Repeat("0"),
		info("recordStillImage", data.NewLink("permissionUnit", "permissionUnit", "3")))
}

// through is a client of the proxy, whose records are not the test's own.
func through(t *testing.T, p *Proxy) *Server { return newServer(t, p.URL) }

func login(s *Server) *data.Node {
	return decode[authentication](s, s.Authentication(Anna)).Authentication.Data
}

func wantStatus(s *Server, want int, issued *data.Node) {
	s.t.Helper()
	if status, _ := s.sendWithToken(issued.Text("token"), reading("alvin-place/2")); status != want {
		s.t.Fatalf("got %d, want %d", status, want)
	}
}

func TestCreateReadAndUpdate(t *testing.T) {
	s := Start(t)
	if other := Start(t).Word(); !regexp.MustCompile(`^[a-z]+$`).MatchString(s.Word()) || other == s.Word() {
		t.Errorf("the words are %q and %q", s.Word(), other)
	}
	id := s.Create(Anna, "alvin-place", s.encode(place("Håga")))
	s.Update(Bo, id, strings.Replace(s.Data(Bo, id), "Håga", "Läby", 1))
	if got := s.Data(User{}, id); !strings.Contains(got, "Läby") {
		t.Errorf("got %s", got)
	}
	if got := s.Data(Reader, "alvin-place/"+s.Word()); got != "" {
		t.Errorf("got %s", got)
	}
}

func TestARefusedTokenIsReplaced(t *testing.T) {
	p := Start(t).Proxy()
	s := through(t, p)
	before := s.Data(Anna, "alvin-record/900005")
	p.ExpireTokens()
	if s.Data(Anna, "alvin-record/900005") != before {
		t.Error("the record differs")
	}
	var statuses []string
	for _, r := range p.Requests() {
		statuses = append(statuses, strconv.Itoa(r.Status))
	}
	if got := strings.Join(statuses, " "); got != "201 200 401 201 200" {
		t.Errorf("got %s", got)
	}
}

func TestLinksLeadThroughTheProxy(t *testing.T) {
	fixedLogin := StartStandIn(t, cora.Options{LoginBase: "https://login.invalid/"})
	for _, direct := range []*Server{Start(t), StartStandIn(t, cora.Options{BasePath: "diva", Gzip: true}), fixedLogin} {
		p := direct.Proxy()
		s := through(t, p)
		for _, reply := range []string{s.Data(Anna, "alvin-place/2"), s.Authentication(Anna)} {
			if !strings.Contains(reply, `"url":"`+p.URL+"/") {
				t.Errorf("no link to %s in %s", p.URL, reply)
			}
		}
	}
}

func TestIntercept(t *testing.T) {
	p := Start(t).Proxy()
	s := through(t, p)
	p.Intercept(func(w http.ResponseWriter, r *http.Request, _ http.Handler) { http.NotFound(w, r) })
	hidden := s.Data(User{}, "alvin-place/2")
	p.Intercept(nil)
	if hidden != "" || s.Data(User{}, "alvin-place/2") == "" {
		t.Errorf("got %+v", p.Requests())
	}
}

func TestShortenTokens(t *testing.T) {
	p := Start(t).Proxy()
	s := through(t, p)
	p.ShortenTokens(5 * time.Minute)
	earliest := time.Now().Add(5 * time.Minute).UnixMilli()
	longer := login(s)
	until, _ := strconv.ParseInt(longer.Text("validUntil"), 10, 64)
	if latest := time.Now().Add(5 * time.Minute).UnixMilli(); until < earliest || until > latest {
		t.Errorf("validUntil is %d, want %d to %d", until, earliest, latest)
	}
	p.ShortenTokens(time.Nanosecond)
	wantStatus(s, http.StatusUnauthorized, login(s))
	wantStatus(s, http.StatusOK, longer)
}

func TestExpireTokensEndsOneThatWasNeverUsed(t *testing.T) {
	direct := Start(t)
	p := direct.Proxy()
	s := through(t, p)
	unused, pasted := login(s), login(direct)
	wantStatus(s, http.StatusOK, pasted)
	p.ExpireTokens()
	wantStatus(s, http.StatusUnauthorized, unused)
	wantStatus(s, http.StatusUnauthorized, pasted)
}

func TestRecordsThatLinkToEachOtherAreCleanedUp(t *testing.T) {
	lasting := StartStandIn(t, cora.Options{})
	t.Setenv(URLVariable, lasting.URL)
	var people [2]string
	t.Run("a test", func(t *testing.T) {
		s := Start(t)
		for i := range people {
			people[i] = s.Create(Anna, "alvin-person", s.encode(person("Lind")))
		}
		for i, id := range people {
			_, other, _ := strings.Cut(people[1-i], "/")
			related := data.NewGroup("related", data.NewLink("person", "alvin-person", other)).Repeat("0")
			related.Attributes = map[string]string{"type": "person"}
			stored := decode[*data.Node](s, s.Data(Anna, id))
			stored.Set(related)
			s.Update(Anna, id, s.encode(stored))
		}
	})
	for _, id := range people {
		if lasting.Data(Anna, id) != "" {
			t.Errorf("%s is left", id)
		}
	}
}

func TestAServerThatOutlivesTheTestIsCleanedUp(t *testing.T) {
	lasting := StartStandIn(t, cora.Options{})
	others := lasting.Create(Anna, "alvin-place", lasting.encode(place("Håga")))
	t.Setenv(URLVariable, lasting.URL+"/rest/")
	var places []string
	var picture string
	t.Run("a test", func(t *testing.T) {
		s := Start(t)
		places = []string{
			s.Create(Anna, "alvin-place", s.encode(place("Läby"))),
			through(t, s.Proxy()).Create(Anna, "alvin-place", s.encode(place("Ekeby"))),
			newServer(t, s.URL).Create(Anna, "alvin-place", s.encode(place(s.Word()))),
		}
		picture = s.Create(Bo, "alvin-record", s.encode(pictureFrom(places[2])))
	})
	for _, id := range places {
		if lasting.Data(Anna, id) != "" {
			t.Errorf("%s is left", id)
		}
	}
	if got := decode[*data.Node](lasting, lasting.Data(Bo, picture)).Text("recordInfo", "inTrashBin"); got != "true" {
		t.Errorf("inTrashBin is %q", got)
	}
	if lasting.Data(Anna, others) == "" {
		t.Error("another test's record has gone")
	}
}
