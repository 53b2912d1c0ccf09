package cora

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"

	"kartotek/client"
	"kartotek/internal/testing/coratest"
	standin "kartotek/internal/testing/standin/cora"
	"kartotek/schema"
	"kartotek/schema/cora"
)

var scan = strings.Repeat("a line of a scanned letter\r\n--", 5000)

func uploadOf(content string) client.Upload {
	return client.Upload{Name: `brev "1879" å.txt`, Content: strings.NewReader(content)}
}

func TestUploadListAndDownload(t *testing.T) {
	c, server, proxy := start(t, anna)
	host := create(t, c, "recordStillImage", title+"Brev", heldByOne)
	var expiry sync.Once
	intercept(proxy, "POST /master", func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
		expiry.Do(proxy.ExpireTokens)
		forward.ServeHTTP(w, r)
	})
	var last client.Progress
	ctx := client.WithProgress(t.Context(), func(progress client.Progress) { last = progress })
	file, err := c.Upload(ctx, host, uploadOf(scan))
	must(t, err)
	size := int64(len(scan))
	if file.Name != uploadOf("").Name || file.Size != size || len(file.Checksum) != len(sha512Mark)+128 || last != (client.Progress{Doing: "Uploading " + file.Name, Done: size, Total: size}) {
		t.Errorf("got %+v after %v", file, last)
	}
	expectSent(t, proxy, "POST /master", 2)

	linked := cora.Link("fileLocation", binaryType, strings.TrimPrefix(file.ID, "binary/"))
	host.Content = host.Content.WithMember("fileSection", group("", linked, linked))
	for _, holder := range []client.Record{host, get(t, c, file.ID)} {
		if listed, err := c.Files(t.Context(), holder); err != nil || !slices.Equal(listed, []client.File{file}) {
			t.Errorf("got %+v, %v", listed, err)
		}
	}
	visitor := open(t, server.URL, nobody)
	if listed, err := visitor.Files(t.Context(), host); err != nil || len(listed) != 1 {
		t.Errorf("a guest got %+v, %v", listed, err)
	}
	expectError(t, visitor.Download(t.Context(), file, io.Discard), client.ErrSignIn, "download brev")

	var downloaded bytes.Buffer
	if must(t, c.Download(ctx, file, &downloaded)); downloaded.String() != scan || last.Doing != "Downloading "+file.Name || last.Done != size {
		t.Errorf("got %d bytes after %v", downloaded.Len(), last)
	}
	for _, wrong := range []string{scan[1:], scan + "x", "b" + scan[1:]} {
		answerWith(proxy, "GET /master", http.StatusOK, wrong)
		expectError(t, c.Download(t.Context(), file, io.Discard), nil, "size and checksum")
	}
}

// changing is a file that is replaced once it has been measured.
type changing struct {
	*strings.Reader
	later string
	reads int
}

func (c *changing) Seek(offset int64, whence int) (int64, error) {
	if whence == io.SeekStart {
		if c.reads++; c.reads == 2 {
			c.Reset(c.later)
		}
	}
	return c.Reader.Seek(offset, whence)
}

func TestFailedUploadLeavesNoBinary(t *testing.T) {
	c, _, proxy := start(t, anna)
	host := create(t, c, "recordStillImage", title+"Brev", heldByOne)
	for later, says := range map[string]string{"other": "did not arrive with its size and checksum", "cut": "changed while it was being read"} {
		_, err := c.Upload(t.Context(), host, client.Upload{Name: "a.txt", Content: &changing{Reader: strings.NewReader("first"), later: later}})
		expectError(t, err, nil, says)
	}
	ctx, cancel := context.WithCancel(t.Context())
	_, err := c.Upload(client.WithProgress(ctx, func(progress client.Progress) {
		if strings.HasPrefix(progress.Doing, "Uploading") && progress.Done > 0 {
			cancel()
		}
	}), host, uploadOf(scan))
	if !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled upload gave %v", err)
	}
	answerWith(proxy, "POST /master", http.StatusInternalServerError, "the archive is full")
	_, err = c.Upload(t.Context(), host, uploadOf(scan))
	expectError(t, err, nil, "was not stored")
	if deletions := sent(proxy, "DELETE /binary/"); len(deletions) != 4 || slices.ContainsFunc(deletions, func(r coratest.Request) bool { return r.Status != http.StatusOK }) {
		t.Errorf("got %v", deletions)
	}

	intercept(proxy, "POST /master", loseReply)
	file, err := c.Upload(t.Context(), host, uploadOf(scan))
	must(t, err)
	must(t, c.Download(t.Context(), file, io.Discard))
}

func TestBinaryNamesItsHostWhereItMust(t *testing.T) {
	server := coratest.StartStandIn(t, standin.Options{State: coratest.Bare(t)})
	server.StandIn.RequireHostRecord()
	c := connect(t, server.URL, anna, Options{})
	host := create(t, c, "recordStillImage", title+"Brev", heldByOne)
	file, err := c.Upload(t.Context(), host, uploadOf(""))
	must(t, err)
	if got := targetOf(get(t, c, file.ID).Content.Member(recordInfo, "hostRecord")); got != host.ID || file.Size != 0 {
		t.Errorf("the host of %+v is %q", file, got)
	}
	_, err = c.Update(t.Context(), host, withStatus(host, schema.Status{Trashed: true}), forReal)
	expectError(t, err, client.ErrForbidden, file.ID+" links to it", "delete "+host.ID+" --with-files")
}
