package cordra

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"mime"
	"net/http"
	"net/url"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/fsutil"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

// Files implements client.FileStore. A file's ID is the name of its payload.
func (c *Client) Files(ctx context.Context, host client.Record) ([]client.File, error) {
	query := url.Values{"full": {"true"}, "filter": {`["/id","/type","/metadata","/payloads"]`}}
	got, err := c.callObject(ctx, host.ID, "read", transport.Request{Query: query})
	if err != nil {
		return nil, err
	}
	full := parse(got.Reply)
	current, err := c.recordIn(got, full)
	return filesIn(current, full), err
}

func filesIn(host client.Record, full *record.Node) (all []client.File) {
	for _, payload := range full.Member("payloads").Children() {
		name := payload.Member("name").Text()
		size, err := strconv.ParseInt(payload.Member("size").Text(), 10, 64)
		if err != nil {
			size = -1
		}
		all = append(all, client.File{
			ID: name, Name: cmp.Or(payload.Member("filename").Text(), name), MediaType: payload.Member("mediaType").Text(),
			Size: size, Host: host.ID, Version: host.Version,
		})
	}
	return all
}

// RemoveFile implements client.FileKeeper.
func (c *Client) RemoveFile(ctx context.Context, host client.Record, file client.File) error {
	if _, err := c.pathToChange(host); err != nil {
		return err
	}
	if err := c.deleteAt(ctx, host.ID, "remove a file from", url.Values{"payload": {file.ID}}); err != nil {
		return err
	}
	// The reply holds nothing that a proxy could not have made up.
	left, err := c.Files(ctx, host)
	if err != nil || slices.ContainsFunc(left, func(other client.File) bool { return other.ID == file.ID }) {
		return &client.UnknownOutcomeError{Cause: errors.New("the file could not be seen to be gone afterwards")}
	}
	return nil
}

// Upload implements client.FileKeeper. It replaces the file that client.Replaced picks.
// Cordra keeps no checksums, so only the size is verified.
func (c *Client) Upload(ctx context.Context, host client.Record, upload client.Upload) (client.File, error) {
	legacy, err := c.IsLegacy(ctx)
	if err != nil {
		return client.File{}, err
	}
	current, full, err := c.getFull(ctx, host.ID)
	if err != nil {
		return client.File{}, err
	}
	path, err := c.pathToChange(current)
	if err != nil {
		return client.File{}, err
	}
	file, err := describeUpload(upload, filesIn(current, full))
	if err != nil {
		return client.File{}, err
	}
	// A refusal is better had before a large file is sent than after. A rehearsal could refuse what the server takes.
	if legacy {
		err = c.rehearseRights(ctx, current.ID)
	} else if err = c.checkWholeWrite(ctx, current, upload.MayErase); err == nil {
		_, err = c.replace(ctx, current, current.Content, client.WriteOptions{DryRun: true})
	}
	if err != nil {
		return client.File{}, err
	}
	body := newForm(legacy, current.Content)
	body.addFile(file, opener(ctx, upload, file, func() error { return c.checkUnchanged(ctx, current) }))
	request := body.request(path)
	request.Patience = longWork
	stored, full, err := c.storeFull(ctx, request, current, client.WriteOptions{})
	if err != nil {
		return client.File{}, err
	}
	for _, held := range filesIn(stored, full) {
		if held.ID == file.ID && held.Size == file.Size {
			return held, nil
		}
	}
	return client.File{}, &client.UnknownOutcomeError{Cause: fmt.Errorf("the reply does not list %s with its size", text.Visible(file.Name))}
}

func opener(ctx context.Context, upload client.Upload, file client.File, atEnd func() error) func() (io.Reader, error) {
	return func() (io.Reader, error) {
		_, err := upload.Content.Seek(0, io.SeekStart)
		progress := client.Progress{Doing: "Uploading " + text.Visible(file.Name), Total: file.Size}
		return &uploadReader{ctx, upload.Content, progress, atEnd}, err
	}
}

