// Package oaitest gives a test an OAI-PMH provider on loopback: our stand-in, or one that others wrote.
package oaitest

import (
	"net/http/httptest"
	"testing"

	"kartotek/internal/testing/standin/oai"
)

// Options describe the stand-in.
type Options = oai.Options

// Server is a stand-in that stops when its test ends.
type Server struct {
	*oai.Server
	// URL is the provider's base URL.
	URL string
}

// Start serves a new stand-in.
func Start(t testing.TB, options Options, faults ...oai.Fault) *Server {
	t.Helper()
	standIn := oai.New(options)
	standIn.SetFaults(faults...)
	listening := httptest.NewServer(standIn)
	t.Cleanup(listening.Close)
	return &Server{standIn, listening.URL + "/oai"}
}
