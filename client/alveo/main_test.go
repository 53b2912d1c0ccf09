package alveo

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/record"
	"kartotek/internal/testing/alveotest"
	"kartotek/internal/testing/errtext"
	standin "kartotek/internal/testing/standin/alveo"
)

func connect(t *testing.T, address, key string) *Client {
	t.Helper()
	connection, err := transport.New(transport.Options{URL: address})
	must(t, err)
	c := New(connection, client.Login{Secret: func(context.Context) (string, error) { return key, nil }})
	c.timeout = 200 * time.Millisecond
	t.Cleanup(func() { c.Close() }) //nolint:errcheck // it cannot fail
	return c
}

func start(t *testing.T, options standin.Options) (*Client, *alveotest.Server) {
	t.Helper()
	server := alveotest.Start(t, options)
	return connect(t, server.URL, standin.OwnerKey), server
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func get(t *testing.T, c *Client, id string) client.Record {
	t.Helper()
	found, err := c.Get(t.Context(), id)
	must(t, err)
	return found
}

func create(t *testing.T, c *Client, typeName, content string) (client.Record, error) {
	return c.Create(t.Context(), typeName, record.MustParse(content), client.WriteOptions{})
}

// edit lays members over a record; null removes one.
func edit(t *testing.T, c *Client, id, members string) (client.Record, error) {
	t.Helper()
	base := get(t, c, id)
	content := base.Content
	for _, member := range record.MustParse(members).Members() {
		if content = content.WithMember(member.Name(), member); member.Kind() == record.Null {
			content = content.WithoutMember(member.Name())
		}
	}
	return c.Update(t.Context(), base, content, client.WriteOptions{})
}

func wantError(t *testing.T, err, kind error, words string) {
	t.Helper()
	if err == nil || kind != nil && !errors.Is(err, kind) || !strings.Contains(errtext.Of(err), words) {
		t.Errorf("got %v, want an error of the kind %v that says %q", err, kind, words)
	}
}

func wantRefusal(t *testing.T, err error, path, words string) {
	t.Helper()
	refused, is := errors.AsType[*client.InvalidError](err)
	if !is || refused.Problems[0].Path.String() != path || !strings.Contains(refused.Problems[0].Message, words) {
		t.Errorf("got %#v, want a refusal at %s that says %q", err, path, words)
	}
}

func wantAt(t *testing.T, r client.Record, path, want string) {
	t.Helper()
	if got := r.Content.At(record.ParsePath(path)).Text(); got != want {
		t.Errorf("%s of %s is %q, want %q", path, r.ID, got, want)
	}
}

func wantNoWrites(t *testing.T, server *alveotest.Server) {
	t.Helper()
	if writes := server.Writes(); len(writes) > 0 {
		t.Errorf("%s %s was sent", writes[0].Method, writes[0].Target)
	}
}
