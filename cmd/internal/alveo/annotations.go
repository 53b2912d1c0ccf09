package alveo

import (
	"context"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"kartotek/client/alveo"
	"kartotek/cmd/internal/cli"
	"kartotek/internal/app/save"
	"kartotek/internal/fsutil"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

func newAlveoAnnotationsCommand(env *cli.Env) *cobra.Command {
	command := cli.NewGroupCommand("annotations", "List and upload an item's annotations")
	command.AddCommand(newAnnotationsListCommand(env), newAnnotationTypesCommand(env), newAnnotationPropertiesCommand(env), newAnnotationsUploadCommand(env))
	return command
}

func newAnnotationsListCommand(env *cli.Env) *cobra.Command {
	var (
		annotationType, label string
		asJSON                bool
	)
	command := &cobra.Command{
		Use: "list ITEM", Short: "List an item's annotations: start, end, type and label", Args: cli.Takes(1, 1),
		Example: "  kartotek alveo annotations list mitcheldelbridge/S1224s1 --type maus:phonetic --label s",
		RunE: inAlveo(env, func(ctx context.Context, s alveoSession, args []string) error {
			all, err := s.server.Annotations(ctx, s.Resolve(args[0]), annotationType, label)
			cli.PrintLines(env.Streams, asJSON, all, func(a alveo.Annotation) []string { return []string{a.Start, a.End, a.Type, a.Label} })
			if err == nil && len(all) == 0 && cli.IsTerminal(env.Stdout) {
				env.Tell("No annotations match")
			}
			return err
		}),
	}
	command.Flags().StringVar(&annotationType, "type", "", "list only annotations of this `TYPE` (see `annotations types`)")
	command.Flags().StringVar(&label, "label", "", "list only annotations with this `LABEL`")
	cli.JSONFlag(command, &asJSON)
	return command
}

func newAnnotationTypesCommand(env *cli.Env) *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use: "types ITEM", Short: "List the types used in an item's annotations", Args: cli.Takes(1, 1),
		RunE: inAlveo(env, func(ctx context.Context, s alveoSession, args []string) error {
			types, err := s.server.AnnotationTypes(ctx, s.Resolve(args[0]))
			for _, name := range types {
				if asJSON {
					env.PrintJSON(map[string]string{"type": name})
				} else {
					env.Print(name)
				}
			}
			return err
		}),
	}
	cli.JSONFlag(command, &asJSON)
	return command
}

func newAnnotationPropertiesCommand(env *cli.Env) *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use: "properties ITEM", Short: "List the properties used in an item's annotations", Args: cli.Takes(1, 1),
		RunE: inAlveo(env, func(ctx context.Context, s alveoSession, args []string) error {
			all, err := s.server.AnnotationProperties(ctx, s.Resolve(args[0]))
			cli.PrintLines(env.Streams, asJSON, all, func(p alveo.AnnotationProperty) []string { return []string{p.Short, p.URI} })
			return err
		}),
	}
	cli.JSONFlag(command, &asJSON)
	return command
}

func newAnnotationsUploadCommand(env *cli.Env) *cobra.Command {
	var dryRun bool
	command := &cobra.Command{
		Use: "upload ITEM FILE", Short: "Add the annotations in a JSON-LD file to an item", Args: cli.Takes(2, 2),
		Long: "Add the annotations in a JSON-LD file to an item. The file needs a @graph and an inline @context.\n" +
			"Alveo cannot change or remove an annotation once it is uploaded.",
		RunE: inAlveo(env, func(ctx context.Context, s alveoSession, args []string) error {
			if err := s.Saver().Allow(ctx, save.Update); err != nil {
				return err
			}
			input, name, err := env.OpenInput(args[1])
			if err != nil {
				return err
			}
			defer input.Close()
			file, err := fsutil.DecodeJSON(input, name)
			if err != nil {
				return cli.WithCode(cli.ExitInvalid, err)
			}
			// The server takes each name only once.
			name = filepath.Base(name)
			if args[1] == "-" {
				name = fmt.Sprintf("annotations-%x.json", uint64(record.DigestOf(file)))
			}
			count, err := s.server.UploadAnnotations(ctx, s.Resolve(args[0]), name, file, dryRun)
			if err == nil {
				env.TellDone(dryRun, fmt.Sprintf("uploaded %s to %s", text.Count(count, "annotation"), s.Resolve(args[0])))
			}
			return err
		}),
	}
	cli.DryRunFlag(command, &dryRun)
	return command
}