// multipartCreate carries what a new record has beside its content.
func (c *Client) multipartCreate(ctx context.Context, content, extras *record.Node, uploads []client.Upload) (request transport.Request, err error) {
	if err := c.CheckExtras(ctx, extras); err != nil {
		return request, err
	}
	legacy, err := c.IsLegacy(ctx)
	if err != nil {
		return request, err
	}
	body := newForm(legacy, content)
	for _, extra := range extras.Members() {
		body.addJSON(extra.Name(), extra)
	}
	for i, upload := range uploads {
		if slices.ContainsFunc(uploads[:i], func(earlier client.Upload) bool { return earlier.Name == upload.Name }) {
			return request, fmt.Errorf("two of the files are called %s; give one another name", text.Visible(upload.Name))
		}
		file, err := describeUpload(upload, nil)
		if err != nil {
			return request, err
		}
		body.addFile(file, opener(ctx, upload, file, func() error { return nil }))
	}
	request = body.request(objectsPath)
	request.Method = http.MethodPost
	if len(uploads) > 0 {
		request.Patience = longWork
	}
	return request, nil
}

// describeUpload takes a name without an ending, such as "master", for that of the payload alone.
func describeUpload(upload client.Upload, held []client.File) (file client.File, err error) {
	file = client.File{ID: upload.Name, Name: upload.Name}
	if old, replaces := client.Replaced(held, upload.Name); replaces {
		file.ID = old.ID
	}
	if filepath.Ext(upload.Name) == "" && isFileName(upload.Original) {
		file.Name = upload.Original
	}
	if !isFileName(file.ID) || !isFileName(file.Name) {
		return file, fmt.Errorf("the server cannot take the name %s; give one without quotes, slashes or control characters", text.Visible(upload.Name))
	}
	start := make([]byte, 512)
	if _, err = upload.Content.Seek(0, io.SeekStart); err == nil {
		n, _ := io.ReadFull(upload.Content, start) // a short file is no fault, and any other shows when it is sent
		start = start[:n]
		file.Size, err = upload.Content.Seek(0, io.SeekEnd)
	}
	if err != nil {
		return file, fmt.Errorf("cannot read %s: %w", text.Visible(upload.Name), fsutil.Cause(err))
	}
	guessed, _, _ := strings.Cut(cmp.Or(mime.TypeByExtension(filepath.Ext(file.Name)), http.DetectContentType(start)), ";")
	file.MediaType = cmp.Or(upload.MediaType, guessed)
	return file, nil
}

func isFileName(name string) bool {
	return strings.TrimSpace(name) != "" && utf8.ValidString(name) && !strings.ContainsAny(name, `"\/`) && !strings.ContainsFunc(name, unicode.IsControl)
}

// checkUnchanged keeps the content that goes with a file from undoing what was saved while the file was on its way.
func (c *Client) checkUnchanged(ctx context.Context, sent client.Record) error {
	now, err := c.Get(ctx, sent.ID)
	if err == nil && now.Version != sent.Version && (now.Type != sent.Type || !record.Equal(now.Content, sent.Content)) {
		return client.Errorf(&client.ConflictError{Base: sent, Theirs: now},
			"%s was changed during the upload, which would have undone that, so nothing was stored; upload the file again", text.Visible(sent.ID))
	}
	return err
}

// uploadReader gives just the bytes that were promised, and then has the last word on whether the request may end.
type uploadReader struct {
	ctx      context.Context
	content  io.Reader
	progress client.Progress
	atEnd    func() error
}

func (r *uploadReader) Read(buffer []byte) (int, error) {
	n, err := r.content.Read(buffer)
	r.progress.Done += int64(n)
	client.Report(r.ctx, r.progress)
	switch {
	case r.progress.Done > r.progress.Total, err == io.EOF && r.progress.Done < r.progress.Total:
		return 0, errors.New("the file changed while it was being sent, so nothing was stored; upload it again when it is finished")
	case err == io.EOF:
		return n, cmp.Or(r.atEnd(), io.EOF)
	case err != nil:
		return n, fmt.Errorf("cannot read the file, so nothing was stored: %w", fsutil.Cause(err))
	}
	return n, nil
}
