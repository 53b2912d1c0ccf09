package tui

import (
	"testing"

	"kartotek/internal/testing/cordratest"
	standin "kartotek/internal/testing/standin/cordra"
)

func TestBrowsingSaysWhereTheServerStopsPaging(t *testing.T) {
	t.Parallel()
	server := cordratest.StartStandIn(t, standin.Options{Elasticsearch: true, Window: 2})
	letter := server.AddType("Letter", letterSchema)
	for range 3 {
		server.Create(letter, "", `{"id":"","title":"To Siri"}`)
	}
	driveOn(t, cordraSession(t, "archive", server.URL, administrator)).sees("3 records", "To Siri", "The server pages no further")
}
