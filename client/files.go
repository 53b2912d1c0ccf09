package client

import (
	"context"
	"io"
	"slices"
	"time"

	"kartotek/internal/record"
)

// File is a file that belongs to a record.
type File struct {
	// ID is what a link to the file holds.
	ID        string
	Name      string
	MediaType string
	// Size is -1 while the file has no content.
	Size int64
	// Checksum is "algorithm:hex", such as "sha512:…"; "" if it is not known.
	Checksum string
	// Host is the id of the record that the file is part of, in a FileKeeper.
	Host string
	// IsInContent is set where the host's content lists its files, so that adding one changes that content.
	IsInContent bool
	// Version changes when the content may have, so that a download does not resume into another file; "" if it is not known.
	Version string
}

// Upload is a file to be sent. It is read more than once: first for its checksum.
type Upload struct {
	Name    string
	Content io.ReadSeeker
	// Original is the name that the file has on disk, if it has one.
	Original string
	// MediaType is for a FileCreator; "" leaves it to be guessed from the name and the content.
	MediaType string
	// MayErase is as in WriteOptions, for a repository that saves the record with its file.
	MayErase bool
}

// FileStore keeps files for records. Transfers are streamed and report their Progress.
type FileStore interface {
	// Files lists the files that a record links to, or the record itself if it is a file.
	Files(ctx context.Context, host Record) ([]File, error)
	// Upload stores a file for a record, and has the server verify its checksum.
	// Linking to it from the record is the caller's next step, through the save path.
	Upload(ctx context.Context, host Record, upload Upload) (File, error)
	// Download fails if what arrives does not have the file's size and checksum.
	Download(ctx context.Context, file File, output io.Writer) error
}

// FileKeeper is a FileStore whose files are part of the record itself. Its Upload needs no link
// after it, and replaces a file of the same name if the repository can.
type FileKeeper interface {
	FileStore
	RemoveFile(ctx context.Context, host Record, file File) error
}

// FileCreator is a FileKeeper that can make a record and its files in one step, and that stores the media type that an Upload gives.
type FileCreator interface {
	// CreateWithFiles is never repeated, like any create.
	CreateWithFiles(ctx context.Context, typeName string, content *record.Node, uploads []Upload, options WriteOptions) (Record, error)
}

// FileRestorer is a FileKeeper that holds on to what is removed or replaced, until it is pruned.
// A deleted record that is made again under its id has its files back.
type FileRestorer interface {
	FileKeeper
	// RestoreFile attaches content that the repository still has, by its Checksum, under the file's Name and MediaType.
	// It replaces a file of that name, and gives ErrNotFound if the content is gone.
	RestoreFile(ctx context.Context, host Record, file File) error
	// PruneFiles gives back the space of content that no record has had since a time.
	PruneFiles(ctx context.Context, before time.Time, dryRun bool) (PrunedFiles, error)
}

// PrunedFiles counts content that is gone for good.
type PrunedFiles struct {
	Files int
	Bytes int64
}

// FileVerifier can compare files with their checksums without a download.
type FileVerifier interface {
	// VerifyFiles reads every file of a record, and gives those that are not as they were stored.
	VerifyFiles(ctx context.Context, id string) ([]DamagedFile, error)
}

// DamagedFile is a file that is not as it was stored.
type DamagedFile struct {
	File
	// Fault can follow the file's name: "is missing".
	Fault string
}

// FileLimiter is a FileStore in which only some records can have files.
type FileLimiter interface {
	// WhyNoFiles is "" for a record that can.
	WhyNoFiles(host Record) string
}

// RangeDownloader can start a download in the middle. If the server then sends the whole file, the start is skipped.
type RangeDownloader interface {
	DownloadFrom(ctx context.Context, file File, offset int64, output io.Writer) error
}

// Replaced is the file that an upload of some name to a FileKeeper takes the place of: the one with that id, or else that name.
func Replaced(held []File, name string) (File, bool) {
	at := slices.IndexFunc(held, func(f File) bool { return f.ID == name })
	if at < 0 {
		at = slices.IndexFunc(held, func(f File) bool { return f.Name == name })
	}
	if at < 0 {
		return File{}, false
	}
	return held[at], true
}
