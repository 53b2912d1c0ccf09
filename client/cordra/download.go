package cordra

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/fsutil"
	"kartotek/internal/hint"
	"kartotek/internal/text"
)

// maxRange keeps each reply below 2 GiB, from where Cordra 2.0.0 gets its length wrong.
var maxRange int64 = 1 << 30

// Download implements client.FileStore.
func (c *Client) Download(ctx context.Context, file client.File, output io.Writer) error {
	return c.DownloadFrom(ctx, file, 0, output)
}

// DownloadFrom implements client.RangeDownloader. A transfer that breaks goes on where it
// was, as long as each try gets further.
func (c *Client) DownloadFrom(ctx context.Context, file client.File, offset int64, output io.Writer) error {
	progress := client.Progress{Doing: "Downloading " + text.Visible(file.Name), Done: offset, Total: max(file.Size, 0)}
	sink := &downloadWriter{ctx, output, progress}
	for inPieces := offset > 0; ; inPieces = true {
		start := sink.progress.Done
		err := c.fetchRange(ctx, file, sink)
		switch done := sink.progress.Done; {
		case err != nil && (done == start || file.Size < 0 || !errors.Is(err, client.ErrUnreachable)):
			return err
		case done == file.Size && inPieces:
			return c.checkSameFile(ctx, file)
		case done == file.Size, file.Size < 0:
			return nil
		case done == start, done > file.Size:
			return fileChanged(file)
		}
	}
}

// fetchRange asks for a closed range, because 1.0.7 answers an open one with everything.
func (c *Client) fetchRange(ctx context.Context, file client.File, sink *downloadWriter) error {
	from := sink.progress.Done
	if from > 0 && from == file.Size {
		return nil
	}
	path, err := c.objectPath(file.Host)
	if err != nil {
		return err
	}
	request := transport.Request{Path: path, Query: url.Values{"payload": {file.ID}}, Limit: math.MaxInt64}
	if from < file.Size && (from > 0 || file.Size > maxRange) {
		request = withHeader(request, "Range", fmt.Sprintf("bytes=%d-%d", from, min(from+maxRange, file.Size)-1))
	}
	got, err := c.send(ctx, request, true)
	switch {
	case err != nil:
		return err
	case isMissing(got):
		return hint.With(client.Errorf(client.ErrNotFound, "%s has no file %s", text.Visible(file.Host), text.Visible(file.Name)),
			"%s lists them", hint.Command("files list %s", text.Visible(file.Host)))
	case got.Status == http.StatusRequestedRangeNotSatisfiable:
		return fileChanged(file)
	case !got.OK():
		return c.failure(got, "download "+file.Name)
	}
	defer got.stream.Close()
	if span := got.Header.Get("Content-Range"); got.Status != http.StatusPartialContent {
		_, err = io.CopyN(io.Discard, got.stream, from)
	} else if !strings.HasPrefix(span, fmt.Sprintf("bytes %d-", from)) || !strings.HasSuffix(span, fmt.Sprintf("/%d", file.Size)) {
		return fileChanged(file)
	}
	content := io.Reader(got.stream)
	if file.Size >= 0 && file.Size < math.MaxInt64 {
		content = io.LimitReader(content, file.Size-from+1)
	}
	if err == nil {
		_, err = io.CopyBuffer(sink, content, make([]byte, 256<<10))
	}
	if errors.Is(err, io.EOF) {
		return fileChanged(file)
	}
	return err
}

// checkSameFile makes sure that the pieces are of one file. Any save of the record may have replaced it.
func (c *Client) checkSameFile(ctx context.Context, file client.File) error {
	now, err := c.Files(ctx, client.Record{ID: file.Host})
	if err == nil && !slices.ContainsFunc(now, func(f client.File) bool { return f.ID == file.ID && f.Version == cmp.Or(file.Version, f.Version) }) {
		return fileChanged(file)
	}
	return err
}

func fileChanged(file client.File) error {
	return fmt.Errorf("%s or its record changed on the server during the download; get it again", text.Visible(file.Name))
}

// downloadWriter counts, and words the errors of this machine, to tell them from the network's.
type downloadWriter struct {
	ctx      context.Context
	output   io.Writer
	progress client.Progress
}

func (w *downloadWriter) Write(content []byte) (int, error) {
	n, err := w.output.Write(content)
	w.progress.Done += int64(n)
	client.Report(w.ctx, w.progress)
	if err != nil {
		err = fmt.Errorf("cannot write the file: %w", fsutil.Cause(err))
	}
	return n, err
}
