// Package cordratest gives a test a Cordra: the one at KARTOTEK_TEST_CORDRA_URL
// if that is set, else a new stand-in. It uses only Cordra's public routes. Its
// types and records have names of their own and are removed when the test ends,
// so tests can run in parallel on one real server. Every failure ends the test.
package cordratest

import (
	"cmp"
	"crypto/rand"
	"encoding/pem"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"path"
	"strings"
	"sync"
	"testing"
	"time"

	"kartotek/internal/record"
	"kartotek/internal/testing/standin/cordra"
)

// The administrator, on a real server as on the stand-in.
const (
	User     = cordra.Admin
	Password = cordra.AdminPassword
)

// URLVariable names the environment variable that points the tests at a real server.
const URLVariable = "KARTOTEK_TEST_CORDRA_URL"

// ReleaseVariable names the one that has Start give another of the Releases than 2.0.
const ReleaseVariable = "KARTOTEK_TEST_CORDRA_RELEASE"

// Server is one test's view of a Cordra.
type Server struct {
	// URL has no trailing slash.
	URL string
	// SecureURL is the same server over HTTPS, and Certificate is its PEM. Only a
	// stand-in with the option HTTPSOnly has them.
	SecureURL, Certificate string

	// StandIn is nil on a real server.
	StandIn *cordra.Server

	t        testing.TB
	client   *http.Client
	unique   string
	prefix   string
	isLegacy bool

	mutex sync.Mutex
	owned map[string]bool // ids to remove, whatever their type
}

// Start returns the Cordra to test against. On the stand-in, as on a real server,
// a beforeSchemaValidation hook rounds numbers.
func Start(t testing.TB) *Server {
	t.Helper()
	var s *Server
	if url := os.Getenv(URLVariable); url != "" {
		s = newServer(t, url)
		s.readPrefix()
	} else {
		options, isKnown := Releases()[cmp.Or(os.Getenv(ReleaseVariable), "2.0")]
		if !isKnown {
			t.Fatalf("%s must be 1.0.7, 2.0 or later", ReleaseVariable)
		}
		options.HookRounding = true
		s = StartStandIn(t, options)
	}
	t.Cleanup(s.removeAll)
	return s
}

// Releases are the options of a stand-in for each version that kartotek tells apart.
func Releases() map[string]cordra.Options {
	scripts := []cordra.Script{cordra.Counter(), cordra.Veil()}
	return map[string]cordra.Options{"1.0.7": {Legacy: true}, "2.0": {Scripts: scripts}, "later": {Later: true, Scripts: scripts}}
}

// StartStandIn always starts a stand-in, for what a real server cannot be made to do.
func StartStandIn(t testing.TB, options cordra.Options) *Server {
	t.Helper()
	standIn, basePath := cordra.New(options), path.Join("/", options.BasePath)
	plain := httptest.NewServer(standIn)
	t.Cleanup(plain.Close)
	s := newServer(t, plain.URL+basePath)
	s.StandIn = standIn
	if options.HTTPSOnly {
		secure := httptest.NewUnstartedServer(standIn)
		secure.Config.ErrorLog = log.New(io.Discard, "", 0) // tests refuse the certificate on purpose
		secure.StartTLS()
		t.Cleanup(secure.Close)
		s.SecureURL, s.client = strings.TrimSuffix(secure.URL+basePath, "/"), secure.Client()
		s.Certificate = string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: secure.Certificate().Raw}))
	}
	s.readPrefix()
	return s
}

func newServer(t testing.TB, url string) *Server {
	client := &http.Client{Transport: &http.Transport{}, Timeout: time.Minute}
	t.Cleanup(client.CloseIdleConnections)
	// In lower case, because Cordra 2.0.0 cannot search for an id with capitals.
	unique := "x" + strings.ToLower(rand.Text()[:7])
	return &Server{URL: strings.TrimRight(url, "/"), t: t, client: client, unique: unique, owned: map[string]bool{}}
}

func (s *Server) readPrefix() {
	s.t.Helper()
	design := s.parse(s.must(http.MethodGet, "/design", ""))
	s.isLegacy = design.Member("serverPrefix") != nil
	for _, prefix := range []*record.Node{design.Member("handleMintingConfig", "prefix"), design.Member("serverPrefix")} {
		if s.prefix = prefix.Text(); s.prefix != "" {
			return
		}
	}
	s.t.Fatalf("the design of %s has no handle prefix", s.URL)
}

// TypeName is base followed by letters and digits that are unique to this Server.
func (s *Server) TypeName(base string) string { return base + s.unique }

// Word is eight small letters and digits that are unique to this Server. A search for it finds only what this test has put it in.
func (s *Server) Word() string { return s.unique }

// ID is a handle under the server's prefix that is unique to this Server and ends in suffix.
func (s *Server) ID(suffix string) string { return s.own(s.prefix + "/" + s.unique + "-" + suffix) }
