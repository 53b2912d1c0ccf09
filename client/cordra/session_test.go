package cordra

import (
	"context"
	"errors"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/record"
	"kartotek/internal/testing/cordratest"
	standin "kartotek/internal/testing/standin/cordra"
)

func inParallel(run func()) {
	var group sync.WaitGroup
	for range 8 {
		group.Go(run)
	}
	group.Wait()
}

// expireToken ends the client's token behind its back.
func expireToken(t *testing.T, server *cordratest.Server, c *Client) {
	t.Helper()
	must(t, open(t, server.URL, guest).revoke(t.Context(), c.session.pass.token))
}

func TestSignsInOnceAndRenewsOnce(t *testing.T) {
	server := cordratest.Start(t).Needs(cordratest.Tokens)
	proxy, id := server.Proxy(), server.Create(server.AddType("Note", `{}`), "", `{}`)
	var asked atomic.Int32
	c := open(t, proxy.URL, client.Login{User: cordratest.User, Secret: func(context.Context) (string, error) {
		asked.Add(1)
		return cordratest.Password, nil
	}})
	expectSent(t, proxy, "", 0)
	read := func() {
		if _, err := c.Get(t.Context(), id); err != nil {
			t.Error(err)
		}
	}
	inParallel(read)
	expectSent(t, proxy, "", 1+1+8) // the version, the token, the records
	expireToken(t, server, c)
	inParallel(read)
	expectSent(t, proxy, "POST /auth/token", 2)
	if asked.Load() != 1 {
		t.Errorf("the secret was asked for %d times", asked.Load())
	}
}

func TestCreateOutlivesItsToken(t *testing.T) {
	server := cordratest.Start(t).Needs(cordratest.Tokens)
	note, c := server.AddType("Note", `{}`), open(t, server.URL, guest)
	_, err := c.SignIn(t.Context(), cordratest.User, cordratest.Password)
	must(t, err)
	expireToken(t, server, c)
	if _, err := c.Create(t.Context(), note, record.NewObject(), write); err != nil || len(server.IDs(note)) != 1 {
		t.Errorf("got %v and the records %v", err, server.IDs(note))
	}
}

func TestRenewsOnlyOnceForARequest(t *testing.T) {
	proxy := cordratest.Start(t).Needs(cordratest.Tokens).Proxy()
	answerWith(proxy, "GET /objects", http.StatusUnauthorized, "")
	_, err := open(t, proxy.URL, admin).Get(t.Context(), "test/1")
	expectError(t, err, client.ErrSignIn, "no longer accepts")
	expectSent(t, proxy, "GET /objects", 2)
}

func TestWrongPasswordIsSentOnce(t *testing.T) {
	server := cordratest.Start(t).Needs(cordratest.Tokens)
	proxy, user := server.Proxy(), server.AddUser("rätt lösenord")
	c := open(t, proxy.URL, as(user, "fel lösenord"))
	for range 3 {
		_, err := c.Types(t.Context())
		expectError(t, err, client.ErrSignIn, "did not accept the password for "+user, "kartotek login")
	}
	expectSent(t, proxy, "POST /auth/token", 1)
	for _, request := range proxy.Requests() {
		if request.Header.Get("Authorization") == basic(user, "fel lösenord") {
			t.Errorf("it went to %s too", request.Target)
		}
	}

	if who, err := c.SignIn(t.Context(), user, "rätt lösenord"); err != nil || who.Name != user || who.UserID == "" {
		t.Fatalf("got %+v, %v", who, err)
	}
	_, err := c.SignIn(t.Context(), user, "")
	expectError(t, err, client.ErrSignIn)
	if who, err := c.Whoami(t.Context()); err != nil || who.Name != user {
		t.Errorf("after a failed sign-in, got %+v, %v", who, err)
	}
}

func TestNamesSurviveTheLatin1Reply(t *testing.T) {
	server := cordratest.Start(t)
	for suffix, name := range map[string]string{"within": server.TypeName("åsa"), "beyond": server.TypeName("łukasz")} {
		id := server.Create("User", server.ID(suffix), `{"id":"","username":"`+name+`","password":"long enough"}`)
		if who, err := open(t, server.URL, as(name, "long enough")).Whoami(t.Context()); err != nil || who != (client.Identity{UserID: id, Name: name}) {
			t.Errorf("%s is %+v, %v", name, who, err)
		}
	}
}

func TestGuests(t *testing.T) {
	server := cordratest.Start(t)
	id := server.Create(server.AddType("Note", `{}`), "", `{}`)
	noSecret := client.Login{User: "anna", Secret: func(context.Context) (string, error) { return "", client.ErrNoSecret }}
	for _, login := range []client.Login{guest, {User: "anna"}, noSecret} {
		c := open(t, server.URL, login)
		found := get(t, c, id)
		if who, err := c.Whoami(t.Context()); err != nil || !who.IsGuest() || found.ReadOnly {
			t.Errorf("got %+v, %v, and %+v", who, err, found)
		}
		_, err := c.Update(t.Context(), found, found.Content, write)
		expectError(t, err, client.ErrSignIn, "change "+id, "`kartotek login`")
	}
	locked := errors.New("the password store is locked")
	_, err := open(t, server.URL, client.Login{User: "anna", Secret: func(context.Context) (string, error) { return "", locked }}).Get(t.Context(), id)
	expectError(t, err, locked)
}

func TestSignOut(t *testing.T) {
	proxy := cordratest.Start(t).Needs(cordratest.Tokens).Proxy()
	c := open(t, proxy.URL, admin)
	_, err := c.Whoami(t.Context())
	must(t, err)
	token := c.session.pass.token
	must(t, c.SignOut(t.Context()))
	_, err = c.Types(t.Context())
	must(t, err)
	if revoked := sent(proxy, "POST /auth/revoke"); len(revoked) != 1 || !strings.Contains(revoked[0].Body, token) {
		t.Errorf("revoked %+v", revoked)
	}
	if header := sent(proxy, "GET /schemas")[0].Header.Get("Authorization"); header != "" {
		t.Errorf("a later request carried %q", header)
	}
}

func TestForcedPasswordChange(t *testing.T) {
	server := cordratest.Start(t).Needs(cordratest.AccountStates)
	name := server.TypeName("newcomer")
	server.Create("User", server.ID("user"), `{"id":"","username":"`+name+`","password":"long enough","requirePasswordChange":true}`)
	_, err := open(t, server.URL, as(name, "long enough")).Whoami(t.Context())
	expectError(t, err, client.ErrSignIn, "must choose a new password")
}

func TestServerThatRequiresHTTPS(t *testing.T) {
	server := cordratest.StartStandIn(t, standin.Options{HTTPSOnly: true})
	_, err := open(t, server.URL, admin).Whoami(t.Context())
	expectError(t, err, client.ErrForbidden, "only over HTTPS", "profile set archive url=")
}

func TestPlainHTTPToAnotherMachineIsRefusedFirst(t *testing.T) {
	remote, err := transport.New(transport.Options{URL: "http://archive.invalid"})
	must(t, err)
	// No request can start with a context that has ended, so any attempt would give its error instead.
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = New(remote, guest).SignIn(ctx, "anna", "hemlig")
	expectError(t, err, client.ErrForbidden, "allow_http=true")
}
