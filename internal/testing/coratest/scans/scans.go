// Package scans gives a test a record with files, on a Cora in the starting state.
package scans

import (
	"context"
	"strings"
	"testing"

	"kartotek/client"
	"kartotek/client/cora"
	"kartotek/client/transport"
	"kartotek/internal/record"
	"kartotek/internal/testing/coratest"
	"kartotek/schema"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Connect signs in as coratest.Anna.
func Connect(t testing.TB, url string) *cora.Client {
	t.Helper()
	remote, err := transport.New(transport.Options{URL: url, AllowHTTP: true})
	must(t, err)
	login := client.Login{User: coratest.Anna.Login, Secret: func(context.Context) (string, error) { return coratest.Anna.Secret, nil }}
	c := cora.New(remote, login, cora.Options{})
	t.Cleanup(func() { must(t, c.Close()) })
	return c
}

// Create makes an unpublished image, with a file of each name.
func Create(t testing.TB, c *cora.Client, names ...string) (id string, files []string) {
	t.Helper()
	types, err := c.Types(t.Context())
	must(t, err)
	image := types.Of("recordStillImage").Creating()
	content, err := image.Assign(image.New(), record.ParsePath("title/mainTitle"), "Scanned map")
	must(t, err)
	content, err = image.Assign(content, record.ParsePath("physicalLocation/heldBy/location"), "1")
	must(t, err)
	host, err := c.Create(t.Context(), image.Name, image.Prepare(content, nil), client.WriteOptions{})
	must(t, err)
	for _, name := range names {
		file, err := c.Upload(t.Context(), host, client.Upload{Name: name, Content: strings.NewReader(name)})
		must(t, err)
		files = append(files, file.ID)
	}
	Link(t, c, host.ID, files...)
	return host.ID, files
}

// Link adds files to a record, and takes the first choice for what that makes required.
func Link(t testing.TB, c *cora.Client, id string, files ...string) {
	t.Helper()
	host, err := c.Get(t.Context(), id)
	must(t, err)
	image, content := host.Definition, host.Content
	for _, file := range files {
		content, _, err = image.Attach(content, file, "")
		must(t, err)
	}
	for _, problem := range image.Check(image.Prepare(content, host.Content)) {
		if slot := image.Bind(content).Nearest(problem.Path); slot.Field.Kind == schema.Choice {
			content = slot.Set(slot.Field.Choices[0].Value)
		}
	}
	_, err = c.Update(t.Context(), host, image.Prepare(content, host.Content), client.WriteOptions{})
	must(t, err)
}
