package local

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"mime"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"kartotek/client"
	"kartotek/internal/blobs"
	"kartotek/internal/fsutil"
	"kartotek/internal/record"
	"kartotek/internal/sqlite"
	"kartotek/internal/text"
)

const maxFileNameBytes = 1000

// stagedFile is an upload whose content is on the disk, so that the write lock is needed only to name it.
type stagedFile struct {
	client.File
	content *blobs.Staged
}

// Upload implements client.FileKeeper. The record keeps its content and its version.
func (c *Catalogue) Upload(ctx context.Context, host client.Record, upload client.Upload) (client.File, error) {
	// A refusal is better had before a large file is copied than after.
	if _, err := c.Files(ctx, host); err != nil {
		return client.File{}, err
	}
	staged, err := c.stage(ctx, upload)
	if err != nil {
		return client.File{}, err
	}
	defer staged.content.Close()
	staged.Host = host.ID
	if err := c.Write(ctx, func(b *Batch) error { return b.attachStaged(ctx, host.ID, staged) }); err != nil {
		return client.File{}, err
	}
	return staged.File, nil
}

// CreateWithFiles implements client.FileCreator.
func (c *Catalogue) CreateWithFiles(ctx context.Context, typeName string, content *record.Node, uploads []client.Upload, options client.WriteOptions) (client.Record, error) {
	for i, upload := range uploads {
		if slices.ContainsFunc(uploads[:i], func(earlier client.Upload) bool { return earlier.Name == upload.Name }) {
			return client.Record{}, fmt.Errorf("two of the files are called %s; give one another name", text.Visible(upload.Name))
		}
		if err := checkFileName(upload.Name); err != nil {
			return client.Record{}, err
		}
	}
	rehearsal := options
	rehearsal.DryRun = true
	if rehearsed, err := c.Create(ctx, typeName, content, rehearsal); err != nil || options.DryRun {
		return rehearsed, err
	}
	files := make([]stagedFile, len(uploads))
	for i, upload := range uploads {
		var err error
		if files[i], err = c.stage(ctx, upload); err != nil {
			return client.Record{}, err
		}
		defer files[i].content.Close()
	}
	return c.writeRecord(ctx, options, func(b *Batch) (client.Record, error) {
		made, err := b.Create(ctx, typeName, content)
		if err != nil {
			return made, err
		}
		return made, b.attachStaged(ctx, made.ID, files...)
	})
}

func checkFileName(name string) error {
	if strings.TrimSpace(name) == "" || len(name) > maxFileNameBytes || strings.Contains(name, "\x00") {
		return fmt.Errorf("a file cannot be called %q; give it a name of 1 to %d bytes of text", text.Shorten(name, 40), maxFileNameBytes)
	}
	return nil
}

func (c *Catalogue) stage(ctx context.Context, upload client.Upload) (stagedFile, error) {
	if err := checkFileName(upload.Name); err != nil {
		return stagedFile{}, err
	}
	file, err := describeUpload(upload)
	if err != nil {
		return stagedFile{}, fmt.Errorf("cannot read %s: %w", text.Visible(upload.Name), fsutil.Cause(err))
	}
	content, err := c.folder().Stage(ctx, io.TeeReader(upload.Content, newMeter(ctx, "Storing", file)))
	if err != nil {
		return stagedFile{}, err
	}
	if content.Size != file.Size {
		content.Close()
		return stagedFile{}, fmt.Errorf("%s changed while it was being copied, so it was not stored; attach it again when it is finished", text.Visible(file.Name))
	}
	file.Checksum, file.Version = content.Checksum, content.Checksum
	return stagedFile{file, content}, nil
}

