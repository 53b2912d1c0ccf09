// Package coratest gives a test a Cora in the state that the recorded exchanges
// begin in: the one at KARTOTEK_TEST_CORA_URL if that is set, else a new stand-in.
// It uses only Cora's public routes, and assumes nothing about what other tests
// have created. Every failure ends the test.
package coratest

import (
	"crypto/rand"
	"net/http"
	"net/http/httptest"
	"os"
	"path"
	"strings"
	"sync"
	"testing"
	"time"

	"kartotek/internal/testing/need"
	"kartotek/internal/testing/standin/cora"
)

// URLVariable names the environment variable that points the tests at a real server.
const URLVariable = "KARTOTEK_TEST_CORA_URL"

// User is an account. Its Secret is an app token unless Password is set. The zero User is the guest.
type User struct {
	ID, Login, Secret string
	Password          bool
}

// The users, on a real server as on the stand-in.
var (
	// Anna catalogues for units 1 and 8. She may also validate and index, and holds the constrained parts of a sample.
	Anna = newUser("501", "anna@example.org")
	// Bo catalogues for unit 3.
	Bo = newUser("502", "bo@example.org")
	// Reader has no more rights than the guest.
	Reader = newUser("503", "reader@example.org")
)

func newUser(id, login string) User {
	secret := cora.StartingSecrets()[login]
	return User{ID: id, Login: login, Secret: secret.AppToken + secret.Password, Password: secret.Password != ""}
}

// Server is one test's view of a Cora.
type Server struct {
	// URL is the base: no rest/ and no trailing slash.
	URL string
	// StandIn is set only by StartStandIn.
	StandIn *cora.Server

	t      testing.TB
	client *http.Client
	word   string
	old    bool

	mutex   sync.Mutex
	tokens  map[User]string
	created []string
}

// Start returns the Cora to test against. On a real one, what the test has
// created is deleted when it ends, or else put in the trash.
func Start(t testing.TB) *Server {
	t.Helper()
	return start(t, startingState)
}

func start(t testing.TB, state func(testing.TB) *cora.State) *Server {
	t.Helper()
	url := os.Getenv(URLVariable)
	if url == "" {
		s := StartStandIn(t, cora.Options{State: state(t)})
		s.StandIn = nil // a test that used it would fail on a real server
		return s
	}
	s := newServer(t, strings.TrimSuffix(strings.TrimRight(url, "/"), "/rest"))
	t.Cleanup(s.removeAll)
	return s
}

// StartStandIn always starts a stand-in, for what a real server cannot be made to do.
// The options' State and Secrets are the starting ones if they are nil.
func StartStandIn(t testing.TB, options cora.Options) *Server {
	t.Helper()
	if options.State == nil {
		options.State = startingState(t)
	}
	if options.Secrets == nil {
		options.Secrets = cora.StartingSecrets()
	}
	standIn := cora.New(options)
	listener := httptest.NewServer(standIn)
	t.Cleanup(listener.Close)
	s := newServer(t, listener.URL+strings.TrimSuffix(path.Join("/", options.BasePath), "/"))
	s.StandIn, s.old = standIn, options.Old
	return s
}

var starting struct {
	read, store sync.Once
	records     []cora.Record
	state       *cora.State
	err         error
}

func startingRecords(t testing.TB) []cora.Record {
	t.Helper()
	var paths []string
	for _, file := range cora.StartingFiles() {
		paths = append(paths, need.Shared(t, file))
	}
	starting.read.Do(func() { starting.records, starting.err = cora.ReadFiles(paths...) })
	if starting.err != nil {
		t.Fatal(starting.err)
	}
	return starting.records
}

func startingState(t testing.TB) *cora.State {
	t.Helper()
	records := startingRecords(t)
	starting.store.Do(func() { starting.state = cora.NewState(records...) })
	return starting.state
}

func newServer(t testing.TB, url string) *Server {
	client := &http.Client{Transport: &http.Transport{}, Timeout: time.Minute}
	t.Cleanup(client.CloseIdleConnections)
	word := strings.Map(func(r rune) rune { return 'a' + r%26 }, rand.Text()[:10])
	return &Server{URL: url, t: t, client: client, word: word, tokens: map[User]string{}}
}

// Word is ten small letters that are unique to this Server, and the same at every
// call. A search for it finds only what this test has put it in.
func (s *Server) Word() string { return s.word }
