package cora

import (
	"context"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"time"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/testing/coratest"
	standin "kartotek/internal/testing/standin/cora"
)

// Only the users of unit 1 or 8 may read unpublished.
const (
	published   = "alvin-record/1"
	unpublished = "alvin-record/900005"
)

func TestSignInByAppTokenAndByPassword(t *testing.T) {
	server := coratest.Start(t)
	for _, user := range []coratest.User{anna, bo, nobody} {
		who, err := open(t, server.URL, user).Whoami(t.Context())
		if want := (client.Identity{UserID: user.ID, Name: user.Login}); err != nil || who != want {
			t.Errorf("got %v, %v, want %v", who, err, want)
		}
	}
}

func TestGuestReadsWhatIsPublished(t *testing.T) {
	_, _, proxy := start(t, nobody)
	c := New(reach(t, proxy.URL), client.Login{User: anna.Login, Secret: func(context.Context) (string, error) { return "", client.ErrNoSecret }}, Options{})
	if found := get(t, c, published); found.ReadOnly || !found.Undeletable || found.Definition.Name != found.Type {
		t.Errorf("got %+v", found)
	}
	_, err := c.Get(t.Context(), unpublished)
	expectError(t, err, client.ErrSignIn, "signed in to read "+unpublished, "kartotek login")
	for _, request := range proxy.Requests() {
		if request.Header.Values("authToken") != nil || request.Method != http.MethodGet {
			t.Errorf("a guest sent %s %s %v", request.Method, request.Target, request.Header)
		}
	}
}

func TestWrongSecretIsSentOnce(t *testing.T) {
	c, _, proxy := start(t, coratest.User{Login: anna.Login, Secret: "mistyped"})
	for range 3 {
		_, err := c.Get(t.Context(), published)
		expectError(t, err, client.ErrSignIn, "did not accept the app token for "+anna.Login, "auth=password")
	}
	expectSent(t, proxy, "POST /login/", 1)
	_, err := c.SignIn(t.Context(), anna.Login, " "+anna.Secret+"\r\n")
	must(t, err)
	get(t, c, unpublished)

	_, err = c.SignIn(t.Context(), anna.Login, "")
	expectError(t, err, client.ErrSignIn, "a login id and its app token")
	get(t, c, unpublished)
}

func TestDeadTokenIsReplacedOnceForAll(t *testing.T) {
	c, _, proxy := start(t, anna)
	get(t, c, unpublished)
	proxy.ExpireTokens()
	var callers sync.WaitGroup
	for range 5 {
		callers.Go(func() {
			if _, err := c.Get(t.Context(), unpublished); err != nil {
				t.Error(err)
			}
		})
	}
	callers.Wait()
	expectSent(t, proxy, "POST /apptoken", 2)
}

func TestUnreadableRecordDoesNotLoop(t *testing.T) {
	c, _, proxy := start(t, bo)
	_, err := c.Get(t.Context(), unpublished)
	expectError(t, err, client.ErrForbidden, bo.Login+" may not read")
	expectSent(t, proxy, "POST /login/", 1)

	answerWith(proxy, "GET "+published, http.StatusUnauthorized, webPage)
	_, err = c.Get(t.Context(), published)
	expectError(t, err, client.ErrForbidden, bo.Login+" may not read")
	expectSent(t, proxy, "GET "+published, 2)
}

func TestTokenIsRenewedUntilTheClientIsClosed(t *testing.T) {
	t.Parallel()
	c, _, proxy := start(t, anna)
	proxy.ShortenTokens(4 * time.Second)
	get(t, c, unpublished)
	first := c.session.pass.Load()
	proxy.ShortenTokens(0)
	await(t, "a renewal", func() bool { return c.session.pass.Load() != first })
	get(t, c, unpublished)
	expectSent(t, proxy, "POST /apptoken", 1)
	if reads := sent(proxy, "GET "+unpublished); len(reads) != 2 || reads[1].Header.Get("authToken") == first.token {
		t.Errorf("the new token was not used: %v", reads)
	}

	must(t, c.Close())
	renewals := len(sent(proxy, "POST /authToken/"))
	c.renewInTime(c.session.open, &pass{token: first.token, address: first.address, life: time.Hour})
	expectSent(t, proxy, "POST /authToken/", renewals)
}

