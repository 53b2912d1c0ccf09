package cordra

import (
	"io"
	"net/http"
	"strings"
	"sync"
	"testing"

	"kartotek/client"
	"kartotek/internal/record"
)

var scan = strings.Repeat("0123456789", 30_000)

func (s site) upload(t *testing.T, host client.Record, name, content string) client.File {
	t.Helper()
	file, err := s.c.Upload(t.Context(), host, client.Upload{Name: name, Content: strings.NewReader(content)})
	must(t, err)
	return file
}

func expectDownload(t *testing.T, c *Client, file client.File, offset int64, want string) {
	t.Helper()
	var got strings.Builder
	if err := c.DownloadFrom(t.Context(), file, offset, &got); err != nil || got.String() != want[offset:] {
		t.Errorf("from %d came %d bytes of %d (%v)", offset, got.Len(), len(want), err)
	}
}

func TestFilesKeepTheirNamesAndTheRecord(t *testing.T) {
	onEveryRelease(t, func(t *testing.T, s site) {
		host := s.note(t, `{"title":"Röda","gone":null}`)
		for _, name := range []string{"Łódź å;%20+.tif", "content", "json", "acl"} {
			file := s.upload(t, host, name, scan)
			if file.ID != name || file.Name != name || file.Size != int64(len(scan)) {
				t.Errorf("%s became %+v", name, file)
			}
			for _, offset := range []int64{0, 7, file.Size} {
				expectDownload(t, s.c, file, offset, scan)
			}
		}
		expectDownload(t, s.c, s.upload(t, host, "json", ""), 0, "")
		all, err := s.c.Files(t.Context(), host)
		if after := get(t, s.c, host.ID).Content; err != nil || len(all) != 4 || !record.Equal(after, host.Content) {
			t.Errorf("got %+v, %v and %s", all, err, after.Compact())
		}
	})
}

// cutAfter breaks a reply off after some bytes.
type cutAfter struct {
	http.ResponseWriter
	room int
}

func (w *cutAfter) Write(content []byte) (int, error) {
	n, err := w.ResponseWriter.Write(content[:min(len(content), w.room)])
	if w.room -= n; n < len(content) {
		_ = http.NewResponseController(w.ResponseWriter).Flush()
		panic(http.ErrAbortHandler)
	}
	return n, err
}

func TestDownloadGoesOnAfterBreaksAndInRanges(t *testing.T) {
	defer func(old int64) { maxRange = old }(maxRange)
	maxRange = 100_000
	onEveryRelease(t, func(t *testing.T, s site) {
		file := s.upload(t, s.note(t, `{}`), "scan.tif", scan)
		expectDownload(t, s.c, file, 0, scan)
		expectSent(t, s.proxy, "GET /objects/"+file.Host+"?payload", 3)
		s.proxy.Intercept(func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
			forward.ServeHTTP(&cutAfter{w, 70_000}, r)
		})
		expectDownload(t, s.c, file, 0, scan)
		s.proxy.Intercept(func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
			r.Header.Del("Range")
			forward.ServeHTTP(w, r)
		})
		expectDownload(t, s.c, file, 7, scan)
	})
}

func TestDownloadNeverJoinsTwoFiles(t *testing.T) {
	onEveryRelease(t, func(t *testing.T, s site) {
		host := s.note(t, `{}`)
		old := s.upload(t, host, "a.txt", "first version")
		for _, other := range []string{"other version", "a longer version", "no"} {
			s.upload(t, host, "a.txt", other)
			expectError(t, s.c.DownloadFrom(t.Context(), old, 5, io.Discard), nil, "changed on the server")
		}
		expectError(t, s.c.Download(t.Context(), old, io.Discard), nil, "changed on the server")
	})
}

func TestUploadDoesNotUndoASaveMadeMeanwhile(t *testing.T) {
	onEveryRelease(t, func(t *testing.T, s site) {
		host := s.note(t, `{"title":"Mine"}`)
		colleague := sync.OnceFunc(func() { s.Put(host.ID, `{"title":"Theirs"}`) })
		ctx := client.WithProgress(t.Context(), func(client.Progress) { colleague() })
		_, err := open(t, s.URL, admin).Upload(ctx, host, client.Upload{Name: "scan.tif", Content: strings.NewReader(scan)})
		expectError(t, err, nil, "changed during the upload")
		if all, err := s.c.Files(t.Context(), host); err != nil || len(all) > 0 || !strings.Contains(s.Content(host.ID), "Theirs") {
			t.Errorf("got %v, %v and %s", all, err, s.Content(host.ID))
		}
	})
}

func TestUploadOfAFileThatShrinks(t *testing.T) {
	t.Parallel()
	s := startSite(t, "2.0")
	host, content := s.note(t, `{}`), strings.NewReader(scan)
	ctx := client.WithProgress(t.Context(), func(client.Progress) { content.Reset("") })
	_, err := open(t, s.URL, admin).Upload(ctx, host, client.Upload{Name: "scan.tif", Content: content})
	expectError(t, err, nil, "the file changed")
	if all, err := s.c.Files(t.Context(), host); err != nil || len(all) > 0 {
		t.Errorf("got %v, %v", all, err)
	}
}
