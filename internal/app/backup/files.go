package backup

import (
	"archive/zip"
	"context"
	"database/sql"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"kartotek/internal/blobs"
	"kartotek/internal/hint"
	"kartotek/internal/sqlite"
	"kartotek/internal/text"
)

// cargo is the content of a catalogue's files that goes into a backup. It is read where it lies, and never staged.
type cargo struct {
	from    blobs.Folder
	content []blobs.Listed
}

func (p Part) filesPrefix() string { return "catalogues/" + p.Profile + ".files/" }

// demand is how much a backup wants some content.
type demand int

const (
	// required content fails the backup if it is damaged, and optional content is then left out.
	required demand = iota
	optional
	unneeded
)

// heldOrSound is the demand of an ordinary backup.
func heldOrSound(_ Part, content blobs.Listed) demand {
	if content.Record == "" {
		return optional
	}
	return required
}

// load chooses the content that goes with the staged catalogues of a home.
func (s *stage) load(ctx context.Context, h Home, parts []Part, demandFor func(Part, blobs.Listed) demand) error {
	for _, part := range parts {
		if part.Kind != Catalogue {
			continue
		}
		listed, err := blobs.ListedIn(ctx, s.path(part))
		if err != nil {
			return err
		}
		from := blobs.Beside(h.path(part))
		s.cargo[part] = cargo{from, slices.DeleteFunc(listed, func(content blobs.Listed) bool {
			wanted := demandFor(part, content)
			return wanted == unneeded || wanted == optional && from.Copy(ctx, io.Discard, content.Blob) != nil
		})}
	}
	return ctx.Err()
}

// writeTo does not compress, since scans and recordings are compressed already.
func (c cargo) writeTo(ctx context.Context, archive *zip.Writer, part Part, created time.Time) error {
	for _, content := range c.content {
		header := &zip.FileHeader{Name: part.filesPrefix() + content.Name(), Method: zip.Store, Modified: created}
		header.SetMode(0o600)
		to, err := archive.CreateHeader(header)
		if err == nil {
			err = c.from.Copy(ctx, to, content.Blob)
		}
		if blobs.IsDamage(err) {
			return hint.With(fmt.Errorf("no backup was written: in %s, the file %s of %s %w", part, text.Visible(content.FileName), content.Record, err),
				"attach it again, remove it, or restore an earlier backup; `kartotek -p %s check` finds any others", part.Profile)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// packedFile is content in an archive, under a name that is its checksum.
type packedFile struct {
	blobs.Blob
	entry *zip.File
}

// verifyFiles reads all the content that a backup has for a catalogue.
func (s *stage) verifyFiles(ctx context.Context, archive *zip.Reader, wanted entry) (whole bool, err error) {
	var found []packedFile
	for _, packed := range archive.File {
		name, isInFolder := strings.CutPrefix(packed.Name, wanted.filesPrefix())
		blob, isBlob := blobs.Named(name, packed.FileInfo().Size())
		if !isInFolder || !isBlob || wanted.Kind != Catalogue {
			continue
		}
		file := packedFile{blob, packed}
		if !file.isSound(ctx) {
			return false, ctx.Err()
		}
		found = append(found, file)
	}
	s.packed[wanted.Part] = found
	return len(found) == wanted.Files, nil
}

func (f packedFile) isSound(ctx context.Context) bool {
	input, err := f.entry.Open()
	if err != nil {
		return false
	}
	defer func() { _ = input.Close() }() // it was only read
	found, err := blobs.Measure(ctx, io.Discard, input)
	return err == nil && found == f.Blob
}

// placeIn leaves sound content as it is.
func (f packedFile) placeIn(ctx context.Context, folder blobs.Folder) error {
	if folder.Copy(ctx, io.Discard, f.Blob) == nil {
		return nil
	}
	input, err := f.entry.Open()
	if err != nil {
		return err
	}
	defer func() { _ = input.Close() }() // it was only read
	staged, err := folder.Stage(ctx, input)
	if err != nil {
		return err
	}
	defer staged.Close()
	if staged.Blob != f.Blob {
		return fmt.Errorf("%s in the backup %w", f.entry.Name, blobs.ErrChanged)
	}
	return staged.Place()
}

// placeFiles only adds to the folders, and so can come before anything is replaced. It keeps pruning away until release is called.
func (r *Restore) placeFiles(ctx context.Context) (release func(), err error) {
	var holds []func()
	release = func() {
		for _, letGo := range holds {
			letGo()
		}
	}
	for _, part := range r.Parts {
		if len(r.staged.packed[part]) == 0 {
			continue
		}
		folder := blobs.Beside(r.home.path(part))
		letGo, err := folder.Hold()
		if err != nil {
			return release, err
		}
		holds = append(holds, letGo)
		for _, file := range r.staged.packed[part] {
			if err := file.placeIn(ctx, folder); err != nil {
				return release, err
			}
		}
	}
	return release, nil
}

// displaced is the demand of the backup that is made before a restore. What the restore brings is not copied once more.
func (r *Restore) displaced() func(Part, blobs.Listed) demand {
	isBrought := map[string]bool{}
	for part, files := range r.staged.packed {
		for _, file := range files {
			isBrought[part.Profile+file.Checksum] = true
		}
	}
	return func(part Part, content blobs.Listed) demand {
		if isBrought[part.Profile+content.Checksum] {
			return unneeded
		}
		return optional
	}
}

// carryFiles lists as removed the content that only the replaced catalogue has, so that pruning gives its space back in time.
func (r *Restore) carryFiles(ctx context.Context, part Part) error {
	present, _ := blobs.ListedIn(ctx, r.home.path(part)) // it may be missing or damaged
	if len(present) == 0 {
		return nil
	}
	const insert = `INSERT INTO files (record, name, media_type, size, checksum, added_at, removed, held_at)
		SELECT ?1, ?2, '', ?3, ?4, ?5, 1, ?5 WHERE NOT EXISTS (SELECT 1 FROM files WHERE checksum = ?4)`
	return sqlite.Use(ctx, r.staged.path(part), func(tx *sql.Tx) error {
		statements, now := sqlite.NewStatements(tx), time.Now().UnixMilli()
		for _, content := range present {
			if err := statements.Exec(ctx, insert, content.Record, content.FileName, content.Size, content.Checksum, now); err != nil {
				return err
			}
		}
		return nil
	})
}
