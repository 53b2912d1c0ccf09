package cordra

import (
	"bytes"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"os"
	"strings"

	"kartotek/internal/record"
)

// maxInMemory is the size from which a payload is kept on disk.
const maxInMemory = 1 << 20

// payload is a file of an object. Its bytes never change, so versions share them.
type payload struct {
	Name      string `json:"name"`
	Filename  string `json:"filename,omitempty"`
	MediaType string `json:"mediaType,omitempty"`
	Size      int64  `json:"size"`

	content io.ReaderAt
}

// readParts takes a part with a filename for a payload, whatever its name.
func (c *call) readParts(boundary string) error {
	c.parts = map[string]string{}
	for reader := multipart.NewReader(c.request.Body, boundary); ; {
		part, err := reader.NextRawPart()
		if err == io.EOF { //nolint:errorlint // a body that breaks off gives a wrapped EOF
			return nil
		} else if err != nil {
			return err
		}
		_, details, _ := mime.ParseMediaType(part.Header.Get("Content-Disposition"))
		if filename, isFile := details["filename"]; isFile {
			file := payload{Name: details["name"], Filename: filename[strings.LastIndexAny(filename, `/\`)+1:], MediaType: part.Header.Get("Content-Type")}
			if file.content, file.Size, err = spool(part); err != nil {
				return err
			}
			c.uploads = append(c.uploads, file)
			continue
		}
		value, err := io.ReadAll(io.LimitReader(part, record.MaxBytes))
		if err != nil {
			return err
		}
		if c.parts[details["name"]] = string(value); details["name"] == "payloadToDelete" {
			c.params.Add("payloadToDelete", string(value))
		}
	}
}

func spool(input io.Reader) (io.ReaderAt, int64, error) {
	start, err := io.ReadAll(io.LimitReader(input, maxInMemory))
	if err != nil || len(start) < maxInMemory {
		return bytes.NewReader(start), int64(len(start)), err
	}
	file, err := os.CreateTemp("", "cordra-payload-")
	if err != nil {
		return nil, 0, err
	}
	// Without a name, the file goes when no object holds it any more, or the process ends.
	_ = os.Remove(file.Name())
	size, err := io.CopyBuffer(struct{ io.Writer }{file}, io.MultiReader(bytes.NewReader(start), input), make([]byte, 1<<18))
	if err != nil {
		return nil, 0, errors.Join(err, file.Close())
	}
	return file, size, nil
}

// readBody fills a change from a create's or an update's body, which is JSON or multipart.
func (s *Server) readBody(c *call, edit *change) (err error) {
	source := c.text()
	if c.parts != nil {
		if source = c.parts["json"]; !s.options.Legacy && c.parts["content"] != "" {
			source = c.parts["content"]
		}
	}
	if edit.content, err = parseContent(source); err != nil {
		return err
	}
	edit.uploads, edit.removals = c.uploads, c.params["payloadToDelete"]
	if source, found := c.parts["userMetadata"]; found && !s.options.Legacy {
		if edit.userMetadata, err = parseContent(source); err != nil {
			return err
		}
	}
	if source, found := c.parts["acl"]; found && !s.options.Legacy {
		edit.acl, err = s.parseACL(source)
	}
	return err
}
