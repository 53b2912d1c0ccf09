package alveo

import (
	"archive/zip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strings"
	"time"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/text"
)

// packingTime is how long the server may take to make a package, before it sends anything.
const packingTime = 5 * time.Minute

var errElsewhere = errors.New("kept elsewhere")

// Package asks for items with their documents in one file.
type Package struct {
	// Format is "zip" or "warc".
	Format string
	// Filter is a glob, such as *.{wav,mp3}, for the documents of a zip.
	Filter string
}

type selection struct {
	Items  []string `json:"items,omitempty"`
	Filter string   `json:"doc_filter,omitempty"`
}

// Check says what is wrong with the request.
func (p Package) Check() error {
	switch {
	case p.Format != "zip" && p.Format != "warc":
		return errors.New("the format must be zip or warc")
	case p.Format == "warc" && p.Filter != "":
		return errors.New("a filter works only for zip; Alveo would put every document in a WARC")
	}
	if _, err := path.Match(p.Filter, ""); err != nil || strings.Count(p.Filter, "{") != strings.Count(p.Filter, "}") || strings.Count(p.Filter, "{") > maxBraces {
		return errors.New("the filter must be a glob, such as '*.txt' or '*.{wav,mp3}'")
	}
	return nil
}

// maxBraces bounds the patterns that a glob stands for.
const maxBraces = 6

func matchesGlob(glob, name string) bool {
	open := strings.LastIndexByte(glob, '{')
	choices, tail, hasBraces := strings.Cut(glob[open+1:], "}")
	if open < 0 || !hasBraces {
		matches, _ := path.Match(glob, name) // Check has read it
		return matches || glob == ""
	}
	return slices.ContainsFunc(strings.Split(choices, ","), func(choice string) bool { return matchesGlob(glob[:open]+choice+tail, name) })
}

func noWARC() error {
	return client.Errorf(client.ErrForbidden, "this Alveo makes no WARC files, as from 3.6; ask for a zip")
}

// DownloadList writes a list's items as the server packs them.
func (c *Client) DownloadList(ctx context.Context, list List, p Package, output io.Writer) error {
	if list.Count == 0 {
		return fmt.Errorf("%s is empty, so there is nothing to download", list)
	}
	request := transport.Request{Path: list.path() + "." + p.Format}
	if p.Filter != "" {
		request.Query = url.Values{"doc_filter": {p.Filter}}
	}
	switch err := c.copyPackage(ctx, list.String(), request, p, output); {
	case refusedWith(err, http.StatusNotAcceptable) != nil && p.Format == "warc":
		return noWARC()
	case refusedWith(err, http.StatusFound) != nil && !errors.Is(err, client.ErrSignIn) && !errors.Is(err, client.ErrForbidden):
		return fmt.Errorf("the server will not pack %s, most likely for having too many files (by default 200 in 3.3, 9999 in 3.6); take fewer with --filter", list)
	default:
		return err
	}
}

// DownloadItems is DownloadList for any items. 3.6 has lost that route, so there the zip is
// made here from the documents, and left out says what could not be had.
func (c *Client) DownloadItems(ctx context.Context, ids []string, p Package, output io.Writer) (leftOut []string, err error) {
	addresses, err := c.addressesOf(ids)
	if err != nil {
		return nil, err
	}
	request := withJSON(http.MethodPost, "catalog/download_items", selection{addresses, p.Filter})
	request.Query, request.Effect = url.Values{"format": {p.Format}}, transport.Harmless
	switch err := c.copyPackage(ctx, "the download", request, p, output); {
	case refusedWith(err, http.StatusNotFound) == nil:
		return nil, err
	case p.Format == "warc":
		return nil, noWARC()
	}
	archive := zip.NewWriter(output)
	for _, id := range ids {
		missing, err := c.packItem(ctx, archive, id, p.Filter)
		leftOut = append(leftOut, missing...)
		if err != nil {
			return nil, err
		}
	}
	return leftOut, archive.Close()
}

func (c *Client) copyPackage(ctx context.Context, what string, request transport.Request, p Package, output io.Writer) error {
	request.Header, request.Patience = http.Header{"Accept": {"application/" + p.Format}}, packingTime
	reply, body, err := c.stream(ctx, what, request)
	if err != nil {
		return err
	}
	defer body.Close()
	if kind := reply.Header.Get("Content-Type"); strings.Contains(kind, "html") || strings.Contains(kind, "json") {
		return c.http.Unexpected(reply, "no "+p.Format)
	}
	_, err = io.Copy(output, metered(ctx, body, client.Progress{Doing: "Downloading"}))
	return err
}

func isNotToBeHad(err error) bool {
	return errors.Is(err, client.ErrNotFound) || errors.Is(err, client.ErrForbidden) || errors.Is(err, errElsewhere)
}

func (c *Client) packItem(ctx context.Context, archive *zip.Writer, id, filter string) (leftOut []string, err error) {
	documents, err := c.Files(ctx, client.Record{ID: id})
	if isNotToBeHad(err) {
		return []string{id}, nil
	}
	for _, document := range documents {
		if !matchesGlob(filter, document.Name) {
			continue
		}
		entry := &lazyEntry{archive: archive, name: entryName(id) + "/" + entryName(document.Name)}
		if err := c.Download(ctx, document, entry); isNotToBeHad(err) {
			leftOut = append(leftOut, document.ID)
		} else if err != nil {
			return nil, err
		}
	}
	return leftOut, err
}

// entryName keeps a name from the server from choosing a folder when the zip is unpacked.
func entryName(name string) string {
	return strings.NewReplacer("/", "_", `\`, "_", ":", "_").Replace(text.Visible(name))
}

// lazyEntry is made at the first byte, so that a document that is refused leaves none.
type lazyEntry struct {
	archive *zip.Writer
	name    string
	output  io.Writer
}

func (e *lazyEntry) Write(content []byte) (n int, err error) {
	if e.output == nil {
		if e.output, err = e.archive.CreateHeader(&zip.FileHeader{Name: e.name, Method: zip.Deflate, Modified: time.Now()}); err != nil {
			return 0, err
		}
	}
	return e.output.Write(content)
}

// LeftOutOf reads the log in a zip of 3.3's, the only place that names the items which were refused.
func LeftOutOf(zipFile string) (ids []string) {
	archive, err := zip.OpenReader(zipFile)
	if err != nil {
		return nil
	}
	defer archive.Close() //nolint:errcheck // it was only read
	file, err := archive.Open("data/log.json")
	if err != nil {
		return nil
	}
	defer file.Close() //nolint:errcheck // it was only read
	var log struct {
		Items []string `json:"unsuccessful_items"`
	}
	_ = json.NewDecoder(io.LimitReader(file, listLimit)).Decode(&log) // a log that cannot be read names nothing
	for _, item := range log.Items {
		ids = append(ids, handle().ReplaceAllString(item, "$1/$2"))
	}
	return ids
}
