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
type newFiles struct{ paths, mediaTypes, settings []string }

func (f *newFiles) addTo(command *cobra.Command) {
	command.Flags().StringArrayVar(&f.paths, "file", nil, "store this file with the record, as `[NAME=]PATH` (can be repeated)")
	command.Flags().StringArrayVar(&f.mediaTypes, "media-type", nil, "local, Cordra: the `TYPE` of all the files or, if repeated, of each in turn (default: guessed)")
	command.Flags().StringArrayVar(&f.settings, "set", nil, "Cora: set a field along with the links to the files, as `PATH=VALUE`")
	command.MarkFlagsMutuallyExclusive("file", "queue")
}

func (f *newFiles) uploads(s *session.Session) (uploads []ops.Upload, err error) {
	if len(f.mediaTypes) > min(1, len(f.paths)) && len(f.mediaTypes) != len(f.paths) {
		return nil, cli.Usagef("give --media-type once, or once for each --file")
	}
	if _, keeps := s.Repository.(client.FileKeeper); len(f.settings) > 0 && (keeps || len(f.paths) == 0) {
		return nil, cli.Usagef("--set goes with --file, on servers whose records link to their files; put the value in the record instead")
	}
	if _, err := s.FileStore(); err != nil && len(f.paths) > 0 {
		return nil, hint.With(cli.Usagef("%s cannot take files now", s.Profile.Name), "leave --file out")
	}
	for i, written := range f.paths {
		upload := ops.Upload{Path: written}
		if _, err := os.Stat(written); err != nil && strings.Contains(written, "=") { // a file's own name may hold =
			upload.Name, upload.Path, _ = strings.Cut(written, "=")
		}
		if len(f.mediaTypes) > 0 {
			if upload.MediaType, err = parseMediaType(s, f.mediaTypes[i%len(f.mediaTypes)]); err != nil {
				return nil, err
			}
		}
		uploads = append(uploads, upload)
	}
	return uploads, ops.CheckUploads(uploads)
}

// create takes the usual save path, unless the repository can store the record and its files in one step.
// If only a file fails, it prints the id itself.
func (f *newFiles) create(ctx context.Context, console *cli.Streams, s *session.Session, filed ops.FiledRecord, options ops.SaveOptions) (save.Result, error) {
	if _, inOneStep := s.Repository.(client.FileCreator); inOneStep && len(filed.Files) > 0 {
		console.TellWarnings(filed.Plan.Type.Warnings())
		result, err := ops.CreateWithFiles(ctx, s, filed, options.Options)
		saving.TellAbout(console, result)
		return result, err
	}
	plan := filed.Plan.WithID(filed.Options.ID, filed.Options.Suffix).WithExtras(filed.Options.Extras)
	later := attachment{settings: f.settings, options: options.Options}
	_, keeps := s.Repository.(client.FileKeeper)
	if len(filed.Files) > 0 && !keeps && len(plan.Blocking) == 0 {
		if err := later.tryLinks(plan.Type, nil, plan.Content, filed.Files); err != nil {
			return save.Result{}, err
		}
	}
	saved, err := saving.Save(ctx, console, s, plan, options)
	if err != nil || options.DryRun || len(filed.Files) == 0 {
		return saved.Result, err
	}
	if err := later.follow(ctx, console, s, saved.Record, filed.Files); err != nil {
		console.PrintExact(saved.Record.ID)
		return saved.Result, cli.WithCode(cli.ExitPartly, err)
	}
	return saved.Result, nil
}

// follow attaches files to a record that has just been created.
func (a attachment) follow(ctx context.Context, console *cli.Streams, s *session.Session, host client.Record, uploads []ops.Upload) error {
	if _, keeps := s.Repository.(client.FileKeeper); keeps {
		return ops.SendFiles(ctx, s, host, uploads).Shortfall(s)
	}
	done, err := a.link(ctx, console, s, host, uploads)
	if err != nil {
		done.Left, done.Failure = uploads, err
	}
	return done.Shortfall(s)
}
