package cora

import (
	"bytes"
	"crypto/sha512"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"kartotek/internal/testing/standin/cora/data"
)

const master = "master"

var representations = []string{master, "thumbnail", "medium", "large", "jp2"}

func (c *call) checkResourcePath(allowed ...string) error {
	switch {
	case c.key.Type != "binary":
		return refuse(http.StatusMethodNotAllowed, "Invalid record type, for type %s and %s, must be (binary).", c.key.Type, c.key.ID)
	case !slices.Contains(allowed, c.representation):
		return refuse(http.StatusMethodNotAllowed, "Representation %s does not exist.", c.representation)
	}
	return nil
}

func (c *call) download() (reply, error) {
	if err := c.checkResourcePath(representations...); err != nil {
		return reply{}, err
	}
	e, err := c.open("read")
	if err != nil {
		return reply{}, err
	}
	if !c.mayRead(e) || !c.user.may("read", "binary."+c.representation) {
		return reply{}, c.denied()
	}
	content, uploaded := c.files[e.ID]
	described := e.data.Child(c.representation)
	if described == nil || !uploaded || c.representation != master {
		return reply{}, refuse(http.StatusNotFound, "Could not download the stream because the binary does not have the requested "+
			"representation. Type: binary, id: %s and representation: %s", e.ID, c.representation)
	}
	return reply{
		status: http.StatusOK, contentType: described.Text("mimeType"), body: content,
		disposition: "attachment; filename=" + described.Text("resourceId"),
	}, nil
}

func (c *call) upload() (reply, error) {
	if err := c.checkResourcePath(master); err != nil {
		return reply{}, err
	}
	e, err := c.open("upload")
	if err != nil {
		return reply{}, err
	}
	if !c.holdsUnit(e.Type, e.data) || !c.user.may("update", e.Type) {
		return reply{}, c.denied()
	}
	content, err := c.uploadedFile()
	if err != nil {
		return reply{}, err
	}
	if _, uploaded := c.files[e.ID]; uploaded {
		return reply{}, refuse(http.StatusInternalServerError,
			"Failed to create resource due to already existing record id in Fedora Archive for type binary and id %s.", e.ID)
	}
	described, err := describeMaster(e, content)
	if err != nil {
		return reply{}, err
	}
	answer, err := c.replace(described)
	if err == nil {
		c.files[e.ID] = content
	}
	return answer, err
}

func (c *call) uploadedFile() ([]byte, error) {
	c.request.Body = io.NopCloser(strings.NewReader(c.body))
	parts, err := c.request.MultipartReader()
	if err != nil {
		return nil, page(http.StatusBadRequest)
	}
	for part, err := parts.NextPart(); err == nil; part, err = parts.NextPart() {
		if part.FormName() == "file" {
			return io.ReadAll(part)
		}
	}
	return nil, data.Messagef("Uploading error: Nothing to upload, resource stream is missing for type binary and id %s.", c.key.ID)
}

// describeMaster checks the bytes against what the binary expects, and returns the binary as it is to be saved.
func describeMaster(e *entry, content []byte) (*data.Node, error) {
	size, checksum := strconv.Itoa(len(content)), fmt.Sprintf("%x", sha512.Sum512(content))
	for _, check := range []struct{ what, actual, expected string }{
		{"file size", size, e.data.Text("expectedFileSize")},
		{"checksum", checksum, e.data.Text("expectedChecksum")},
	} {
		if check.expected != "" && check.expected != check.actual {
			return nil, data.Messagef("The %s verification of uploaded data failed: the actual value was: %s but the expected value was: %s.",
				check.what, check.actual, check.expected)
		}
	}
	record, mimeType := e.data.Clone(), detect(content)
	record.Attributes = map[string]string{"type": family(mimeType)}
	record.Set(data.NewGroup(master,
		data.NewAtomic("resourceId", e.ID+"-"+master),
		data.NewGroup(master, data.NewAtomic(data.LinkedType, e.Type), data.NewAtomic(data.LinkedID, e.ID), data.NewAtomic(data.MimeType, mimeType)),
		data.NewAtomic("fileSize", size), data.NewAtomic("mimeType", mimeType),
		data.NewAtomic("checksum", checksum), data.NewAtomic("checksumType", "SHA-512"),
		data.NewAtomic("originalFileName", record.Text("originalFileName"))))
	record.Remove("originalFileName", "expectedFileSize", "expectedChecksum")
	return record, nil
}

// detect goes by the content alone.
func detect(content []byte) string {
	switch {
	case len(content) == 0:
		return "application/octet-stream"
	case bytes.HasPrefix(content, []byte("II*\x00")), bytes.HasPrefix(content, []byte("MM\x00*")):
		return "image/tiff"
	}
	mimeType, _, _ := strings.Cut(http.DetectContentType(content), ";")
	return mimeType
}

func family(mimeType string) string {
	switch kind, subtype, _ := strings.Cut(mimeType, "/"); {
	case kind == "image" || kind == "video" || kind == "text":
		return kind
	case kind == "audio":
		return "sound"
	case subtype == "pdf":
		return "document"
	case subtype == "zip" || subtype == "x-gzip" || subtype == "x-rar-compressed":
		return "compressed"
	}
	return "generic"
}