// describeUpload leaves the content at its start.
func describeUpload(upload client.Upload) (file client.File, err error) {
	file = client.File{ID: upload.Name, Name: upload.Name}
	if file.Size, err = upload.Content.Seek(0, io.SeekEnd); err != nil {
		return file, err
	}
	if _, err := upload.Content.Seek(0, io.SeekStart); err != nil {
		return file, err
	}
	start, err := io.ReadAll(io.LimitReader(upload.Content, 512))
	if err != nil {
		return file, err
	}
	ending := cmp.Or(filepath.Ext(upload.Name), filepath.Ext(upload.Original))
	guessed, _, _ := strings.Cut(cmp.Or(mime.TypeByExtension(ending), http.DetectContentType(start)), ";")
	file.MediaType = cmp.Or(upload.MediaType, guessed)
	_, err = upload.Content.Seek(0, io.SeekStart)
	return file, err
}

// attachStaged names the content under the write lock, which pruning also takes, so that it cannot go before its row has come.
func (b *Batch) attachStaged(ctx context.Context, id string, files ...stagedFile) error {
	for _, file := range files {
		if err := b.attach(ctx, id, file.File); err != nil {
			return err
		}
		if err := file.content.Place(); err != nil {
			return err
		}
	}
	return nil
}

func (b *Batch) attach(ctx context.Context, id string, file client.File) error {
	if _, err := b.detach(ctx, id, file.Name); err != nil {
		return err
	}
	return b.Exec(ctx, `INSERT INTO files (record, name, media_type, size, checksum, added_at, removed, held_at) VALUES (?1, ?2, ?3, ?4, ?5, ?6, 0, ?6)`,
		id, file.Name, file.MediaType, file.Size, file.Checksum, time.Now().UnixMilli())
}

func (b *Batch) detach(ctx context.Context, id, name string) (wasThere bool, err error) {
	if err := b.checkHost(ctx, id); err != nil {
		return false, err
	}
	// A backup tells by the clock which of two catalogues holds more.
	if _, err := b.tick(ctx); err != nil {
		return false, err
	}
	changed, err := b.Change(ctx, `UPDATE files SET removed = 1, held_at = ? WHERE record = ? AND name = ? AND NOT removed`, time.Now().UnixMilli(), id, name)
	return changed > 0, err
}

// RemoveFile implements client.FileKeeper.
func (c *Catalogue) RemoveFile(ctx context.Context, host client.Record, file client.File) error {
	return c.Write(ctx, func(b *Batch) error {
		wasThere, err := b.detach(ctx, host.ID, file.ID)
		if err == nil && !wasThere {
			return client.Errorf(client.ErrNotFound, "%s has no file %s", host.ID, text.Visible(file.ID))
		}
		return err
	})
}

// RestoreFile implements client.FileRestorer.
func (c *Catalogue) RestoreFile(ctx context.Context, host client.Record, file client.File) error {
	if err := checkFileName(file.Name); err != nil {
		return err
	}
	return c.Write(ctx, func(b *Batch) error {
		sizes, err := sqlite.Column[int64](ctx, b.view, `SELECT size FROM files WHERE checksum = ? LIMIT 1`, file.Checksum)
		if err != nil {
			return err
		}
		err = blobs.ErrMissing
		if len(sizes) > 0 {
			file.Size = sizes[0]
			err = c.folder().Probe(blobOf(file))
		}
		if blobs.IsDamage(err) {
			return client.Errorf(client.ErrNotFound, "the catalogue no longer has the content of %s; attach the file again", text.Visible(file.Name))
		}
		if err != nil {
			return err
		}
		return b.attach(ctx, host.ID, file)
	})
}

// hideFiles notes when a deleted record last had its files, which is what pruning goes by.
func (b *Batch) hideFiles(ctx context.Context, id string) error {
	return b.Exec(ctx, `UPDATE files SET held_at = ? WHERE record = ? AND NOT removed`, time.Now().UnixMilli(), id)
}

// keepsFilesFor reports whether a record with this id would have files from the start.
func (v *view) keepsFilesFor(ctx context.Context, id string) (bool, error) {
	return sqlite.Value[bool](ctx, v, `SELECT 1 FROM files WHERE record = ? AND NOT removed LIMIT 1`, id)
}
