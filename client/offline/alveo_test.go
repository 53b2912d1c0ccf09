package offline

import (
	"context"
	"testing"

	"kartotek/client"
	"kartotek/client/alveo"
	"kartotek/client/transport"
	"kartotek/internal/record"
	"kartotek/internal/testing/alveotest"
	standin "kartotek/internal/testing/standin/alveo"
)

func TestACopyOfAlveoHasWholeRecordsAndForms(t *testing.T) {
	server := alveotest.Start(t, standin.Options{})
	connection, err := transport.New(transport.Options{URL: server.URL})
	must(t, err)
	online := alveo.New(connection, client.Login{Secret: func(context.Context) (string, error) { return standin.OwnerKey, nil }})
	c := copyOf(t, online)
	first := pullOf(t, c, everything)
	wantPulled(t, pullOf(t, c, everything), 0, 0, first.Added, 0)

	asked := len(server.Requests())
	ids := found(t, c, client.Query{Text: standin.AwkwardTitle, Types: []string{alveo.ItemType}})
	if len(ids) != 1 {
		t.Fatalf("the title finds %q", ids)
	}
	copied, err := c.Get(t.Context(), ids[0])
	if err != nil || copied.Definition.Rules == nil || len(server.Requests()) != asked {
		t.Fatalf("got %+v (%v) after %d requests", copied, err, len(server.Requests())-asked)
	}
	if want, err := online.Get(t.Context(), ids[0]); err != nil || !record.Equal(copied.Content, want.Content) {
		t.Errorf("the copy has %s, and the server %s (%v)", copied.Content.JSON(), want.Content.JSON(), err)
	}
}
