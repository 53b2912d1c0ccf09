package cordra

import (
	"bytes"
	"io"
	"mime/multipart"
	"net/http"
	"net/textproto"
	"strings"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/record"
)

// form is a multipart body whose files are too large to hold.
type form struct {
	files []filePart
	// head is what has been written since the last file.
	head   bytes.Buffer
	writer *multipart.Writer
}

// filePart is a file, and all that comes between it and the one before.
type filePart struct {
	head []byte
	size int64
	open func() (io.Reader, error)
}

// newForm starts with the record's content, which every save must carry.
func newForm(legacy bool, content *record.Node) *form {
	f, name := &form{}, "content"
	f.writer = multipart.NewWriter(&f.head)
	if legacy {
		name = "json"
	}
	f.addJSON(name, content)
	return f
}

func (f *form) addJSON(name string, value *record.Node) {
	f.begin(`name="`+name+`"`, "application/json; charset=utf-8")
	f.head.WriteString(value.Bare().JSON())
}

// begin spells names as they are, since Cordra reads them as UTF-8 and undoes no escapes.
func (f *form) begin(names, mediaType string) {
	_, _ = f.writer.CreatePart(textproto.MIMEHeader{"Content-Disposition": {"form-data; " + names}, "Content-Type": {mediaType}}) // a buffer cannot fail
}

// addFile calls open each time that the request is sent.
func (f *form) addFile(file client.File, open func() (io.Reader, error)) {
	f.begin(`name="`+file.ID+`"; filename="`+file.Name+`"`, file.MediaType)
	f.files = append(f.files, filePart{bytes.Clone(f.head.Bytes()), file.Size, open})
	f.head.Reset()
}

func (f *form) request(path string) transport.Request {
	end := f.head.String() + "\r\n--" + f.writer.Boundary() + "--\r\n"
	length := int64(len(end))
	for _, file := range f.files {
		length += int64(len(file.head)) + file.size
	}
	return transport.Request{
		Method: http.MethodPut, Path: path, Query: inFull(client.WriteOptions{}),
		Header: http.Header{"Content-Type": {f.writer.FormDataContentType()}},
		Source: &transport.Source{Length: length, Open: func() (io.Reader, error) {
			var pieces []io.Reader
			for _, file := range f.files {
				content, err := file.open()
				if err != nil {
					return nil, err
				}
				pieces = append(pieces, bytes.NewReader(file.head), content)
			}
			return io.MultiReader(append(pieces, strings.NewReader(end))...), nil
		}},
	}
}
