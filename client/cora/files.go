package cora

import (
	"cmp"
	"context"
	"crypto/sha512"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sync/errgroup"

	"kartotek/client"
	"kartotek/internal/fsutil"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

const (
	binaryType = "binary"
	masterPath = "/master"
	sha512Mark = "sha512:"
)

// Files implements client.FileStore. A file whose record the user may not read has its id for a name.
func (c *Client) Files(ctx context.Context, host client.Record) ([]client.File, error) {
	if recordTypeOf(host.ID) == binaryType {
		return []client.File{fileOf(host.ID, host.Content)}, nil
	}
	ids := appendBinaries(nil, host.Content)
	found := make([]client.File, len(ids))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(maxParallel)
	for i, id := range ids {
		group.Go(func() error {
			read, err := c.read(ctx, id)
			found[i] = fileOf(id, read.content)
			if errors.Is(err, client.ErrForbidden) || errors.Is(err, client.ErrNotFound) || errors.Is(err, client.ErrSignIn) && c.session.pass.Load() == guest {
				return nil
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return found, nil
}

// IsFile implements client.FileLinker.
func (c *Client) IsFile(id string) bool { return recordTypeOf(id) == binaryType }

// HostOf implements client.FileLinker. Older definitions have no such link.
func (c *Client) HostOf(file client.Record) string { return hostOf(file.Content) }

func hostOf(binary *record.Node) string { return targetOf(binary.Member(recordInfo, "hostRecord")) }

// areFilesOf reports whether some records are all files, of which at least the first is a host's own.
func (c *Client) areFilesOf(ctx context.Context, host string, ids []string) bool {
	if len(ids) == 0 || slices.ContainsFunc(ids, func(id string) bool { return !c.IsFile(id) }) {
		return false
	}
	first, err := c.read(ctx, ids[0])
	return err == nil && hostOf(first.content) == host
}

func appendBinaries(ids []string, node *record.Node) []string {
	if id := targetOf(node); recordTypeOf(id) == binaryType && linkedID(node) != "" && !slices.Contains(ids, id) {
		return append(ids, id)
	}
	for _, child := range node.Children() {
		ids = appendBinaries(ids, child)
	}
	return ids
}

func fileOf(id string, binary *record.Node) client.File {
	master := binary.Member("master")
	file := client.File{
		ID:        id,
		Name:      cmp.Or(master.Member("originalFileName").Text(), binary.Member("originalFileName").Text(), strings.TrimPrefix(id, binaryType+"/")),
		MediaType: master.Member("mimeType").Text(),
		Size:      -1,
	}
	if size, err := strconv.ParseInt(master.Member("fileSize").Text(), 10, 64); err == nil && size >= 0 {
		file.Size = size
	}
	if sum := master.Member("checksum").Text(); sum != "" {
		algorithm := strings.ReplaceAll(cmp.Or(master.Member("checksumType").Text(), "SHA-512"), "-", "")
		file.Checksum = strings.ToLower(algorithm + ":" + sum)
	}
	return file
}

// Download implements client.FileStore. It fetches the file as it was uploaded.
func (c *Client) Download(ctx context.Context, file client.File, output io.Writer) error {
	path, err := c.recordPath(file.ID)
	if err != nil {
		return err
	}
	name, download := text.Visible(file.Name), fetching(path+masterPath, "*/*")
	download.streamed, download.Limit = true, math.MaxInt64
	got, err := c.call(ctx, download)
	switch {
	case err != nil:
		return err
	case got.isMissing() || strings.Contains(got.message(), "does not have the requested representation"):
		return client.Errorf(client.ErrNotFound, "%s has no content on %s; upload it again", name, c.http.Host())
	case !got.OK():
		return c.failure(got, "download "+file.Name)
	}
	defer got.stream.Close()
	content := io.Reader(got.stream)
	if file.Size >= 0 && file.Size < math.MaxInt64 {
		content = io.LimitReader(content, file.Size+1)
	}
	sum := sha512.New()
	size, err := io.Copy(io.MultiWriter(fileWriter{output, name}, sum, newMeter(ctx, "Downloading "+name, max(file.Size, 0))), content)
	if err != nil {
		return err
	}
	expected, isKnown := strings.CutPrefix(file.Checksum, sha512Mark)
	if file.Size >= 0 && size != file.Size || isKnown && expected != hex.EncodeToString(sum.Sum(nil)) {
		return fmt.Errorf("what came of %s does not have its size and checksum; try again, and tell the server's administrator if it persists", name)
	}
	return nil
}

// fileWriter words the errors of this machine, to tell them from the network's.
type fileWriter struct {
	output io.Writer
	name   string
}

func (w fileWriter) Write(content []byte) (int, error) {
	n, err := w.output.Write(content)
	if err != nil {
		err = fmt.Errorf("cannot write %s: %w", w.name, fsutil.Cause(err))
	}
	return n, err
}
