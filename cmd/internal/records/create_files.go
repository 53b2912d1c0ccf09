package records

import (
	"context"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/saving"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/hint"
)

// newFiles are the files that a record is created with.
type newFiles struct{ paths, mediaTypes []string }

func (f *newFiles) addTo(command *cobra.Command) {
	command.Flags().StringArrayVar(&f.paths, "file", nil, "Cordra: store this file with the record, as `[NAME=]PATH` (can be repeated)")
	command.Flags().StringArrayVar(&f.mediaTypes, "media-type", nil, "Cordra: the `TYPE` of all the files or, if repeated, of each in turn (default: guessed)")
	command.MarkFlagsMutuallyExclusive("file", "queue")
}

func (f *newFiles) uploads(s *session.Session) (uploads []ops.Upload, err error) {
	if len(f.mediaTypes) > min(1, len(f.paths)) && len(f.mediaTypes) != len(f.paths) {
		return nil, cli.Usagef("give --media-type once, or once for each --file")
	}
	if _, can := s.Repository.(client.FileCreator); !can && len(f.paths) > 0 {
		return nil, hint.With(cli.Usagef("%s cannot make a record and its files in one step", s.Profile.Name),
			"leave --file out, and then use %s", hint.Command("files put ID FILE"))
	}
	for i, written := range f.paths {
		upload := ops.Upload{Path: written}
		if _, err := os.Stat(written); err != nil && strings.Contains(written, "=") { // a file's own name may hold =
			upload.Name, upload.Path, _ = strings.Cut(written, "=")
		}
		if len(f.mediaTypes) > 0 {
			if upload.MediaType, err = ops.ParseMediaType(f.mediaTypes[i%len(f.mediaTypes)]); err != nil {
				return nil, err
			}
		}
		uploads = append(uploads, upload)
	}
	return uploads, nil
}

// create takes the usual save path unless there are files.
func create(ctx context.Context, console *cli.Streams, s *session.Session, filed ops.FiledRecord, options ops.SaveOptions) (save.Result, error) {
	if len(filed.Files) == 0 {
		saved, err := saving.Save(ctx, console, s, filed.Plan.WithID(filed.Options.ID, filed.Options.Suffix).WithExtras(filed.Options.Extras), options)
		return saved.Result, err
	}
	console.TellWarnings(filed.Plan.Type.Warnings())
	result, err := ops.CreateWithFiles(ctx, s, filed, options.Options)
	saving.TellAbout(console, result)
	return result, err
}
