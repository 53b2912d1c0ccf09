package local

import (
	"context"
	"database/sql"
	"fmt"
	"io"

	"kartotek/client"
	"kartotek/internal/blobs"
	"kartotek/internal/hint"
	"kartotek/internal/text"
)

// filesFormat lists the files whose content is in the folder beside the catalogue.
// The rows of a deleted record stay as they are, so that it has its files again if it comes back.
// held_at is when a file was added, was removed or replaced, or last went with its record, in milliseconds since 1970.
//
// The SQL has no comments: SQLite stores them, and a file that is cut short can be salvaged only while its schema fits the first page.
const filesFormat = `CREATE TABLE files (number INTEGER PRIMARY KEY, record TEXT NOT NULL, name TEXT NOT NULL, media_type TEXT NOT NULL,
size INTEGER NOT NULL, checksum TEXT NOT NULL, added_at INTEGER NOT NULL, removed INTEGER NOT NULL, held_at INTEGER NOT NULL) STRICT;
CREATE UNIQUE INDEX files_by_name ON files (record, name) WHERE NOT removed;
CREATE INDEX files_by_checksum ON files (checksum);
CREATE VIEW held_files AS SELECT * FROM files WHERE NOT removed AND EXISTS (SELECT 1 FROM records WHERE id = record)`

var _ interface {
	client.FileRestorer
	client.FileCreator
	client.FileVerifier
	client.RangeDownloader
} = (*Catalogue)(nil)

func (c *Catalogue) folder() blobs.Folder { return blobs.Beside(c.path) }

func blobOf(file client.File) blobs.Blob { return blobs.Blob{Checksum: file.Checksum, Size: file.Size} }

// Files implements client.FileStore. A file's ID is its name, and the files are in the order in which they were added.
func (c *Catalogue) Files(ctx context.Context, host client.Record) ([]client.File, error) {
	return read(ctx, c, func(v *view) ([]client.File, error) {
		if err := v.checkHost(ctx, host.ID); err != nil {
			return nil, err
		}
		return v.filesOf(ctx, host.ID)
	})
}

func (v *view) checkHost(ctx context.Context, id string) error {
	exists, err := v.exists(ctx, id)
	if err == nil && !exists {
		_, err = v.row(ctx, id) // for the usual words
	}
	return err
}

func (v *view) filesOf(ctx context.Context, id string) (files []client.File, err error) {
	const query = `SELECT name, media_type, size, checksum FROM held_files WHERE record = ? ORDER BY number`
	err = v.Each(ctx, query, []any{id}, func(rows *sql.Rows) error {
		file := client.File{Host: id}
		err := rows.Scan(&file.Name, &file.MediaType, &file.Size, &file.Checksum)
		file.ID, file.Version = file.Name, file.Checksum
		files = append(files, file)
		return err
	})
	return files, err
}

// Download implements client.FileStore.
func (c *Catalogue) Download(ctx context.Context, file client.File, output io.Writer) error {
	return c.DownloadFrom(ctx, file, 0, output)
}

// DownloadFrom implements client.RangeDownloader. It reads the start too, for the checksum.
func (c *Catalogue) DownloadFrom(ctx context.Context, file client.File, offset int64, output io.Writer) error {
	err := c.folder().Copy(ctx, io.MultiWriter(&skipper{output, offset}, newMeter(ctx, "Copying", file)), blobOf(file))
	if blobs.IsDamage(err) {
		return hint.With(fmt.Errorf("the catalogue's copy of %s %w", text.Visible(file.Name), err),
			"attach the file again, or restore a backup; %s finds any others", hint.Command("check"))
	}
	return err
}

// VerifyFiles implements client.FileVerifier.
func (c *Catalogue) VerifyFiles(ctx context.Context, id string) (damaged []client.DamagedFile, err error) {
	files, err := read(ctx, c, func(v *view) ([]client.File, error) { return v.filesOf(ctx, id) })
	if err != nil {
		return nil, err
	}
	for _, file := range files {
		switch err := c.folder().Copy(ctx, io.Discard, blobOf(file)); {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case blobs.IsDamage(err):
			damaged = append(damaged, client.DamagedFile{File: file, Fault: err.Error()})
		case err != nil:
			damaged = append(damaged, client.DamagedFile{File: file, Fault: fmt.Sprintf("cannot be verified (%v)", err)})
		}
	}
	return damaged, nil
}

// meter reports the progress of what is written to it.
type meter struct {
	ctx      context.Context
	progress client.Progress
}

func newMeter(ctx context.Context, verb string, file client.File) *meter {
	return &meter{ctx, client.Progress{Doing: verb + " " + text.Visible(file.Name), Total: file.Size}}
}

func (m *meter) Write(content []byte) (int, error) {
	m.progress.Done += int64(len(content))
	client.Report(m.ctx, m.progress)
	return len(content), nil
}

// skipper drops the start of what is written to it.
type skipper struct {
	output io.Writer
	left   int64
}

func (s *skipper) Write(content []byte) (int, error) {
	skipped := int(min(s.left, int64(len(content))))
	s.left -= int64(skipped)
	n, err := s.output.Write(content[skipped:])
	return skipped + n, err
}
