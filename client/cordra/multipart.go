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

// form is a multipart body that ends in one part too large to hold.
type form struct {
	head   bytes.Buffer
	writer *multipart.Writer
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

// request sends the form, with length bytes from open after the head of its last part.
func (f *form) request(path string, length int64, open func() (io.Reader, error)) transport.Request {
	end := "\r\n--" + f.writer.Boundary() + "--\r\n"
	return transport.Request{
		Method: http.MethodPut, Path: path, Query: inFull(client.WriteOptions{}),
		Header: http.Header{"Content-Type": {f.writer.FormDataContentType()}},
		Source: &transport.Source{Length: int64(f.head.Len()+len(end)) + length, Open: func() (io.Reader, error) {
			rest, err := open()
			return io.MultiReader(bytes.NewReader(f.head.Bytes()), rest, strings.NewReader(end)), err
		}},
	}
}
