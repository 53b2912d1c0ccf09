package records

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/saving"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

type attachment struct {
	name, mediaType string
	settings        []string
	options         save.Options
	yes             bool
}

func newFilesPutCommand(env *cli.Env) *cobra.Command {
	var a attachment
	command := &cobra.Command{
		Use: "put ID FILE...", Short: "Add files to a record and print their ids", Args: cli.Takes(2, cli.AnyNumber),
		Long: "Add files to a record and print their ids. In a local catalogue and on Cordra, each replaces any file with the same name,\n" +
			"after asking for confirmation. If a file fails, the rest are not sent, and the exit code is 7 if any was added.\n\n" +
			"On Cora a link to the file is added to the record. If that makes other fields required, such as the rights to its files,\n" +
			"nothing is uploaded until you supply them with --set.",
		Example: "  kartotek files put alvin-record/12 scan.tif --set fileSection/rights=cc0",
		RunE: env.InSession(func(ctx context.Context, s *session.Session, args []string) error {
			return a.run(ctx, env.Streams, s, args[0], args[1:])
		}),
	}
	command.Flags().StringVar(&a.name, "name", "", "the name to store the file under (default: its current name)")
	command.Flags().StringVar(&a.mediaType, "media-type", "", "local, Cordra: the files' media `TYPE` (default: guessed)")
	command.Flags().StringArrayVar(&a.settings, "set", nil, "also set a field of the record, as `PATH=VALUE`")
	saving.Flags(command, &a.options)
	cli.YesFlag(command, &a.yes)
	return command
}

func (a attachment) run(ctx context.Context, console *cli.Streams, s *session.Session, id string, paths []string) error {
	uploads, err := a.uploads(ctx, s, paths)
	if err != nil {
		return err
	}
	host, recordType, err := s.Saver().Read(ctx, s.Resolve(id))
	if err != nil {
		return err
	}
	if keeper, keeps := s.Repository.(client.FileKeeper); keeps {
		return a.keep(ctx, console, s, keeper, host, uploads)
	}
	if err := a.tryLinks(recordType, &host, host.Content, uploads); err != nil {
		return err
	}
	if a.options.DryRun {
		console.TellDone(true, "attached "+strings.Join(paths, ", ")+" to "+host.ID)
		return nil
	}
	done, err := a.link(ctx, console, s, host, uploads)
	if err != nil {
		return err
	}
	for _, file := range done.Files {
		console.PrintExact(file.ID)
	}
	return shortfall(s, done)
}

// uploads finds all that is wrong with the command before anything is sent.
func (a attachment) uploads(ctx context.Context, s *session.Session, paths []string) (uploads []ops.Upload, err error) {
	if _, err := s.FileStore(); err != nil {
		return nil, err
	}
	if a.name != "" && len(paths) > 1 {
		return nil, cli.Usagef("--name is for one file; give one, or leave it out")
	}
	mediaType, err := parseMediaType(s, a.mediaType)
	if err != nil {
		return nil, err
	}
	if err := s.Saver().Allow(ctx, save.Update); err != nil {
		return nil, err
	}
	for _, path := range paths {
		uploads = append(uploads, ops.Upload{Path: path, Name: a.name, MediaType: mediaType})
	}
	return uploads, ops.CheckUploads(uploads)
}

func parseMediaType(s *session.Session, typed string) (string, error) {
	if _, takes := s.Repository.(client.FileCreator); !takes && typed != "" {
		return "", cli.Usagef("%s decides a file's media type itself; leave --media-type out", s.Profile.Name)
	}
	return ops.ParseMediaType(typed)
}

// shortfall is a plain failure, with its own exit code, if no file went.
func shortfall(s *session.Session, done ops.Attached) error {
	if len(done.Files) == 0 {
		return done.Failure
	}
	return done.Shortfall(s)
}

// tryLinks refuses files that could not be linked to once they are uploaded. base is nil for a new record.
func (a attachment) tryLinks(recordType *schema.Type, base *client.Record, content *record.Node, uploads []ops.Upload) error {
	trial, err := ops.TryLinks(recordType, content, uploads)
	if err != nil {
		return err
	}
	if trial, err = saving.AssignEach(trial, a.settings, recordType.Assign); err != nil {
		return err
	}
	if plan := save.Prepare(recordType, base, trial); len(plan.Blocking) > 0 && !a.options.Force {
		return cli.WithCode(cli.ExitInvalid, missingSettings(plan))
	}
	return nil
}

