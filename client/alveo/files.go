package alveo

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"mime"
	"net/http"
	"path"
	"strconv"
	"strings"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

func mediaTypeOf(name string) string {
	ending := strings.ToLower(path.Ext(name))
	// These are the commonest in corpora, and not every system knows them.
	known := map[string]string{".txt": "text/plain", ".textgrid": "text/plain", ".wav": "audio/wav", ".mp3": "audio/mpeg"}[ending]
	mediaType, _, _ := strings.Cut(cmp.Or(known, mime.TypeByExtension(ending), "application/octet-stream"), ";")
	return mediaType
}

// TypeOfFile is the usual type of a document with that name.
func TypeOfFile(name string) string {
	switch mediaType := mediaTypeOf(name); {
	case strings.EqualFold(path.Ext(name), ".textgrid"):
		return "TextGrid"
	case mediaType == "text/plain":
		return "Text"
	case strings.HasPrefix(mediaType, "audio/"):
		return "Audio"
	}
	return "Other"
}

// bytesIn reads "2220" or "2.2 kB". What it cannot read is -1.
func bytesIn(size string) int64 {
	number, unit, _ := strings.Cut(size, " ")
	value, err := strconv.ParseFloat(number, 64)
	factor := map[string]float64{"": 1, "B": 1, "kB": 1e3, "MB": 1e6, "GB": 1e9}[unit]
	if total := value * factor; err == nil && factor > 0 && total >= 0 && total < 1e18 {
		return int64(total)
	}
	return -1
}

func fileOf(document client.Record) client.File {
	name := document.Content.Member(nameMember).Text()
	return client.File{
		ID: document.ID, Name: name, MediaType: mediaTypeOf(name), Size: bytesIn(document.Content.Member("size").Text()),
		Host: document.Content.Member(ItemType).Text(), IsInContent: true,
	}
}

// WhyNoFiles implements client.FileLimiter.
func (c *Client) WhyNoFiles(host client.Record) string {
	if host.Type == CollectionType {
		return "A collection has no files of its own; its items have them"
	}
	return ""
}

// Files implements client.FileStore. A size is what the metadata claims, which is not always right.
func (c *Client) Files(ctx context.Context, host client.Record) ([]client.File, error) {
	p, err := placeOf(host.ID)
	if err != nil || p.typeName() == CollectionType {
		return nil, err
	}
	documents, err := c.documentsOf(ctx, p.host())
	var all []client.File
	for _, document := range documents {
		if p.typeName() == ItemType || document.ID == host.ID {
			all = append(all, fileOf(document))
		}
	}
	return all, err
}

// Upload implements client.FileStore. Alveo neither replaces a document nor checks its checksum.
func (c *Client) Upload(ctx context.Context, host client.Record, upload client.Upload) (client.File, error) {
	item, err := placeOfType(host.ID, ItemType)
	if err != nil {
		return client.File{}, client.Errorf(client.ErrForbidden, "only an item can have documents, and %s is none", text.Visible(host.ID))
	}
	made, err := c.Attaching(upload).createDocument(ctx, NewDocument(item.id(), upload.Name, ""), false)
	if err != nil {
		return client.File{}, err
	}
	return fileOf(made), nil
}

// NewDocument is the content of a document with the customary title. A type of "" is guessed from the name.
func NewDocument(item, name, documentType string) *record.Node {
	documentType = cmp.Or(documentType, TypeOfFile(name))
	return texts(ItemType, item, nameMember, name, "type", documentType, "title", path.Base(item)+"#"+documentType)
}

// RemoveFile implements client.FileKeeper.
func (c *Client) RemoveFile(ctx context.Context, _ client.Record, file client.File) error {
	p, err := placeOfType(file.ID, DocumentType)
	if err != nil {
		return err
	}
	return c.deleteDocument(ctx, p)
}

// Download implements client.FileStore. Only the length that the reply announces is checked.
func (c *Client) Download(ctx context.Context, file client.File, output io.Writer) error {
	return c.DownloadFrom(ctx, file, 0, output)
}

// DownloadFrom implements client.RangeDownloader.
func (c *Client) DownloadFrom(ctx context.Context, file client.File, offset int64, output io.Writer) error {
	p, err := placeOfType(file.ID, DocumentType)
	if err != nil {
		return err
	}
	request := transport.Request{Path: p.path()}
	if offset > 0 {
		request.Header = http.Header{"Range": {fmt.Sprintf("bytes=%d-", offset)}}
	}
	reply, body, err := c.stream(ctx, file.ID, request)
	if refused := refusedWith(err, http.StatusFound); refused != nil && path.Base(refused.target.Path) == p.document {
		return client.Errorf(errElsewhere, "%s is not kept in Alveo; fetch it from %s", text.Visible(file.ID), transport.Quote(refused.target.String()))
	}
	if refusedWith(err, http.StatusRequestedRangeNotSatisfiable) != nil && reply.Header.Get("Content-Range") == fmt.Sprintf("bytes */%d", offset) {
		return nil
	}
	if err != nil {
		return err
	}
	defer body.Close()
	if reply.Status != http.StatusPartialContent {
		if _, err := io.CopyN(io.Discard, body, offset); err != nil {
			return fmt.Errorf("%s is shorter than the part that was fetched before; fetch it anew (%w)", text.Visible(file.ID), err)
		}
	} else if !strings.HasPrefix(reply.Header.Get("Content-Range"), fmt.Sprintf("bytes %d-", offset)) {
		return c.http.Unexpected(reply, "another part of the file than was asked for")
	}
	_, err = io.Copy(output, metered(ctx, body, client.Progress{Doing: "Downloading " + text.Visible(file.Name), Done: offset, Total: max(file.Size, 0)}))
	return err
}
