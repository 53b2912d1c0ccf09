// Package selfsigned serves HTTPS with a certificate like that of a new Cordra: self-signed, and for no host.
package selfsigned

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"time"
)

// Server listens on loopback until the test ends.
type Server struct {
	URL string

	t       testing.TB
	server  *httptest.Server
	current atomic.Pointer[tls.Certificate]
}

// Start serves a handler, over HTTP/1 or HTTP/2.
func Start(t testing.TB, handler http.Handler) *Server {
	t.Helper()
	s := &Server{t: t, server: httptest.NewUnstartedServer(handler)}
	s.Renew()
	s.server.Config.ErrorLog = log.New(io.Discard, "", 0) // tests refuse the certificate on purpose
	s.server.EnableHTTP2 = true
	s.server.TLS = &tls.Config{GetConfigForClient: func(*tls.ClientHelloInfo) (*tls.Config, error) {
		return &tls.Config{Certificates: []tls.Certificate{*s.current.Load()}, NextProtos: []string{"h2", "http/1.1"}}, nil
	}}
	s.server.StartTLS()
	t.Cleanup(s.server.Close)
	s.URL = s.server.URL
	return s
}

// Certificate is the one in use.
func (s *Server) Certificate() *x509.Certificate { return s.current.Load().Leaf }

// Renew changes to a new certificate, and ends the open connections.
func (s *Server) Renew() {
	s.t.Helper()
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		s.t.Fatal(err)
	}
	template := &x509.Certificate{Subject: pkix.Name{Organization: []string{"Archive"}}, NotBefore: time.Now(), NotAfter: time.Now().AddDate(1, 0, 0)}
	encoded, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	if err != nil {
		s.t.Fatal(err)
	}
	leaf, err := x509.ParseCertificate(encoded)
	if err != nil {
		s.t.Fatal(err)
	}
	s.current.Store(&tls.Certificate{Certificate: [][]byte{encoded}, PrivateKey: key, Leaf: leaf})
	s.server.CloseClientConnections()
}
