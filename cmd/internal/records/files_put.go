package records

import (
	"context"
	"fmt"
	"mime"
	"path/filepath"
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
		Use: "put ID FILE", Short: "Add a file to a record and print its id", Args: cli.Takes(2, 2),
		Long: "Add a file to a record and print its id. On Cordra it replaces any file with the same name, after asking for confirmation.\n\n" +
			"On Cora a link to the file is added to the record. If that makes other fields required, such as the rights to its files,\n" +
			"nothing is uploaded until you supply them with --set.",
		Example: "  kartotek files put alvin-record/12 scan.tif --set fileSection/rights=cc0",
		RunE: env.InSession(func(ctx context.Context, s *session.Session, args []string) error {
			return a.run(ctx, env.Streams, s, args[0], args[1])
		}),
	}
	command.Flags().StringVar(&a.name, "name", "", "the name to store the file under (default: its current name)")
	command.Flags().StringVar(&a.mediaType, "media-type", "", "Cordra: the file's media `TYPE` (default: guessed)")
	command.Flags().StringArrayVar(&a.settings, "set", nil, "also set a field of the record, as `PATH=VALUE`")
	saving.Flags(command, &a.options)
	cli.YesFlag(command, &a.yes)
	return command
}

func (a attachment) run(ctx context.Context, console *cli.Streams, s *session.Session, id, path string) error {
	if _, err := s.FileStore(); err != nil {
		return err
	}
	if _, takes := s.Repository.(client.FileCreator); !takes && a.mediaType != "" {
		return cli.Usagef("%s decides a file's media type itself; leave --media-type out", s.Profile.Name)
	}
	if err := s.Saver().Allow(ctx, save.Update); err != nil {
		return err
	}
	content, err := session.OpenUpload(path)
	if err != nil {
		return err
	}
	content.Close()
	host, recordType, err := s.Saver().Read(ctx, s.Resolve(id))
	if err != nil {
		return err
	}
	if keeper, keeps := s.Repository.(client.FileKeeper); keeps {
		return a.keep(ctx, console, s, keeper, host, path)
	}
	mediaType, _, _ := strings.Cut(mime.TypeByExtension(filepath.Ext(path)), ";")
	link := func(fileID string) func(*schema.Type, *record.Node) (*record.Node, error) {
		return func(recordType *schema.Type, content *record.Node) (*record.Node, error) {
			linked, _, err := recordType.Attach(content, fileID, mediaType)
			if err != nil {
				return nil, err
			}
			return saving.AssignEach(linked, a.settings, recordType.Assign)
		}
	}
	// Tried with a made-up id first, so that no file is uploaded which could not then be linked.
	trial, err := link("pending")(recordType, host.Content)
	if err != nil {
		return err
	}
	if plan := save.Prepare(recordType, &host, trial); len(plan.Blocking) > 0 && !a.options.Force {
		return cli.WithCode(cli.ExitInvalid, missingSettings(plan))
	}
	if a.options.DryRun {
		console.TellDone(true, "attached "+path+" to "+host.ID)
		return nil
	}
	file, err := s.Upload(ctx, host, path, a.name)
	if err != nil {
		return err
	}
	if _, err := saving.Change(ctx, console, s, host.ID, ops.SaveOptions{Options: a.options}, link(file.ID)); err != nil {
		console.Tell("The file is uploaded as %s, but is not linked from %s.", file.ID, host.ID)
		return err
	}
	console.Tell("Attached %s (%s) to %s; its checksum is %s", file.Name, text.Size(file.Size), host.ID, file.Checksum)
	console.PrintExact(file.ID)
	return nil
}

// keep stores a file that is part of the record itself, and so needs no link.
func (a attachment) keep(ctx context.Context, console *cli.Streams, s *session.Session, keeper client.FileKeeper, host client.Record, path string) error {
	if len(a.settings) > 0 {
		return hint.With(cli.Usagef("--set is for servers whose records link to their files"), "use %s", hint.Command("set"))
	}
	if host.ReadOnly {
		return save.NotYours(host)
	}
	held, err := keeper.Files(ctx, host)
	if err != nil {
		return err
	}
	upload, err := ops.Files{Host: host, All: held}.PlanUpload(path, a.name, nil)
	if err != nil {
		return err
	}
	if upload.MediaType, err = ops.ParseMediaType(a.mediaType); err != nil {
		return err
	}
	question, done := "", "added "+path+" to "+host.ID
	if old := upload.Replaces; old != nil {
		question = fmt.Sprintf("Replace %s in %s? This cannot be undone.", describeFile(*old), host.ID)
		done = "replaced " + describeFile(*old) + " in " + host.ID + " by " + path
	}
	return cli.Confirmation{DryRun: a.options.DryRun, Yes: a.yes}.Do(ctx, console, s, question, done, func() error {
		uploaded, err := ops.PutFile(ctx, s, upload)
		if err != nil {
			return err
		}
		console.PrintExact(uploaded.ID)
		if uploaded.NotRemoved != nil {
			return cli.WithCode(cli.ExitPartly, fmt.Errorf("it was uploaded, but %s may still be there: %w", upload.Replaces.Name, uploaded.NotRemoved))
		}
		return nil
	})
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
