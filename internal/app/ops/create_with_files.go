package ops

import (
	"cmp"
	"context"
	"mime"
	"path/filepath"
	"strings"

	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
)

// ParseMediaType makes what was typed safe for a header. It gives "" for "".
func ParseMediaType(typed string) (string, error) {
	if typed == "" {
		return "", nil
	}
	mediaType, parameters, err := mime.ParseMediaType(typed)
	if err != nil || !strings.Contains(mediaType, "/") {
		return "", session.Usagef("%q is no media type; write it like image/tiff", typed)
	}
	return mime.FormatMediaType(mediaType, parameters), nil
}

// FiledRecord is a new record that has files from the start.
type FiledRecord struct {
	Plan save.Plan
	// Options has the id, suffix and extras.
	Options client.WriteOptions
	// Files need no Host.
	Files []Upload
}

// CreateWithFiles stores all or nothing. The outbox cannot hold the files, so it only notes the write, and never sends it by itself.
func CreateWithFiles(ctx context.Context, s *session.Session, filed FiledRecord, options save.Options) (result save.Result, err error) {
	creator, err := session.Need[client.FileCreator](s, "make a record and its files in one step")
	if err != nil {
		return result, err
	}
	saver, plan := s.Saver(), filed.Plan.WithID(filed.Options.ID, filed.Options.Suffix).WithExtras(filed.Options.Extras)
	if err := cmp.Or(saver.Allow(ctx, save.Create), plan.Objection(options.Force)); err != nil {
		return result, err
	}
	var uploads []client.Upload
	for _, file := range filed.Files {
		content, err := session.OpenUpload(file.Path)
		if err != nil {
			return result, err
		}
		defer content.Close()
		original := filepath.Base(file.Path)
		uploads = append(uploads, client.Upload{Name: cmp.Or(file.Name, original), Content: content, Original: original, MediaType: file.MediaType})
	}
	result.Plan, filed.Options.DryRun = plan, options.DryRun
	if options.DryRun {
		result.Record, err = creator.CreateWithFiles(ctx, plan.Type.Name, plan.Content, uploads, filed.Options)
		return result, err
	}
	write, err := saver.Announce(ctx, plan)
	if err != nil {
		return result, err
	}
	defer write.Close()
	result.Record, err = creator.CreateWithFiles(ctx, plan.Type.Name, plan.Content, uploads, filed.Options)
	result.Unlogged, err = write.Conclude(ctx, result.Record, err)
	return result, err
}
