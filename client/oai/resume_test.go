package oai

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/synctest"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/testing/errtext"
	standin "kartotek/internal/testing/standin/oai"
)

func TestFaultOneFormatBreaksOff(t *testing.T) {
	t.Parallel()
	server, s := usual(t, standin.BrokenDublinCore, standin.LatestTokenOnly)
	broken := s.all()
	expectError(t, broken.err, client.ErrIncomplete, "after 20 records", "cannot be read", "--prefix marcxml")
	expect(t, "the number of lists", len(listRequests(server)), 1)

	server.SetFaults(standin.LatestTokenOnly)
	s.harvest(client.Harvest{Resume: broken.last.Resume}).gives(numbered(21, usualCount)...).warns()

	server.SetFaults(standin.BrokenDublinCore)
	s.harvest(client.Harvest{Query: client.Query{Types: []string{standin.MARC}}}).gives(numbered(1, usualCount)...)

	expectError(t, turningAway(t, 100, status(http.StatusInternalServerError, "")).all().err, client.ErrIncomplete, "--prefix marcxml")
	if said := errtext.Of(turningAway(t, 100, status(http.StatusServiceUnavailable, "")).all().err); strings.Contains(said, "--prefix") {
		t.Errorf("another format is no help with a busy provider: %s", said)
	}
}

// inProcess lets a test wait until no request is under way.
type inProcess struct{ http.Handler }

func (p inProcess) RoundTrip(request *http.Request) (*http.Response, error) {
	answer := httptest.NewRecorder()
	p.ServeHTTP(answer, request.Clone(request.Context()))
	response := answer.Result()
	response.Request = request
	return response, nil
}

func TestFaultOnlyTheLatestTokenIsGood(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		server := standin.New(standin.Options{Generated: 12, PageSize: 1})
		server.SetFaults(standin.LatestTokenOnly)
		connection, err := transport.New(transport.Options{URL: "http://127.0.0.1/oai", Network: inProcess{server}})
		if err != nil {
			t.Fatal(err)
		}
		s := &subject{Provider: New(connection, Options{}), t: t}
		for stopAfter := 2; stopAfter < 12; stopAfter++ {
			var resume string
			batches := 0
			err := s.Harvest(t.Context(), client.Harvest{}, func(batch client.Batch) error {
				synctest.Wait() // a slow disk: all that can be fetched ahead has been
				resume = batch.Resume
				if batches++; batches == stopAfter {
					return errStop
				}
				return nil
			})
			expectError(t, err, errStop)
			s.harvest(client.Harvest{Resume: resume}).gives(numbered(stopAfter+1, 12)...).warns()
		}
	})
}
