package cora

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha512"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"mime/multipart"
	"net/http"
	"strconv"
	"strings"
	"time"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/fsutil"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/schema/cora"
)

const (
	// archiveSpeed is the least that a server is taken to store, in bytes a second, before it answers.
	archiveSpeed = 2 << 20
	// tidyingTime is how long a failed upload may take to clean up, even a cancelled one.
	tidyingTime = 10 * time.Second
)

// outgoing is a file that has been measured.
type outgoing struct {
	client.Upload
	size     int64
	checksum string
}

// Upload implements client.FileStore. The binary starts unpublished.
func (c *Client) Upload(ctx context.Context, host client.Record, upload client.Upload) (client.File, error) {
	definition, err := c.binaryDefinition(ctx)
	if err != nil {
		return client.File{}, err
	}
	file, err := measure(ctx, upload)
	if err != nil {
		return client.File{}, err
	}
	binary, err := c.Create(ctx, definition.Name, newBinary(definition, host, file), client.WriteOptions{})
	if err != nil {
		return client.File{}, err
	}
	stored, err := c.sendMaster(ctx, binary.ID, file)
	if err != nil {
		return c.tidyUp(ctx, binary.ID, file, err)
	}
	return fileOf(binary.ID, stored.content), nil
}

func (c *Client) binaryDefinition(ctx context.Context) (*schema.Type, error) {
	types, err := c.Types(ctx)
	if err != nil {
		return nil, err
	}
	binaries := types.InFamily(binaryType)
	if len(binaries) == 0 {
		return nil, client.Errorf(client.ErrForbidden, "%s has no validation type for files; ask its administrator", c.http.Host())
	}
	generic, _ := binaries.Find("genericBinary")
	return cmp.Or(generic, binaries[0]).Creating(), nil
}

func measure(ctx context.Context, upload client.Upload) (outgoing, error) {
	file, sum := outgoing{Upload: upload}, sha512.New()
	var err error
	if file.size, err = upload.Content.Seek(0, io.SeekEnd); err != nil {
		return file, file.unreadable(err)
	}
	content, err := file.open()
	if err == nil {
		_, err = io.Copy(io.MultiWriter(sum, newMeter(ctx, "Checking "+text.Visible(upload.Name), file.size)), content)
	}
	file.checksum = hex.EncodeToString(sum.Sum(nil))
	return file, err
}

func (f outgoing) unreadable(err error) error {
	return fmt.Errorf("cannot read %s: %w", text.Visible(f.Name), fsutil.Cause(err))
}

// open reads exactly the size that was measured.
func (f outgoing) open() (io.Reader, error) {
	if _, err := f.Content.Seek(0, io.SeekStart); err != nil {
		return nil, f.unreadable(err)
	}
	return &fileReader{f, io.LimitedReader{R: f.Content, N: f.size}}, nil
}

type fileReader struct {
	file outgoing
	rest io.LimitedReader
}

func (r *fileReader) Read(buffer []byte) (int, error) {
	n, err := r.rest.Read(buffer)
	switch {
	case errors.Is(err, io.EOF) && r.rest.N > 0:
		return n, fmt.Errorf("%s changed while it was being read; try again", text.Visible(r.file.Name))
	case err != nil && !errors.Is(err, io.EOF):
		return n, r.file.unreadable(err)
	}
	return n, err
}

// newBinary fills in only what the definition has: servers differ, and refuse the rest.
func newBinary(definition *schema.Type, host client.Record, file outgoing) *record.Node {
	hostType, hostID, _ := strings.Cut(host.ID, "/")
	content := definition.New()
	if kind, has := content.Attr("type"); has && kind == "" {
		content = content.WithAttr("type", "generic")
	}
	for _, offer := range []struct {
		path  string
		value *record.Node
	}{
		{"originalFileName", record.NewString(strings.TrimSpace(file.Name))},
		{"expectedFileSize", record.NewString(strconv.FormatInt(file.size, 10))},
		{"expectedChecksum", record.NewString(file.checksum)},
		{"recordInfo/hostRecord", cora.Link("", hostType, hostID)},
		{"recordInfo/permissionUnit", host.Content.Member(recordInfo, "permissionUnit")},
		{"recordInfo/dataDivider", host.Content.Member(recordInfo, "dataDivider")},
	} {
		slots, err := definition.Bind(content).Locate(record.ParsePath(offer.path))
		if err == nil && len(slots) == 1 && offer.value != nil && slots[0].Field.Fixed == nil {
			content = slots[0].Set(offer.value)
		}
	}
	return definition.Prepare(content, nil)
}

func (c *Client) sendMaster(ctx context.Context, id string, file outgoing) (envelope, error) {
	var frame bytes.Buffer
	form := multipart.NewWriter(&frame)
	// The server ignores the part's file name.
	if _, err := form.CreateFormFile("file", "file"); err != nil {
		return envelope{}, err
	}
	head := frame.Len()
	if err := form.Close(); err != nil {
		return envelope{}, err
	}
	source := &transport.Source{Length: int64(frame.Len()) + file.size, Open: func() (io.Reader, error) {
		content, err := file.open()
		metered := io.TeeReader(content, newMeter(ctx, "Uploading "+text.Visible(file.Name), file.size))
		return io.MultiReader(bytes.NewReader(frame.Bytes()[:head]), metered, bytes.NewReader(frame.Bytes()[head:])), err
	}}
	got, err := c.callRecord(ctx, id, "store "+file.Name+" in", request{
		Request: transport.Request{Method: http.MethodPost, Path: masterPath, Source: source, Patience: time.Duration(file.size/archiveSpeed) * time.Second},
		accept:  recordJSON, contentType: form.FormDataContentType(),
	})
	switch {
	case err == nil:
		return c.envelopeIn(got)
	case got.Reply != nil && got.isDenied():
		return envelope{}, denial(got.to, "upload files")
	case got.Reply != nil && strings.Contains(got.message(), "verification of uploaded data failed"):
		return envelope{}, fmt.Errorf("%s did not arrive with its size and checksum, so the server discarded it; make sure that nothing is changing the file, and try again", text.Visible(file.Name))
	}
	return envelope{}, err
}

// tidyUp removes the binary of an upload that failed, unless only the reply was lost.
func (c *Client) tidyUp(ctx context.Context, id string, file outgoing, failure error) (client.File, error) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), tidyingTime)
	defer cancel()
	doubt, inDoubt := errors.AsType[*client.UnknownOutcomeError](failure)
	if inDoubt {
		if read, err := c.read(ctx, id); err == nil && fileOf(id, read.content).Checksum == sha512Mark+file.checksum {
			return fileOf(id, read.content), nil
		}
	}
	if err := c.Delete(ctx, id); err != nil {
		return client.File{}, fmt.Errorf("%w (its record, %s, could not be removed)", failure, text.Visible(id))
	}
	if inDoubt {
		return client.File{}, fmt.Errorf("%s was not stored (%w); try again", text.Visible(file.Name), doubt.Cause)
	}
	return client.File{}, failure
}