// link uploads files, and saves the links to those that arrived in one change.
func (a attachment) link(ctx context.Context, console *cli.Streams, s *session.Session, host client.Record, uploads []ops.Upload) (ops.Attached, error) {
	done := ops.SendFiles(ctx, s, host, uploads)
	if len(done.Files) == 0 {
		return done, nil
	}
	// The record is read again, since an upload may take long.
	_, err := saving.Change(ctx, console, s, host.ID, ops.SaveOptions{Options: a.options}, func(recordType *schema.Type, content *record.Node) (*record.Node, error) {
		linked, err := ops.LinkFiles(recordType, content, done.Files)
		if err != nil {
			return nil, err
		}
		return saving.AssignEach(linked, a.settings, recordType.Assign)
	})
	for _, file := range done.Files {
		if err != nil {
			console.Tell("The file is uploaded as %s, but is not linked from %s.", file.ID, host.ID)
		} else {
			console.Tell("Attached %s (%s) to %s; its checksum is %s", file.Name, text.Size(file.Size), host.ID, file.Checksum)
		}
	}
	return done, err
}

var errNoLinks = hint.With(cli.Usagef("--set is for servers whose records link to their files"), "use %s", hint.Command("set"))

// keep stores files that are part of the record itself, and so need no link.
func (a attachment) keep(ctx context.Context, console *cli.Streams, s *session.Session, keeper client.FileKeeper, host client.Record, uploads []ops.Upload) error {
	if len(a.settings) > 0 {
		return errNoLinks
	}
	if host.ReadOnly {
		return save.NotYours(host)
	}
	held, err := keeper.Files(ctx, host)
	if err != nil {
		return err
	}
	var replaced []string
	for i, wanted := range uploads {
		if uploads[i], err = (ops.Files{Host: host, All: held}).PlanUpload(wanted.Path, wanted.Name, nil); err != nil {
			return err
		}
		uploads[i].MediaType = wanted.MediaType
		if old := uploads[i].Replaces; old != nil {
			replaced = append(replaced, describeFile(*old))
		}
	}
	question := text.If(len(replaced) > 0, fmt.Sprintf("Replace %s in %s? %s", text.List(replaced, 10), host.ID, ops.FileCaution(s)))
	if err := (cli.Confirmation{DryRun: a.options.DryRun, Yes: a.yes}).Ask(ctx, console, s, question); err != nil {
		return err
	}
	return a.putEach(ctx, console, s, ops.Attached{Host: host, Left: uploads})
}

func (a attachment) putEach(ctx context.Context, console *cli.Streams, s *session.Session, done ops.Attached) error {
	var notRemoved error
	for _, upload := range done.Left {
		var uploaded ops.Uploaded
		if !a.options.DryRun {
			if uploaded, done.Failure = ops.PutFile(ctx, s, upload); done.Failure != nil {
				break
			}
			console.PrintExact(uploaded.ID)
		}
		done.Files, done.Left = append(done.Files, uploaded.File), done.Left[1:]
		switch old := upload.Replaces; {
		case uploaded.NotRemoved != nil:
			notRemoved = errors.Join(notRemoved, fmt.Errorf("it was uploaded, but %s may still be there: %w", old.Name, uploaded.NotRemoved))
		case old != nil:
			console.TellDone(a.options.DryRun, "replaced "+describeFile(*old)+" in "+done.Host.ID+" by "+upload.Path)
		default:
			console.TellDone(a.options.DryRun, "added "+upload.Path+" to "+done.Host.ID)
		}
	}
	if notRemoved != nil {
		return cli.WithCode(cli.ExitPartly, errors.Join(notRemoved, done.Shortfall(s)))
	}
	return shortfall(s, done)
}

func describeFile(file client.File) string {
	if file.Size < 0 {
		return file.Name
	}
	return file.Name + " (" + text.Size(file.Size) + ")"
}

func missingSettings(plan save.Plan) error {
	var lines strings.Builder
	for _, problem := range plan.Blocking {
		if problem.Message != schema.RequiredMessage {
			fmt.Fprintf(&lines, "\n  %s", problem.WithPath())
			continue
		}
		var values []string
		for _, option := range plan.Type.Bind(plan.Content).Nearest(problem.Path).Field.Choices {
			values = append(values, option.Value.Text())
		}
		fmt.Fprintf(&lines, "\n  --set '%s=…'  %s", problem.Path, text.List(values, 12))
	}
	return fmt.Errorf("nothing was uploaded, because with a file the record also needs:%s", &lines)
}