func TestRenewalOutlastsAFaultButNotARefusal(t *testing.T) {
	t.Parallel()
	c, _, proxy := start(t, anna)
	get(t, c, published)
	due := *c.session.pass.Load()
	due.granted, due.life = time.Now().Add(-10*time.Second), 20*time.Second
	answerWith(proxy, "POST /authToken/", http.StatusUnauthorized, webPage)
	c.renewInTime(t.Context(), &due)
	expectSent(t, proxy, "POST /authToken/", 1)

	var fault sync.Once
	intercept(proxy, "POST /authToken/", func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
		fault.Do(func() { panic(http.ErrAbortHandler) })
		forward.ServeHTTP(w, r)
	})
	c.renewInTime(t.Context(), &due)
	expectSent(t, proxy, "POST /authToken/", 3)
}

func TestLifeGoesByTheServersClock(t *testing.T) {
	for _, skew := range []time.Duration{-3 * time.Hour, 3 * time.Hour} {
		now := func() time.Time { return time.Now().Add(skew) }
		proxy := coratest.StartStandIn(t, standin.Options{Now: now, TokenLife: 4 * time.Minute}).Proxy()
		proxy.Intercept(func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
			rewrite(w, r, forward, func(reply *httptest.ResponseRecorder) {
				reply.Header().Set("Date", now().UTC().Format(http.TimeFormat))
			})
		})
		granted, err := connect(t, proxy.URL, anna, Options{}).currentPass(t.Context(), nil)
		if must(t, err); granted.life.Round(time.Minute) != 4*time.Minute {
			t.Errorf("with a skew of %v the token lasts %v", skew, granted.life)
		}
	}
}

// rewrite passes a request on, and lets change alter the reply.
func rewrite(w http.ResponseWriter, r *http.Request, forward http.Handler, change func(*httptest.ResponseRecorder)) {
	reply := httptest.NewRecorder()
	r.Header.Del("Accept-Encoding")
	forward.ServeHTTP(reply, r)
	change(reply)
	for name, values := range reply.Header() {
		w.Header()[name] = values
	}
	w.Header().Del("Content-Length")
	w.WriteHeader(reply.Code)
	_, _ = reply.Body.WriteTo(w)
}

func replaceInReplies(proxy *coratest.Proxy, route, old, replacement string) {
	intercept(proxy, route, func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
		rewrite(w, r, forward, func(reply *httptest.ResponseRecorder) {
			body := strings.ReplaceAll(reply.Body.String(), old, replacement)
			reply.Body.Reset()
			reply.Body.WriteString(body)
		})
	})
}

func TestSignOutEndsTheToken(t *testing.T) {
	c, server, proxy := start(t, anna)
	get(t, c, unpublished)
	token := c.session.pass.Load().token
	must(t, c.SignOut(t.Context()))
	_, err := c.Get(t.Context(), unpublished)
	expectError(t, err, client.ErrSignIn)
	expectSent(t, proxy, "POST /apptoken", 1)
	_, err = connect(t, server.URL, nobody, Options{Auth: Browser}).SignIn(t.Context(), "", token)
	expectError(t, err, client.ErrSignIn, "does not accept the token")
}

func TestSecretsStayOnTheOrigin(t *testing.T) {
	elsewhere := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { t.Errorf("another server got %s", r.URL) }))
	defer elsewhere.Close()
	c, _, proxy := start(t, anna)
	replaceInReplies(proxy, " ", proxy.URL, elsewhere.URL)
	get(t, c, unpublished)
	_, err := c.renew(t.Context(), c.session.pass.Load())
	must(t, err)

	intercept(proxy, "GET "+published, func(w http.ResponseWriter, r *http.Request, _ http.Handler) {
		http.Redirect(w, r, elsewhere.URL, http.StatusFound)
	})
	_, err = c.Get(t.Context(), published)
	expectError(t, err, nil, "credentials were not sent")
	must(t, c.SignOut(t.Context()))
	if logouts := sent(proxy, "DELETE /authToken/"); len(logouts) != 1 || logouts[0].Status != http.StatusOK {
		t.Errorf("got %v", logouts)
	}
}

func TestWrongLoginAddressIsPassedOver(t *testing.T) {
	c, _, proxy := start(t, anna)
	replaceInReplies(proxy, "GET /rest/", "/login/rest/apptoken", "/moved/apptoken")
	get(t, c, unpublished)
	expectSent(t, proxy, "POST /moved/apptoken", 1)
}

