package alveo

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"mime/multipart"
	"net/http"
	"slices"
	"time"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/fsutil"
	"kartotek/internal/text"
)

// storingSpeed is the least that a server is taken to store, in bytes a second, before it answers.
const storingSpeed = 2 << 20

func sizeOf(upload client.Upload) (int64, error) {
	size, err := upload.Content.Seek(0, io.SeekEnd)
	switch {
	case err != nil:
		return 0, fmt.Errorf("cannot read %s: %w", text.Visible(upload.Name), fsutil.Cause(err))
	case size == 0:
		return 0, fmt.Errorf("%s is empty, and Alveo takes no empty file", text.Visible(upload.Name))
	}
	return size, nil
}

// formRequest posts files as they are read.
func formRequest(ctx context.Context, path string, values map[string]string, uploads ...client.Upload) (transport.Request, error) {
	var frame bytes.Buffer
	form, part := multipart.NewWriter(&frame), "file"
	if len(uploads) > 1 {
		part = "file[]"
	}
	// Writing to a buffer cannot fail.
	for name, value := range values {
		_ = form.WriteField(name, value)
	}
	cuts, sizes, total := make([]int, len(uploads)), make([]int64, len(uploads)), int64(0)
	for i, upload := range uploads {
		size, err := sizeOf(upload)
		if err != nil {
			return transport.Request{}, err
		}
		_, _ = form.CreateFormFile(part, upload.Name)
		cuts[i], sizes[i], total = frame.Len(), size, total+size
	}
	_ = form.Close()
	total += int64(frame.Len())
	open := func() (io.Reader, error) {
		var parts []io.Reader
		for i, from := range slices.Insert(slices.Clone(cuts), 0, 0) {
			if i == len(uploads) {
				parts = append(parts, bytes.NewReader(frame.Bytes()[from:]))
				break
			}
			if _, err := uploads[i].Content.Seek(0, io.SeekStart); err != nil {
				return nil, err
			}
			parts = append(parts, bytes.NewReader(frame.Bytes()[from:cuts[i]]), &exactReader{uploads[i].Name, io.LimitedReader{R: uploads[i].Content, N: sizes[i]}})
		}
		return metered(ctx, io.MultiReader(parts...), client.Progress{Doing: "Uploading " + text.Visible(uploads[0].Name), Total: total}), nil
	}
	return transport.Request{
		Method: http.MethodPost, Path: path, Header: http.Header{"Content-Type": {form.FormDataContentType()}},
		Source: &transport.Source{Length: total, Open: open}, Patience: time.Duration(total/storingSpeed) * time.Second,
	}, nil
}

// exactReader fails if a file has become shorter since it was measured.
type exactReader struct {
	name string
	rest io.LimitedReader
}

func (r *exactReader) Read(buffer []byte) (int, error) {
	n, err := r.rest.Read(buffer)
	if errors.Is(err, io.EOF) && r.rest.N > 0 {
		err = fmt.Errorf("%s changed while it was being read; try again", text.Visible(r.name))
	}
	return n, err
}

type meter struct {
	ctx context.Context
	client.Progress
}

func (m *meter) Write(passing []byte) (int, error) {
	m.Done += int64(len(passing))
	if m.Total > 0 {
		m.Total = max(m.Total, m.Done)
	}
	client.Report(m.ctx, m.Progress)
	return len(passing), nil
}

func metered(ctx context.Context, input io.Reader, start client.Progress) io.Reader {
	return io.TeeReader(input, &meter{ctx, start})
}