func TestBrowserSignIn(t *testing.T) {
	_, server, proxy := start(t, nobody)
	asScript := strings.NewReplacer("-", `\-`, "/", `\/`, "Å", `\xc5`, `"}]`, "\"},\r\n]")
	for name, paste := range map[string]func(json, token string) string{
		"JSON": func(json, _ string) string { return "\uFEFF" + json + "\r\n" },
		"page source": func(json, token string) string {
			return `<html><script>function start() { var authentication = ` + asScript.Replace(json) + `; post("}"); }</script><body>token: ` + token + `</body></html>`
		},
		"shown token": func(_, token string) string { return "token: " + token + "\n" },
	} {
		t.Run(name, func(t *testing.T) {
			json := server.Authentication(anna)
			token := record.MustParse(json).At(record.ParsePath("authentication/data/children/0/value")).Text()
			c := connect(t, proxy.URL, coratest.User{Secret: paste(json, token)}, Options{Auth: Browser})
			who, err := c.Whoami(t.Context())
			must(t, err)
			if isWhole := name != "shown token"; who.IsGuest() || isWhole != (who.Name == anna.Login) || isWhole != (c.session.pass.Load().life > 0) {
				t.Errorf("signed in as %+v", who)
			}
			_, err = c.read(t.Context(), unpublished)
			must(t, err)

			proxy.ExpireTokens()
			_, err = c.read(t.Context(), unpublished)
			expectError(t, err, client.ErrSignIn, "token from the browser", "kartotek login")
		})
	}
	_, err := connect(t, proxy.URL, nobody, Options{Auth: Browser}).SignIn(t.Context(), "", webPage)
	expectError(t, err, client.ErrSignIn, "holds no token")
}

func TestSignOutEndsThePastedTokenToo(t *testing.T) {
	server := coratest.Start(t)
	c, pasted := connect(t, server.URL, nobody, Options{Auth: Browser}), server.Authentication(anna)
	_, err := c.SignIn(t.Context(), "", pasted)
	must(t, err)
	must(t, c.SignOut(t.Context()))
	_, err = c.SignIn(t.Context(), "", pasted)
	expectError(t, err, client.ErrSignIn)
}

func FuzzReadPasted(f *testing.F) {
	f.Add(`var authentication = {"authentication":{"data":{"name":"a","children":[{"name":"token","value":"a\-\x41"},]}}};`)
	f.Add("token: a-1")
	c := New(reach(f, "http://localhost"), client.Login{}, Options{})
	f.Fuzz(func(t *testing.T, pasted string) {
		if read := c.readPasted(pasted, ""); read != nil && (!tokenShape().MatchString(read.token) || read.address != "" && !c.http.Owns(read.address)) {
			t.Errorf("got %+v", read)
		}
	})
}

func TestPromptListsTheWebLogins(t *testing.T) {
	server := coratest.StartStandIn(t, standin.Options{NoRoles: true})
	proxy := server.Proxy()
	c := connect(t, proxy.URL, anna, Options{Auth: Browser})
	if prompt := c.SignInPrompt(t.Context()); !prompt.WithoutUser || !strings.Contains(prompt.Instructions, "login address for") {
		t.Errorf("without login units the prompt is %+v", prompt)
	}
	address := proxy.URL + "/Shibboleth.sso/Login"
	server.StandIn.Put(
		stored("recordType", "login"), stored("recordType", "loginUnit"),
		storedAs("webRedirect", stored("login", "web", value("url", address))), storedAs("password", stored("login", "local")),
		stored("loginUnit", "a", parent("loginInfo", link("login", "login", "web"), link("loginDescription", "text", "alvin-personRecordTypeText"))),
		stored("loginUnit", "b", parent("loginInfo", link("login", "login", "local"))),
	)
	if got := c.SignInPrompt(t.Context()).Instructions; !strings.Contains(got, ":\n  Person: "+address+"\nThen paste") {
		t.Errorf("got %q", got)
	}
	expectSent(t, proxy, " Shibboleth", 0)
	expectSent(t, proxy, "POST ", 0)
	if prompt := connect(t, proxy.URL, anna, Options{}).SignInPrompt(t.Context()); prompt != (client.SignInPrompt{Secret: "app token"}) {
		t.Errorf("got %+v", prompt)
	}
}
